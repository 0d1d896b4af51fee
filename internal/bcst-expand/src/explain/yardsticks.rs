//! What other ways to search a table would cost.

use std::collections::BTreeMap;

use bcst_core::{Problem, Segment, yardstick};

use crate::ir::{Checked, Row, Strings};

type Yardsticks = Vec<(&'static str, f64)>;

/// The costs of other searches over integer or `char` keys. `problem` is `row` in the solver's form.
pub(super) fn of_row(table: &Checked, row: &Row, problem: &Problem) -> Yardsticks {
    let mut in_source: Vec<_> = (0..row.segments.len())
        .filter(|at| !row.segments[*at].is_gap)
        .collect();
    in_source.sort_by_key(|at| table.classes[row.segments[*at].class].arms().first());
    let costs = [
        ("source order", yardstick::source_order(problem, &in_source)),
        ("binary search", Some(yardstick::binary_search(problem))),
        ("greedy", Some(yardstick::greedy(problem))),
        ("optimum with < only", yardstick::less_only(problem)),
        ("three-way optimum", yardstick::three_way(problem)),
    ];
    let costs = costs
        .into_iter()
        .filter_map(|(name, cost)| Some((name, table.scale.restore(cost?))));
    let entropy = table.scale.restore(1) * yardstick::entropy(problem);
    costs.chain([("entropy bound", entropy)]).collect()
}

pub(super) fn of_strings(table: &Checked, strings: &Strings) -> Yardsticks {
    let source_order = table.scale.restore(1) * in_source_order(table, strings);
    vec![
        ("source order", source_order),
        ("entropy bound", entropy(table)),
    ]
}

/// A lower bound on the cost of any tree of two-way tests. Such a tree is a prefix code for the
/// classes, so it cannot beat their entropy.
pub(super) fn entropy(table: &Checked) -> f64 {
    let weights = table.class_weights();
    let weights = weights.iter().copied().enumerate();
    let problem = Problem::new(
        weights
            .map(|(class, weight)| Segment::key(weight, class))
            .collect(),
    );
    table.scale.restore(1) * problem.map_or(0.0, |problem| yardstick::entropy(&problem))
}

/// The cost, in tests, of comparing a query with each string in source order. Each string takes one
/// test for its length. If the lengths agree, a different string takes one more test, and the matching
/// string one for each 8-byte word.
fn in_source_order(table: &Checked, strings: &Strings) -> f64 {
    let mut keys: Vec<_> = strings.keys.iter().collect();
    keys.sort_by_key(|key| table.classes[key.class].arms().first());
    let (mut as_long, mut cost) = (BTreeMap::<usize, usize>::new(), 0.0);
    for (before, key) in keys.iter().enumerate() {
        let as_long = as_long.entry(key.bytes.len()).or_default();
        cost += key.weight as f64 * (before + *as_long + 1 + key.bytes.len().div_ceil(8)) as f64;
        *as_long += 1;
    }
    let whole = strings
        .missed
        .iter()
        .map(|(bytes, weight)| (bytes.len(), *weight));
    let misses = whole.chain(strings.missed_lengths.entries().iter().copied());
    let tests = |length| keys.len() + as_long.get(&length).unwrap_or(&0);
    cost + misses
        .map(|(length, weight)| weight as f64 * tests(length) as f64)
        .sum::<f64>()
}
