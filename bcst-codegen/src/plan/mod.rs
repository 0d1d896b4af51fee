//! Chooses how a checked table is searched. Everything that has a price is decided here.

mod cost;
mod fastest;
mod hints;
mod hot;
mod offer;
mod shapes;
mod smooth;
mod tree;
mod words;
mod written;

use crate::ir::{Checked, Choice, Keys, Pick, Plan};
use crate::model::{Bodies, Fault, ShapeName, Sight, Strategy};

const AS_WRITTEN: Strategy = Strategy::Shape(ShapeName::Match);

/// Plans a table by the strategy that its options name.
pub(crate) fn plan(table: &Checked) -> Result<(Plan, Choice), Fault> {
    let strategy = table.options.strategy;
    let is_seen = table.sight == Sight::Literals;
    // rustc makes a table of a `match` that gives constants.
    let gives_table = strategy == Strategy::Fastest && table.bodies == Bodies::Values;
    let (mut pick, choice) = match (&table.keys, strategy) {
        _ if !is_seen && (gives_table || strategy == AS_WRITTEN) => {
            (Pick::Match(Vec::new()), Choice::of(AS_WRITTEN))
        }
        (Keys::Hidden, _) => (
            Pick::Match(written::hot_arms(table)),
            Choice::of(AS_WRITTEN),
        ),
        (_, Strategy::Fastest | Strategy::Shape(_)) if is_seen => fastest::choose(table)?,
        _ => {
            let (tree, proof) = fastest::comparisons(table, table.options.effort)?;
            let choice = Choice::of(Strategy::Tree);
            (Pick::Class(tree), Choice { proof, ..choice })
        }
    };
    if let Pick::Class(step) = &mut pick {
        hints::add(step, table.bodies);
    }
    Ok((Plan { pick }, choice))
}
