//! Keeps `"fastest"` from giving a plan to a `match` that a release left as it was written.
//!
//! A plain `match` takes a few programs that a plan refuses, such as one on a `&mut` in a field.
//! Such a program builds only while its `match` stays. So a `match` also stays if it wins by the
//! estimate of a0de8c3, which takes the order of the queries to be typical, and has LLVM search a
//! sparse switch key by key. That release read no counts with an order, which are thus exempt.

use super::candidates::{self, Candidate};
use crate::ir::{Checked, QueryOrder, Step};

/// Whether the `match` stays: it is the first of `ranked`, or that release would have left it.
pub(super) fn must_stay(table: &Checked, ranked: &[Candidate]) -> bool {
    let is_match = |candidate: &Candidate| matches!(candidate.step, Step::Switch(_));
    let wins = || {
        let typical = Checked {
            order: QueryOrder::Typical,
            ..table.clone()
        };
        candidates::all(&typical).is_ok_and(|all| is_match(&all[0]))
    };
    is_match(&ranked[0])
        || (table.order == QueryOrder::Unknown && ranked.iter().any(is_match) && wins())
}
