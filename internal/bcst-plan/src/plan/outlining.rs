//! Outlines the cold subtrees of a very large tree into functions, which are called pieces here.
//!
//! LLVM takes quadratic time in the number of comparisons of one value, and in the number of leaves
//! that jump to arms. A piece avoids both: it takes the key as a parameter and returns the class.
//! Its queries pay for an extra call and jump, so frequent keys stay out of the pieces.

use bcst_files::Int;

use crate::ir::{Checked, Keys, Outside, Step, Test};
use crate::model::{KeyInfo, sort_by};

/// Up to this many classes, LLVM needs no more than a second or two for the whole tree.
const MAX_UNCUT: usize = 1000;

/// The number of leaves of a piece. With fewer, the call would be as large as the piece.
const LEAVES: std::ops::RangeInclusive<usize> = 4..=128;

/// This many of the heaviest leaves stay out of the pieces.
const HOT_LEAVES: usize = 500;

/// Marks the sides of a tree that become functions.
pub(super) fn mark(root: &mut Step, table: &Checked) {
    let Keys::Row(row) = &table.keys else { return };
    // A function takes the key as an `i64`, whatever its own type.
    let fits = Int::from(i64::MIN) < row.written.0 && row.written.1 < Int::from(i64::MAX);
    if fits && table.key_info == KeyInfo::Literals && table.classes.len() > MAX_UNCUT {
        mark_trees(root);
    }
}

/// Finds the plan's tree, which is either the whole plan or the fallback for keys outside its
/// lookup table, and marks the subtrees to outline.
fn mark_trees(step: &mut Step) {
    if step.is_tree() {
        let mut weights = leaf_weights(step, 0);
        sort_by(&mut weights, |one, other| other.cmp(one));
        if let Some(heaviest) = weights.get(HOT_LEAVES) {
            mark_below(step, *heaviest, [false; 2]);
        }
        return;
    }
    match step {
        Step::Branch(hot_key) => mark_trees(&mut hot_key.no.step),
        Step::HotClasses(load, _) => mark_trees(load),
        Step::Index(index) => {
            if let Outside::Tested(outside) = &mut index.outside {
                mark_trees(&mut outside.step);
            }
        }
        _ => {}
    }
}

/// No leaf of a piece weighs more than `heaviest`.
/// `bounds` says whether the tests so far have bounded the key from below, and from above.
fn mark_below(step: &mut Step, heaviest: u128, bounds: [bool; 2]) {
    let Step::Branch(branch) = step else { return };
    let (lower, upper) = ([bounds[0], true], [true, bounds[1]]);
    let sides = match branch.test {
        Test::Less(_) => [(&mut branch.yes, lower), (&mut branch.no, upper)],
        Test::Greater(_) => [(&mut branch.yes, upper), (&mut branch.no, lower)],
        Test::Equal(_) | Test::Is(_) => [(&mut branch.yes, bounds), (&mut branch.no, bounds)],
    };
    for (side, bounds) in sides {
        let leaves = leaf_weights(&side.step, side.weight);
        let is_light = leaves.iter().all(|weight| *weight <= heaviest);
        side.hint.is_function = bounds == [true; 2] && is_light && LEAVES.contains(&leaves.len());
        if !side.hint.is_function {
            mark_below(&mut side.step, heaviest, bounds);
        }
    }
}

/// The weight of each leaf of a tree, which has `weight` in all.
fn leaf_weights(tree: &Step, weight: u128) -> Vec<u128> {
    let Step::Branch(branch) = tree else {
        return vec![weight];
    };
    let mut weights = leaf_weights(&branch.yes.step, branch.yes.weight);
    weights.extend(leaf_weights(&branch.no.step, branch.no.weight));
    weights
}
