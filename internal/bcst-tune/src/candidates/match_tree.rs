//! Puts a tree before a `match` on ranges, which rustc tests one after another.
//!
//! ```text
//! fn block(c: char) -> Block {
//!     if c < '\u{80}' { block_by_match(c) }
//!     else if c < '\u{400}' { block_rare(c) }
//!     else if c < '\u{500}' { block_by_match(c) } else { block_rare(c) }
//! }
//! ```
//!
//! `block_by_match` is [the user's `match`](super::extract). It is inlined at the hot leaves, where
//! LLVM knows the key's range and keeps only the arm that fits. `block_rare` calls it too.
//!
//! Every leaf runs that same code once, with the same arguments, and the tests only compare a
//! primitive with literals. So no tree can change a result, however the arms are edited later.
//! A function that may call itself gets no tree, since each level would need more stack.

use std::collections::BTreeSet;

use cargo_metadata::semver::Version;

use super::candidate::{Candidate, Candidates, Slot};
use super::decision::{Decision, Leaf, Span};
use super::extract::{Extraction, Front};
use super::heat::{Heat, percent};
use super::keys::KeyedMatch;
use crate::kind::Kind;
use crate::source::{FunctionId, values_of};

/// A tree must save tests that come to this share of all calls and branches.
const MIN_SHARE: f64 = 0.02;
/// With fewer ranges, sorting the arms does as well.
const MIN_RANGES: usize = 8;
/// The numbers of hot ranges to try, and the least share of the runs that one must have.
const HOT_RANGES: [usize; 4] = [16, 12, 8, 4];
const MIN_HOT_SHARE: f64 = 0.005;
/// A function with this many patterns is too large to inline, but the tree before it is not.
pub const LARGE: usize = 32;
/// A tree is kept as it is written, and its leaves look alike.
pub const TREE_ATTRIBUTES: [&str; 2] = ["#[allow(clippy::if_same_then_else)]", "#[rustfmt::skip]"];
/// The first Rust that knows those attributes.
const TOOL_LINTS: Version = Version::new(1, 31, 0);

pub fn offer(heat: &Heat, candidates: &mut Candidates) {
    for keyed in KeyedMatch::all(heat) {
        let ranges: usize = keyed
            .site
            .arms
            .iter()
            .map(|arm| arm.pattern.tests_in_turn())
            .sum();
        let share = heat.share(keyed.tests_outside(&[]).saturating_sub(3 * keyed.runs) as f64);
        let may_recurse = || {
            keyed.lookup.constant_type.is_none()
                && keyed
                    .site
                    .place
                    .function
                    .is_none_or(|it| may_recurse(heat, it))
        };
        let is_too_old = !heat.sources.crate_of(keyed.site.place).allows(&TOOL_LINTS);
        if is_too_old || ranges < MIN_RANGES || share < MIN_SHARE || may_recurse() {
            continue;
        }
        let Some(extraction) = Extraction::new(heat.sources, keyed.site.place, keyed.lookup, false)
        else {
            continue;
        };
        let mut hot = keyed.hot_spans(&[]);
        hot.retain(|(_, weight)| *weight as f64 >= keyed.runs as f64 * MIN_HOT_SHARE);
        let hot = Vec::from_iter(hot.into_iter().map(|(span, _)| span));
        let mut sizes = Vec::from(HOT_RANGES.map(|size| size.min(hot.len())));
        sizes.dedup();
        let trees = sizes
            .into_iter()
            .filter_map(|size| tree(&keyed, &extraction, &hot[..size]));
        // A table, where one fits, has no branches to mispredict, and so goes first.
        candidates.alternatives(heat.sources, trees.collect(), share * 0.8, ranges >= LARGE);
    }
}

pub(super) fn tree(keyed: &KeyedMatch, extraction: &Extraction, hot: &[Span]) -> Option<Candidate> {
    let decision = Decision::solve(
        values_of(keyed.lookup.key_type),
        &keyed.weights,
        hot,
        |_| true,
    )?;
    let leaves = decision.leaves();
    (leaves.len() > 1).then_some(())?;
    let leaf = |leaf: &Leaf| match leaf.hot {
        Some(_) => extraction.call(),
        None => extraction.rare_call(),
    };
    // Without a rare leaf, the function for it would be dead code.
    leaves.iter().find(|leaf| leaf.hot.is_none())?;
    let front = Front {
        body: format!(
            "// A tree finds the most frequent ranges first, and the compiler keeps only their arms there.\n\
             // Every leaf runs `{}`, so the results stay right when that changes.\n{}",
            extraction.name(),
            decision.write(&|test| keyed.test(test), &leaf)
        ),
        attributes: TREE_ATTRIBUTES.into(),
        is_filled: false,
        has_leaves: true,
        is_inline: keyed.patterns >= LARGE && keyed.lookup.constant_type.is_some(),
    };
    let (before, after) = (
        keyed.tests_outside(&[]),
        decision.tests + keyed.tests_outside(hot),
    );
    let in_tree = leaves
        .iter()
        .filter(|leaf| leaf.hot.is_some())
        .map(|leaf| leaf.weight);
    let mut candidate = Candidate {
        what: format!("a tree for the {} most frequent ranges", hot.len()),
        reason: worth("query", keyed.runs, before, after, in_tree.sum()),
        ..Candidate::new(
            Kind::Tree,
            keyed.site.place,
            Slot::Lookup(keyed.id),
            before.saturating_sub(after),
        )
    };
    extraction.write(&front, &mut candidate)?;
    Some(candidate)
}

/// Such as "11.0 comparisons a search before, 2.3 now; 91% end in the tree".
pub fn worth(noun: &str, runs: u64, before: u64, after: u64, in_tree: u64) -> String {
    let [before, after] = [before, after].map(|tests| tests as f64 / runs as f64);
    format!(
        "{before:.1} comparisons a {noun} before, {after:.1} now; {} end in the tree",
        percent(in_tree, runs)
    )
}

/// Whether a chain of calls may lead from a function back to it, going by names and by the run.
fn may_recurse(heat: &Heat, start: FunctionId) -> bool {
    let functions = &heat.sources.sites.functions;
    let (mut seen, mut waiting) = (BTreeSet::new(), vec![start]);
    while let Some(caller) = waiting.pop() {
        for (id, function) in functions.entries() {
            let was_called = heat
                .profile
                .callers
                .get(&id)
                .is_some_and(|it| it.contains_key(&caller));
            let is_named = || {
                functions[caller]
                    .calls
                    .iter()
                    .any(|call| function.answers_to(call))
            };
            if (was_called || is_named()) && seen.insert(id) {
                waiting.push(id);
            }
        }
    }
    seen.contains(&start)
}
