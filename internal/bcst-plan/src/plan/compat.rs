//! Keeps `"fastest"` from giving a plan to a `match` that a release left as it was written.
//!
//! A plain `match` accepts a few programs that a plan rejects, such as `match self.r { 1 => … }`
//! where `r` is a `&mut u8`. Such a program builds only while its `match` is kept. So a `match` is
//! also kept if it wins under the cost model of release a0de8c3, which has fixed misprediction
//! rates, and has LLVM search a sparse switch key by key. Counts with an order are exempt, since
//! that release could not read them.

use super::candidates::{self, Candidate};
use crate::ir::{Checked, QueryOrder, Step};

/// Whether to keep the user's `match`: it ranks first, or would under the older cost model.
pub(super) fn keeps_match(table: &Checked, ranked: &[Candidate]) -> bool {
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
