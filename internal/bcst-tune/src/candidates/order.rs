//! Puts hot arms first, since rustc tests ranges and strings in turn.
//!
//! ```text
//! '0'..='9' => Digit,        'a'..='z' => Letter,
//! 'A'..='Z' => Capital,      '0'..='9' => Digit,
//! 'a'..='z' => Letter,       'A'..='Z' => Capital,
//! ```
//!
//! An arm passes another only if their literals show that no key matches both. A guard runs only
//! for a key that matches its pattern, so the guards that run, and their order, stay the same.
//!
//! That holds for any type of key and with any arms removed by `#[cfg]`, since a literal means the
//! same value in all. The exception is a crate that allows `overflowing_literals`, which is left alone.

use std::cmp::Reverse;
use std::ops::Range;

use super::candidate::{Candidate, Candidates, Slot, Use};
use super::heat::{Heat, percent, times};
use crate::kind::Kind;
use crate::source::{Arm, Edit, Form, Piece, Within, layout};

/// A new order must save tests that come to this share of all calls and branches.
const MIN_SHARE: f64 = 0.02;
/// An arm with a smaller share of the runs is not worth its lines in the patch.
const HOT_ARM: f64 = 0.01;

pub fn offer(heat: &Heat, candidates: &mut Candidates) {
    let (sources, sites) = (heat.sources, &heat.sources.sites);
    for (at, site) in sites.matches.entries() {
        let is_open = matches!(site.form, Form::Match)
            && site.place.within == Within::Code
            && !sources.crate_of(site.place).lets_literals_overflow;
        let Some(conditional) = site.conditional.filter(|_| is_open) else {
            continue;
        };
        let (counts, runs) = (
            &heat.profile.branches_of(sites, conditional),
            heat.runs[conditional],
        );
        let order = sorted(&site.arms, counts);
        let (before, after) = (
            tests(&site.arms, counts, 0..counts.len()),
            tests(&site.arms, counts, order.iter().copied()),
        );
        let share = heat.share(before - after);
        if share < MIN_SHARE {
            continue;
        }
        let text = sources.text(site.place);
        let new = Candidate {
            what: "hot arms first".into(),
            reason: format!(
                "ran {}, {} of them in the arm that is now first; about {:.1} tests a run in place of {:.1}",
                times(runs),
                percent(counts[order[0]], runs),
                after / runs as f64,
                before / runs as f64,
            ),
            edits: vec![rearrange(&site.arms, &order, text)],
            ..Candidate::new(Kind::Order, site.place, Slot::Arms(at), runs)
        };
        let id = candidates.add(new, text);
        candidates.group(
            &format!("sorting the arms at {}", sources.show(site.place)),
            Use::Initial,
            share,
            [id],
        );
    }
}

/// The arms' new order. Each hot arm goes up past all colder ones that it may pass.
pub(super) fn sorted(arms: &[Arm], counts: &[u64]) -> Vec<usize> {
    let least = (counts.iter().sum::<u64>() as f64 * HOT_ARM).max(1.0);
    let mut order = Vec::from_iter(0..arms.len());
    let mut hot = Vec::from_iter((0..arms.len()).filter(|arm| counts[*arm] as f64 >= least));
    hot.sort_by_key(|arm| Reverse(counts[*arm]));
    for arm in hot {
        let from = order.iter().position(|it| *it == arm).unwrap_or(0);
        let stops = |other: &usize| {
            counts[*other] >= counts[arm] || !arms[arm].pattern.is_disjoint(&arms[*other].pattern)
        };
        let to = order[..from]
            .iter()
            .rposition(stops)
            .map_or(0, |stop| stop + 1);
        order[to..=from].rotate_right(1);
    }
    order
}

/// How many tests in turn all runs make, with the arms in this order.
pub(super) fn tests(arms: &[Arm], counts: &[u64], order: impl Iterator<Item = usize>) -> f64 {
    let mut so_far = 0;
    let cost = |arm: usize| {
        so_far += arms[arm].pattern.tests_in_turn();
        so_far as f64 * counts[arm] as f64
    };
    order.map(cost).sum()
}

/// Each arm moves with its comments, where the arms have lines of their own.
pub(super) fn rearrange(arms: &[Arm], order: &[usize], text: &str) -> Edit {
    let spans = with_comments(arms, text)
        .unwrap_or_else(|| arms.iter().map(|arm| arm.range.clone()).collect());
    let mut pieces = Vec::new();
    for (place, &at) in order.iter().enumerate() {
        let (arm, span) = (&arms[at], &spans[at]);
        pieces.push(Piece::Source(span.start..arm.range.end));
        pieces.extend((arm.lacks_comma && place != at).then(|| Piece::Text(",".into())));
        pieces.push(Piece::Source(arm.range.end..span.end));
        // The white space between two places stays where it is.
        pieces.extend(
            spans
                .get(place + 1)
                .map(|next| Piece::Source(spans[place].end..next.start)),
        );
    }
    Edit::new(spans[0].start..spans[spans.len() - 1].end, pieces)
}

/// The bytes of each arm with the `//` lines above it and the one after it. It is `None` unless
/// each arm has its lines to itself.
fn with_comments(arms: &[Arm], text: &str) -> Option<Vec<Range<usize>>> {
    let span = |(at, arm): (usize, &Arm)| {
        let Range { mut start, end } = arm.range;
        let after = text[end..].lines().next()?.trim_end();
        let is_alone = text[layout::line_start(text, start)..start]
            .trim()
            .is_empty()
            && (after.is_empty() || after.trim_start().starts_with("//"));
        let floor = at.checked_sub(1).map_or(0, |before| arms[before].range.end);
        while let Some(line_end) = layout::line_start(text, start).checked_sub(1)
            && let line = layout::line_start(text, line_end)
            && let comment = text[line..line_end].trim_start()
            && line > floor
            && comment.starts_with("//")
            && !comment.contains("*/")
        {
            start = line_end - comment.len();
        }
        is_alone.then_some(start..end + after.len())
    };
    arms.iter().enumerate().map(span).collect()
}
