//! Decides what the compiler is told on each side of a test.

use crate::ir::{Hint, Outside, Part, Side, Step, Test};
use crate::model::Bodies;

/// A side is marked cold when the other is this many times as heavy.
const COLD: u128 = 8;

/// The hint for a side that has `weight` against `other`.
pub(super) fn by_weight(weight: u128, other: u128) -> Hint {
    Hint {
        is_cold: weight * COLD < other,
        has_barrier: false,
    }
}

/// The same, for a side whose next test must stay a test of its own.
pub(super) fn apart(weight: u128, other: u128) -> Hint {
    Hint {
        has_barrier: true,
        ..by_weight(weight, other)
    }
}

/// Gives each comparison of a plan its hints.
pub(super) fn add(step: &mut Step, bodies: Bodies) {
    // Where keys give constants, merged tests become a table, which is better still.
    add_below(step, bodies == Bodies::Values);
}

/// `may_merge` says whether LLVM is free to make a `switch` of the comparisons at this level.
fn add_below(step: &mut Step, may_merge: bool) {
    match step {
        Step::Branch(branch) => {
            let (yes, no) = (branch.yes.weight, branch.no.weight);
            add_to_side(&mut branch.yes, no, may_merge);
            add_to_side(&mut branch.no, yes, may_merge);
        }
        Step::Read(part, then) => add_below(then, *part == Part::Length),
        Step::HotClasses(load, _) => add_below(load, may_merge),
        Step::Index(index) => {
            if let Outside::Tested(outside) = &mut index.outside {
                add_below(&mut outside.step, may_merge);
            }
        }
        Step::StringHash(hash) => {
            if let Some(long) = &mut hash.long {
                add_below(long, may_merge);
            }
        }
        Step::Fingerprint(prints) => {
            for (_, tree) in &mut prints.groups {
                add_below(tree, may_merge);
            }
        }
        Step::Class(_) | Step::Switch(_) | Step::IntHash(_) | Step::Packed(_) => {}
    }
}

fn add_to_side(side: &mut Side, other: u128, may_merge: bool) {
    let would_merge = match &side.step {
        Step::Branch(next) => matches!(next.test, Test::Equal(_)),
        Step::Class(_) | Step::Read(..) => false,
        _ => true,
    };
    side.hint = if would_merge && !may_merge && side.weight + other > 0 {
        apart(side.weight, other)
    } else {
        by_weight(side.weight, other)
    };
    add_below(&mut side.step, may_merge);
}
