//! The options that are most worth timing for a table.

use super::labels::Labels;
use crate::ir::{Compiled, Pick};
use crate::model::{ShapeName, Strategy};

/// Returns the options to time, as text for `#[bcst(…)]`, best first. No two give the same code.
///
/// `plans` has the table compiled under each strategy that fits it, `"fastest"` first.
/// `alternatives` has such a list for each further option, such as `values`.
pub fn trials(
    plans: &[Compiled],
    alternatives: &[(&str, Vec<Compiled>)],
    labels: &Labels,
) -> Vec<String> {
    let named = |compiled| format!("strategy = \"{}\"", strategy(compiled).name());
    let mut trials: Vec<_> = ranked(plans).into_iter().map(named).collect();
    // `values` and `unwrap` affect only plans that search the keys, and `values` has no effect on a
    // plain tree.
    let is_changed = |compiled: &&Compiled| matches!(&compiled.plan.pick, Pick::Class(root) if !(compiled.table.options.values && root.is_tree()));
    // Trials with these options may not compile, so they alternate with the other trials.
    for (option, plans) in alternatives.iter().rev() {
        for (turn, compiled) in ranked(plans).into_iter().filter(is_changed).enumerate() {
            let place = trials.len().min(2 * turn);
            trials.insert(place, format!("{}, {option}", named(compiled)));
        }
    }
    if labels.may_be_ordered {
        trials.push("strategy = \"tree\", ordered".into());
    }
    trials
}

/// The plans that change the `match`, each once, and the most promising first.
fn ranked(plans: &[Compiled]) -> Vec<&Compiled> {
    let Some((fastest, named)) = plans.split_first() else {
        return Vec::new();
    };
    let rank = |compiled: &&Compiled| {
        let mut estimates = fastest.choice.estimates.iter();
        let place = estimates.position(|estimate| estimate.shape == strategy(compiled));
        // The `cold` strategy has no estimate, but is the likeliest to speed up a whole program.
        let is_cold = strategy(compiled) == Strategy::Shape(ShapeName::Cold);
        (
            compiled.plan != fastest.plan,
            !is_cold,
            place.unwrap_or(usize::MAX),
        )
    };
    let mut order: Vec<_> = named.iter().collect();
    order.sort_by_key(rank);
    // Put "fastest" after the named strategies that give the same plan, so that one of those is kept. A
    // shape's name says more, and stays right when the estimates change.
    let after_twins = order.partition_point(|other| other.plan == fastest.plan);
    order.insert(after_twins, fastest);

    let mut kept = Vec::<&Compiled>::new();
    for compiled in order {
        let is_new = kept.iter().all(|other| other.plan != compiled.plan);
        if is_new && !compiled.plan.changes_nothing() {
            kept.push(compiled);
        }
    }
    kept
}

fn strategy(compiled: &Compiled) -> Strategy {
    compiled.table.options.strategy
}
