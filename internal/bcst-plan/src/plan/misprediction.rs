//! Compares costs under what is known of the order of the queries.
//!
//! The **surprise** of an order is the share of a random order's mispredictions that it still has.
//! A tree is quick where that is low, and a single jump where it is high. If the counts do not say,
//! the best plan is the one that loses least at whichever end suits it worst.

use super::cost::{Cost, Rates};
use crate::ir::{Checked, QueryOrder};

/// The plainest of real traces, such as an interpreter's opcodes, have about this surprise.
const LEAST: f64 = 0.05;

/// The least surprise that is reckoned with if the counts give none. Numbers mostly come from
/// programs and strings from people, who are harder to foresee.
const LEAST_OF_NUMBERS: f64 = 0.15;
const LEAST_OF_STRINGS: f64 = 0.3;

/// An indirect jump is harder to learn than a test. However plain the order of the queries, it is
/// still mispredicted this share as often as in a random order.
const LEAST_OF_JUMPS: f64 = 0.2;

pub(super) const TYPICAL: Rates = Rates {
    tests: 0.15,
    jumps: 0.3,
};

fn missed(misprediction: f64) -> Rates {
    Rates {
        tests: misprediction,
        jumps: LEAST_OF_JUMPS + (1.0 - LEAST_OF_JUMPS) * misprediction,
    }
}

/// The plainest and the most surprising order that a table's queries may have.
fn ends(table: &Checked) -> [Rates; 2] {
    match table.order {
        QueryOrder::Counted(misprediction) => [missed(misprediction.max(LEAST)); 2],
        QueryOrder::Typical => [TYPICAL; 2],
        QueryOrder::Unknown if table.key_type.is_string() => [LEAST_OF_STRINGS, 1.0].map(missed),
        QueryOrder::Unknown => [LEAST_OF_NUMBERS, 1.0].map(missed),
    }
}

/// The estimated cycles a query that are shown to people, which are for the middle of the range.
pub(super) fn cycles(cost: Cost, table: &Checked) -> f64 {
    let [least, most] = ends(table);
    (cost.cycles(least) + cost.cycles(most)) / 2.0
}

/// For each cost, how many times as slow as the best of them it is at worst.
pub(super) fn worst_losses(costs: &[Cost], table: &Checked) -> Vec<f64> {
    let mut losses = vec![1.0; costs.len()];
    for end in ends(table) {
        let mut best = f64::INFINITY;
        for cost in costs {
            best = best.min(cost.cycles(end));
        }
        for (loss, cost) in losses.iter_mut().zip(costs) {
            // `max` ignores the NaN of a plan that costs nothing.
            *loss = f64::max(*loss, cost.cycles(end) / best);
        }
    }
    losses
}

/// The position of the first cost whose worst loss is least, or 0 if there are none.
pub(super) fn safest(costs: &[Cost], table: &Checked) -> usize {
    let losses = worst_losses(costs, table);
    let mut safest = 0;
    for (at, loss) in losses.iter().enumerate() {
        if *loss < losses[safest] {
            safest = at;
        }
    }
    safest
}
