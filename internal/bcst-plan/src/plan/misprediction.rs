//! Compares costs under what is known of the order of the queries, and on two kinds of processor.
//!
//! The relative misprediction rate runs from 0, for queries in a fixed pattern, to 1 for a random order.
//! A tree is fast at low rates, and a single jump at high ones. If the counts do not give the rate,
//! plans are compared at both ends of the range, and the one with the smallest worst-case slowdown wins.

use super::cost::{Cost, Rates};
use crate::ir::{Checked, QueryOrder};

/// The most regular real traces, such as an interpreter's opcodes, have about this rate.
const LEAST: f64 = 0.05;

/// The lowest rate that is assumed if the counts give none. Numbers mostly come from programs and
/// strings from people, who are harder to predict.
const MIN_OF_NUMBERS: f64 = 0.15;
const MIN_OF_STRINGS: f64 = 0.3;

/// What an indirect jump costs on one kind of processor.
#[derive(Clone, Copy)]
struct Processor {
    /// The cycles for a jump that is predicted right.
    jump_cycles: f64,
    /// The misprediction rate of indirect jumps when the queries are so regular that no test is
    /// mispredicted.
    least_jump_rate: f64,
}

/// Fitted on an AMD Zen 3, which learns a jump less well than a test. Plans are ranked by it.
const SLOW_JUMPS: Processor = Processor {
    jump_cycles: 8.0,
    least_jump_rate: 0.2,
};

/// Stands for an AMD Zen 5. It is set so that, on real traces of opcodes and system calls, the tree
/// has about three quarters of the speed of the jump, as was measured there.
const FAST_JUMPS: Processor = Processor {
    jump_cycles: 3.0,
    least_jump_rate: 0.0,
};

/// The fixed rates of the older cost model in `compat`.
const TYPICAL: Rates = Rates {
    tests: 0.15,
    jumps: 0.3,
    jump_cycles: SLOW_JUMPS.jump_cycles,
};

/// The rates for the most regular and the most random order that a table's queries may have.
fn ends(table: &Checked, processor: Processor) -> [Rates; 2] {
    let rates = |rate: f64| Rates {
        tests: rate,
        jumps: processor.least_jump_rate + (1.0 - processor.least_jump_rate) * rate,
        jump_cycles: processor.jump_cycles,
    };
    match table.order {
        QueryOrder::Counted(rate) => [rates(rate.max(LEAST)); 2],
        QueryOrder::Typical => [TYPICAL; 2],
        QueryOrder::Unknown if table.key_type.is_string() => [MIN_OF_STRINGS, 1.0].map(rates),
        QueryOrder::Unknown => [MIN_OF_NUMBERS, 1.0].map(rates),
    }
}

/// Whether `cost` is no worse than `other` on a processor with fast jumps.
pub(super) fn holds_with_fast_jumps(cost: Cost, other: Cost, table: &Checked) -> bool {
    let losses = losses_at(&[cost, other], ends(table, FAST_JUMPS));
    losses[0] <= losses[1]
}

/// The estimate of cycles per query that users are shown: the mean over the lowest and highest rate.
pub(super) fn cycles(cost: Cost, table: &Checked) -> f64 {
    let [least, most] = ends(table, SLOW_JUMPS);
    (cost.cycles(least) + cost.cycles(most)) / 2.0
}

/// For each cost, its worst-case slowdown: its ratio to the cheapest of `costs`, at whichever end
/// of the range of misprediction rates makes that ratio greater.
pub(super) fn worst_losses(costs: &[Cost], table: &Checked) -> Vec<f64> {
    losses_at(costs, ends(table, SLOW_JUMPS))
}

fn losses_at(costs: &[Cost], ends: [Rates; 2]) -> Vec<f64> {
    let mut losses = vec![1.0; costs.len()];
    for end in ends {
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
