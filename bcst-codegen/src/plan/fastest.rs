//! `strategy = "fastest"`: prices every shape that fits, and takes the cheapest.

use bcst_core::Effort;

use super::cost::{Cost, LOAD};
use super::offer::{Offer, QUICK};
use super::smooth::smoothed;
use super::tree::Level;
use super::{hot, shapes, words};
use crate::ir::{Checked, Choice, Estimate, Keys, Pick, Proof, Step};
use crate::model::{Bodies, Fault, Place, ShapeName, Strategy};

/// The plan for a table whose strategy is `"fastest"` or a shape.
pub(super) fn choose(table: &Checked) -> Result<(Pick, Choice), Fault> {
    let table = &smoothed(table);
    let mut candidates = match table.options.strategy {
        Strategy::Shape(name) => vec![named(name, table)?],
        _ => all(table)?,
    };
    candidates.sort_by(|one, other| one.1.cycles.total_cmp(&other.1.cycles));
    let estimates = candidates.iter().map(|(_, estimate)| *estimate).collect();
    let (mut step, Estimate { shape, .. }) = candidates.swap_remove(0);
    if shape == Strategy::Tree {
        (step, _) = comparisons(table, table.options.effort)?;
    }
    let choice = Choice::of(shape);
    Ok((
        Pick::Class(step),
        Choice {
            estimates,
            ..choice
        },
    ))
}

/// The tree of comparisons with the least expected number of tests that `effort` finds.
pub(super) fn comparisons(table: &Checked, effort: Effort) -> Result<(Step, Option<Proof>), Fault> {
    match &table.keys {
        Keys::Row(row) => {
            let (tree, proof) = Level::of(row, &table.options).prove(effort)?;
            Ok((tree, Some(proof)))
        }
        Keys::Strings(strings) => Ok((words::grow(strings, table.options.tests(), effort)?, None)),
        Keys::Hidden => Err(Fault::new(Place::Table, "a tree needs to see the keys")),
    }
}

fn named(name: ShapeName, table: &Checked) -> Result<(Step, Estimate), Fault> {
    let offer = shapes::offer(name, table).map_err(|reason| {
        let name = table.options.strategy.name();
        let message =
            format!("the shape \"{name}\" does not fit this table: {reason}; use \"fastest\"");
        Fault::new(Place::Option("strategy"), message)
    })?;
    Ok(complete(name, offer, table))
}

/// A quickly built tree, and every shape that fits.
fn all(table: &Checked) -> Result<Vec<(Step, Estimate)>, Fault> {
    let (tree, _) = comparisons(table, QUICK)?;
    let estimate = Estimate {
        shape: Strategy::Tree,
        cycles: Cost::tree(&tree, tree.weight()).cycles(0),
        table_bytes: 0,
    };
    let mut candidates = vec![(tree, estimate)];
    for name in shapes::ALL {
        let offer = shapes::offer(name, table).ok();
        candidates.extend(offer.map(|offer| complete(name, offer, table)));
    }
    Ok(candidates)
}

/// Completes a shape with the way from its class to the arm.
fn complete(name: ShapeName, offer: Offer, table: &Checked) -> (Step, Estimate) {
    let table_bytes = offer.table_bytes;
    let (step, cost) = match (offer.cost.is_loaded, table.bodies) {
        (false, _) => (offer.step, offer.cost),
        (true, Bodies::Values) => (offer.step, offer.cost + Cost::straight(1, LOAD)),
        // Only rustc sees the classes of a plain `match`.
        (true, Bodies::Code) => hot::with_tests(offer, table, name != ShapeName::Match),
    };
    let estimate = Estimate {
        shape: Strategy::Shape(name),
        cycles: cost.cycles(table_bytes),
        table_bytes,
    };
    (step, estimate)
}
