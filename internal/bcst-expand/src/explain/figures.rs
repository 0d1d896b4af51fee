//! Works out the figures of a report, by running the table's queries through its plan.

use super::labels::Labels;
use super::nodes::{Drawing, Flow};
use super::report::{ArmUse, Newer, Report};
use super::{words, yardsticks};
use crate::ir::{Checked, Compiled, Keys, Pick, Step};
use crate::model::Table;

/// Other plans for the same table, which the report sets beside its own.
pub struct Comparisons {
    /// The plan under `strategy = "fastest"`, if the table has the default strategy.
    pub fastest: Option<Compiled>,
    /// The plan under newer counts.
    pub newer: Option<Compiled>,
}

pub fn report(source: &Table, compiled: &Compiled, others: &Comparisons, labels: Labels) -> Report {
    let Compiled {
        table,
        plan,
        choice,
    } = compiled;
    let flow = Flow::of(plan, table);
    let (cost, restore) = (flow.cost(), |amount| table.scale.restore(amount));
    let tree = Drawing::new(table, plan, &labels).root(&flow);
    let is_tree = matches!(&plan.pick, Pick::Class(root) if Step::is_tree(root));
    let (optimal, lower_bound, yardsticks) = match (&choice.proof, &table.keys) {
        (Some(proof), Keys::Row(row)) => (
            cost == proof.lower_bound,
            restore(proof.lower_bound),
            yardsticks::of_row(table, row, &proof.problem),
        ),
        (_, Keys::Strings(strings)) if is_tree => {
            let (one_test, entropy) = (one_test_each(table), yardsticks::entropy(table));
            let yardsticks = yardsticks::of_strings(table, strings);
            (cost == one_test, entropy.max(restore(one_test)), yardsticks)
        }
        _ => (false, 0.0, Vec::new()),
    };
    let newer = others.newer.as_ref().map(|newer| {
        let price = |plan| {
            newer
                .table
                .scale
                .restore(Flow::of(plan, &newer.table).cost())
        };
        Newer {
            weight: newer.table.scale.restore(newer.table.weight()),
            cost: price(plan),
            rebuilt: price(&newer.plan),
        }
    });
    let mut notes = words::notes(compiled, optimal, others.fastest.as_ref(), &labels);
    notes.extend(words::stray_counts(source, table, &labels));
    let arm_uses = table.arms.entries().map(|(id, arm)| ArmUse {
        weight: restore(arm.weight),
        is_tested_first: matches!(&plan.pick, Pick::Match(hot) if hot.iter().any(|test| test.target == id)),
        is_cold: plan.is_cold(id),
    });
    Report {
        arm_uses: arm_uses.collect(),
        keeps_match: matches!(plan.pick, Pick::Match(_)),
        weight: tree.weight,
        cost: restore(cost),
        optimal,
        lower_bound,
        depth: tree.depth(),
        yardsticks,
        shape: choice.shape.name(),
        why: words::why(compiled),
        then: words::after_tests(compiled),
        unchanged: words::unchanged(compiled, &labels),
        notes,
        newer,
        tree,
        file: None,
        name: labels.name,
        arms: labels.arms.to_vec(),
        unmatched: labels.unmatched,
    }
}

/// The cost of one test for each query. That is a lower bound for any table with two classes or
/// more.
fn one_test_each(table: &Checked) -> u128 {
    match table.classes.len() {
        0 | 1 => 0,
        _ => table.weight(),
    }
}
