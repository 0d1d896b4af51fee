//! Decides what the compiler is told on each side of a test.

use super::outlining;
use crate::ir::{Checked, Hint, Outside, Part, Step, Test};
use crate::model::Bodies;

/// A side is marked cold when the other is this many times as heavy.
const COLD: u128 = 8;

/// A barrier keeps LLVM from folding `==` tests into a jump table, but also from vectorising a loop
/// and from keeping memory in registers. So a test gets one only if at least `1 / WORTH_A_BARRIER`
/// of the queries reach it.
const WORTH_A_BARRIER: u128 = 100;

/// The hint for a branch of weight `weight`, when the test's other branch weighs `other`.
pub(super) fn by_weight(weight: u128, other: u128) -> Hint {
    Hint {
        is_cold: weight * COLD < other,
        ..Hint::default()
    }
}

/// Like [`by_weight`], with a barrier, so that LLVM does not merge the next test into a jump table.
pub(super) fn with_barrier(weight: u128, other: u128) -> Hint {
    Hint {
        has_barrier: true,
        ..by_weight(weight, other)
    }
}

/// Gives each comparison of a plan its hints.
pub(super) fn add(step: &mut Step, table: &Checked) {
    // If the arms are constants, add no barriers: LLVM merges the tests into a lookup table, which
    // is faster.
    let least = match table.bodies {
        Bodies::Values => u128::MAX,
        Bodies::Code => (step.weight() / WORTH_A_BARRIER).max(1),
    };
    add_below(step, least, false);
    outlining::mark(step, table);
}

/// Sets the hints in `step` and below. A test gets a barrier only if a weight of at least `least`
/// reaches it. Tests on a string's length get none, so LLVM may merge them into a `switch`.
fn add_below(step: &mut Step, least: u128, is_on_length: bool) {
    match step {
        Step::Branch(branch) => {
            let (yes, no) = (branch.yes.weight, branch.no.weight);
            for (side, other) in [(&mut branch.yes, no), (&mut branch.no, yes)] {
                side.hint = Hint {
                    has_barrier: !is_on_length && yes + no >= least && would_merge(&side.step),
                    ..by_weight(side.weight, other)
                };
                add_below(&mut side.step, least, is_on_length);
            }
        }
        Step::Read(part, then) => add_below(then, least, *part == Part::Length),
        Step::HotClasses(load, _) => add_below(load, least, false),
        // The trees below a lookup get no barriers, since they see few queries or have few keys.
        Step::Index(index) => {
            if let Outside::Tested(outside) = &mut index.outside {
                add_below(&mut outside.step, u128::MAX, false);
            }
        }
        Step::StringHash(hash) => {
            if let Some(long) = &mut hash.long {
                add_below(long, u128::MAX, false);
            }
        }
        Step::Fingerprint(prints) => {
            for (_, tree) in &mut prints.groups {
                add_below(tree, u128::MAX, false);
            }
        }
        Step::Class(_) | Step::Switch(_) | Step::IntHash(_) | Step::Packed(_) => {}
    }
}

fn would_merge(next: &Step) -> bool {
    match next {
        Step::Branch(next) => matches!(next.test, Test::Equal(_)),
        Step::Class(_) | Step::Read(..) => false,
        _ => true,
    }
}
