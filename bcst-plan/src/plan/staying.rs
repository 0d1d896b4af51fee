//! Keeps `"fastest"` from giving a plan to a `match` that a release left as it was written.
//!
//! A plain `match` takes a few programs that a plan refuses, such as one on a `&mut` in a field.
//! Such a program builds only while its `match` stays. So a `match` also stays if it wins by the
//! estimate of a0de8c3, which takes the order of the queries to be typical, and has LLVM search a
//! sparse switch key by key. That release read no counts with an order, which are thus exempt.

use super::candidates::{self, Candidate};
use super::surprise::TYPICAL;
use crate::ir::{Checked, QueryOrder, Step};
use crate::model::{ShapeName, Strategy};

/// A `match` that seems this many times as slow as the plan is not estimated again, to save time.
/// In a trial on 3,000 random tables, none that a0de8c3 left as written was so far behind.
const HOPELESS: f64 = 3.0;

/// Whether the `match` stays, though the first of `ranked` is a plan.
pub(super) fn must_stay(table: &Checked, ranked: &[Candidate]) -> bool {
    let cycles = |candidate: &Candidate| candidate.cost.cycles(TYPICAL);
    let is_near = |candidate: &Candidate| {
        candidate.estimate.shape == Strategy::Shape(ShapeName::Match)
            && cycles(candidate) < HOPELESS * cycles(&ranked[0])
    };
    let wins = || {
        let typical = Checked {
            order: QueryOrder::Typical,
            ..table.clone()
        };
        candidates::all(&typical).is_ok_and(|all| matches!(all[0].step, Step::Switch(_)))
    };
    table.order == QueryOrder::Unknown && ranked.iter().any(is_near) && wins()
}
