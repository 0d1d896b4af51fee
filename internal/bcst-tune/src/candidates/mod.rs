//! Turns sites and their counts into candidates. Each kind of edit has a module with a function `offer`.
//!
//! No candidate may change what the program does. If the counts go stale, it gets slower and never wrong.

mod candidate;
mod change;
mod cold;
mod decision;
mod dispatch;
mod extract;
mod frames;
mod heat;
mod helper;
mod inline;
mod keys;
mod match_tree;
mod order;
mod search_function;
mod search_tree;
mod table;
mod wrap;

#[cfg(test)]
pub use candidate::Slot;
pub use candidate::{Candidate, CandidateId, Candidates, Group, Set, Use};
pub use change::{Change, Editor, FileChange};
pub use heat::Heat;

use anyhow::Result;

use crate::cargo::Scratch;
use crate::kind::Kind;

type Offer = fn(&Heat, &mut Candidates);

/// The kinds of edit that need no dependency.
const PLAIN: [(Kind, Offer); 6] = [
    (Kind::Inline, inline::offer),
    (Kind::Cold, cold::offer),
    (Kind::Order, order::offer),
    (Kind::Table, table::offer),
    (Kind::Tree, match_tree::offer),
    (Kind::Tree, search_tree::offer),
];

/// All candidates, except those of the kinds in `skip`.
pub fn offer(heat: &Heat, scratch: &Scratch, skip: &[Kind]) -> Result<Candidates> {
    let mut candidates = Candidates::default();

    for (_, offer) in PLAIN.iter().filter(|(kind, _)| !skip.contains(kind)) {
        offer(heat, &mut candidates);
    }
    candidates.leave_attributes_to_lookups();
    if !skip.contains(&Kind::Dispatch) {
        dispatch::offer(heat, scratch, &mut candidates)?;
    }
    candidates
        .groups
        .sort_by(|a, b| b.priority.total_cmp(&a.priority));
    Ok(candidates)
}

#[cfg(test)]
mod tests;
