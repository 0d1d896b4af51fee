//! Marks the rare branches of hot conditionals, so that the compiler lays out and inlines for the others.
//!
//! ```text
//! None => return Err(Eof),        None => {
//!                                     crate::cold_path();
//!                                     return Err(Eof);
//!                                 }
//! ```
//!
//! `std::hint::cold_path` needs Rust 1.95. For an older `rust-version`, or none, the crate gets an
//! empty `#[cold]` function, whose call rustc takes as the same hint.
//!
//! The call does nothing, is allowed in a `const fn`, and borrows nothing. An arm already is the
//! scope of its temporaries, so braces around it drop nothing sooner. A conditional is marked only
//! if it ran, and an arm with a `#[cfg]` only if that arm ran, so this build has compiled each mark.

use std::collections::BTreeMap;

use cargo_metadata::semver::Version;

use super::candidate::{Candidate, Candidates, Slot, Use};
use super::heat::{Heat, percent, times};
use super::helper::{Definition, Helper};
use crate::kind::Kind;
use crate::source::{Body, Branch, Edit, Place, Sources, Within, layout};

const NAME: &str = "cold_path";
const HELPER: Helper = Helper {
    comment: "Tells the compiler that the branch which calls it is rare.",
    before: "#[cold]\nconst fn ",
    name: NAME,
    after: "() {}",
};
const FIRST_WITH_CONST_FN: Version = Version::new(1, 31, 0);
const FIRST_WITH_HINT: Version = Version::new(1, 95, 0);
/// A branch is rare up to the first share of its conditional's runs, and fairly rare up to the second.
const RARE: f64 = 0.01;
const FAIRLY_RARE: f64 = 0.1;
/// A conditional is hot from the first share of the hottest one's runs, and warm from the second.
const HOT: f64 = 0.05;
const WARM: f64 = 0.001;
/// If a `match` has more rare arms than this, their marks get a trial of their own, as they add many lines.
const MANY_BRANCHES: usize = 6;

pub fn offer(heat: &Heat, candidates: &mut Candidates) {
    let (sources, sites) = (heat.sources, &heat.sources.sites);
    let hottest = heat.runs.iter().copied().max().unwrap_or(0).max(1) as f64;
    let (mut hot, mut warm, mut fairly) = (Vec::new(), Vec::new(), Vec::new());
    let mut details = BTreeMap::<_, Vec<_>>::new();
    for (conditional, &runs) in sites.conditionals.iter().zip(heat.runs.iter()) {
        let branches = Vec::from_iter(conditional.branches.iter().map(|id| &sites.branches[*id]));
        // A mark would put a jump where the compiler needs none.
        let is_choice_of_values = branches.iter().all(|branch| branch.is_value);
        if (runs as f64) < hottest * WARM
            || conditional.place.within > Within::Macro
            || is_choice_of_values
        {
            continue;
        }
        let (is_hot, place) = (runs as f64 >= hottest * HOT, conditional.place);
        let callee = callee(sources, place);
        let (mut rare, mut fairly_rare) = (Vec::new(), Vec::new());
        for (at, branch) in
            conditional
                .branches
                .iter()
                .copied()
                .zip(&branches)
                .filter(|(id, branch)| {
                    !branch.is_cold && (!branch.has_cfg || heat.profile.taken(*id) > 0)
                })
        {
            let (taken, text) = (heat.profile.taken(at), sources.text(place));
            let list = match taken as f64 / runs as f64 {
                ..=RARE => &mut rare,
                share if share <= FAIRLY_RARE && is_hot => &mut fairly_rare,
                _ => continue,
            };
            let (Some((call, helper)), place) = (
                &callee,
                Place {
                    line: branch.line,
                    ..place
                },
            ) else {
                continue;
            };
            let new = Candidate {
                what: format!("`{NAME}()`"),
                reason: match taken {
                    0 => format!("never taken, in code that ran {}", times(runs)),
                    _ => format!(
                        "taken {} of the time, in code that ran {}",
                        percent(taken, runs),
                        times(runs)
                    ),
                },
                edits: mark(branch, text, call).into_iter().collect(),
                helper: helper.clone(),
                ..Candidate::new(Kind::Cold, place, Slot::Branch(at), runs)
            };
            list.extend((!new.edits.is_empty()).then(|| candidates.add(new, text)));
        }
        if is_hot && branches.len() <= MANY_BRANCHES {
            details
                .entry(place.function)
                .or_default()
                .extend(rare.iter().chain(&fairly_rare));
        }
        if rare.len() > MANY_BRANCHES {
            let name = format!("marking the rare arms at {}", sources.show(place));
            candidates.group(&name, Use::Extra, 0.3 * runs as f64 / hottest, rare);
        } else {
            if is_hot { &mut hot } else { &mut warm }.extend(rare);
        }
        fairly.extend(
            fairly_rare
                .into_iter()
                .filter(|_| branches.len() <= MANY_BRANCHES),
        );
    }
    candidates.group("marking rare branches in hot code", Use::Extra, 0.42, hot);
    candidates.group("marking fairly rare branches", Use::Extra, 0.25, fairly);
    candidates.group("marking rare branches in warm code", Use::Extra, 0.1, warm);
    for (at, members) in details
        .into_iter()
        .filter_map(|(at, members)| Some((at?, members)))
    {
        let name = format!("marking rare branches in `{}`", heat.function(at).title());
        candidates.group(
            &name,
            Use::PerFunction,
            heat.share(heat.of_function[at] as f64),
            members,
        );
    }
}

/// The edit that puts the statement `call` first on a branch.
fn mark(branch: &Branch, text: &str, call: &str) -> Option<Edit> {
    let lines = |at, lines: String| layout::lines_at(text, at, &lines);
    Some(match &branch.body {
        Body::Block { open, close } => {
            let inside = &text[open + 1..*close];
            let first = close - inside.trim_start().len();
            match (inside.find('\n'), inside.trim().is_empty()) {
                (_, true) => Edit::replace(
                    *open..close + 1,
                    lines(*open, format!("{{\n    {call}\n}}")),
                ),
                (None, _) => Edit::after(*open, format!(" {call}")),
                (Some(end), _) if first > open + 1 + end => {
                    Edit::after(*open, format!("{}{call}", layout::new_line(text, first)))
                }
                // A comment or a statement is on the line of the `{`.
                (Some(_), _) => Edit::after(*open, lines(*open, format!("\n    {call}"))),
            }
        }
        Body::Expression {
            range,
            comma,
            is_statement,
        } => {
            let mut pieces = vec![lines(range.start, format!("{{\n    {call}")).into()];
            if &text[range.clone()] != "()" {
                pieces.push(lines(range.start, "\n    ".into()).into());
                pieces.push(layout::indented(text, range.clone()));
            }
            pieces.extend(is_statement.then(|| ";".to_owned().into()));
            pieces.push(lines(range.start, "\n}".into()).into());
            Edit::new(
                range.start..comma.map_or(range.end, |comma| comma + 1),
                pieces,
            )
            .outer()
        }
        Body::NoElse { close } => {
            Edit::after(*close, lines(*close, format!(" else {{\n    {call}\n}}")))
        }
        Body::Rest { .. } | Body::True { .. } | Body::False => return None,
    })
}

/// The statement that marks a branch in this file, and the edit that defines what it calls.
fn callee(sources: &Sources, place: Place) -> Option<(String, Option<Definition>)> {
    let (file, krate) = (&sources.files[place.file], sources.crate_of(place));
    if krate
        .rust_version
        .as_ref()
        .is_some_and(|it| *it >= FIRST_WITH_HINT)
        && !file.is_shared
    {
        let library = sources.library_at(place);
        return Some((format!("{library}::hint::{NAME}();"), None));
    }
    krate.allows(&FIRST_WITH_CONST_FN).then_some(())?;
    let (path, definition) = HELPER.at(sources, place)?;
    Some((format!("{path}();"), definition))
}
