//! The options that are most worth timing for a table.

use super::labels::Labels;
use crate::ir::{Compiled, Pick, Plan};
use crate::model::{Bodies, ShapeName, Strategy};

/// `plans` has the table compiled under each strategy that fits it, `"fastest"` first. Each text is
/// for `#[bcst(…)]`. They come best first, and no two give the same code.
pub(crate) fn trials(plans: &[Compiled], labels: &Labels) -> Vec<String> {
    let Some((fastest, named)) = plans.split_first() else {
        return Vec::new();
    };
    let strategy = |compiled: &Compiled| compiled.table.options.strategy;
    let rank = |compiled: &&Compiled| {
        let mut estimates = fastest.choice.estimates.iter();
        let place = estimates.position(|estimate| estimate.shape == strategy(compiled));
        // Cold marks have no estimate, but are the likeliest to gain in a whole program.
        let is_cold = strategy(compiled) == Strategy::Shape(ShapeName::Cold);
        (
            compiled.plan != fastest.plan,
            !is_cold,
            place.unwrap_or(usize::MAX),
        )
    };
    let mut order: Vec<_> = named.iter().collect();
    order.sort_by_key(rank);
    // A shape's own name says more than "fastest", and stays right when the estimates change.
    let after_twins = order.partition_point(|other| other.plan == fastest.plan);
    order.insert(after_twins, fastest);

    let (mut seen, mut trials) = (Vec::<&Plan>::new(), Vec::new());
    for compiled in order {
        let (plan, table) = (&compiled.plan, &compiled.table);
        if plan.changes_nothing() || seen.contains(&plan) {
            continue;
        }
        seen.push(plan);
        let option = format!("strategy = \"{}\"", strategy(compiled).name());
        let is_lookup = matches!(&plan.pick, Pick::Class(root) if !root.is_tree());
        if is_lookup && table.bodies == Bodies::Values && table.constants.is_none() {
            trials.push(format!("{option}, values"));
        }
        trials.push(option);
    }
    if labels.may_be_ordered {
        trials.push("strategy = \"tree\", ordered".into());
    }
    trials
}
