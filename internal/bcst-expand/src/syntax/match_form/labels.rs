//! Counts for tables whose keys the macro cannot see. Each arm is counted under a label, which is
//! the text of its pattern, such as `Op::Jump(to)`.

use quote::quote;
use syn::Pat;

use crate::emit::Names;
use crate::emit::record::Recorder;
use crate::model::{ArmId, Count, KeyType, Map, PerArm, Query, Weight};
use crate::source::tokens::compact;
use crate::source::{Alternatives, Match, MatchArm};

/// Labels are read from a counts file as strings.
pub(in crate::syntax) const KEY_TYPE: KeyType = KeyType::Str;

/// The weight of each arm.
pub(super) fn weigh(source: &Match, counts: &[Count]) -> PerArm<Weight> {
    let mut weights = PerArm::from(vec![Weight::ZERO; source.arms.len()]);
    for (_, times, arm) in counts_with_arms(source, counts) {
        if let Some(arm) = arm {
            weights[arm] = weights[arm].plus(Weight::from(times));
        }
    }
    // Of two arms that differ only in their `#[cfg]`, either may be the one that was counted.
    let conditional = || {
        source
            .arms
            .ids()
            .filter(|at| source.arms[*at].is_conditional())
    };
    let labels = labels(source);
    for at in conditional() {
        if let Some(first) = conditional().find(|other| labels[*other] == labels[at]) {
            weights[at] = weights[first];
        }
    }
    weights
}

/// Whether the counts are kept under patterns such as `Some(3)` and `None`, and not under keys.
pub(super) fn has_wrappers(source: &Match, counts: &[Count]) -> bool {
    let is_pattern = |label: &str| label.ends_with([')', ']']) || label == "None" || label == "_";
    let mut counts = counts_with_arms(source, counts).into_iter();
    counts.any(|(label, _, arm)| arm.is_some() && is_pattern(&label))
}

/// What each arm is recorded under: its pattern, and its guard if another arm has that pattern too.
fn labels(source: &Match) -> PerArm<String> {
    let patterns: Vec<_> = source
        .arms
        .iter()
        .map(|arm| compact(&arm.pattern))
        .collect();
    let label = |(arm, pattern): (&MatchArm, &String)| match &arm.guard {
        Some(guard) if patterns.iter().filter(|other| *other == pattern).count() > 1 => {
            format!("{pattern} if {}", compact(guard))
        }
        _ => pattern.clone(),
    };
    source.arms.iter().zip(&patterns).map(label).collect()
}

/// The counts that fit no arm.
#[cfg(feature = "explain")]
pub(in crate::syntax) fn unmatched(source: &Match, counts: &[Count]) -> Vec<(String, u64)> {
    let strays = counts_with_arms(source, counts)
        .into_iter()
        .filter(|(.., arm)| arm.is_none());
    strays.map(|(label, times, _)| (label, times)).collect()
}

/// Each count's label and number, and the arm that it belongs to.
fn counts_with_arms(source: &Match, counts: &[Count]) -> Vec<(String, u64, Option<ArmId>)> {
    // A label that names several arms goes to the arm that is recorded under exactly that label, or
    // else to the earliest.
    let (mut exact, mut loose): (Vec<_>, _) = (
        labels(source)
            .iter()
            .cloned()
            .zip(source.arms.ids())
            .collect(),
        Vec::new(),
    );
    for (at, arm) in source.arms.entries() {
        for name in names_of(arm) {
            loose.push((normalised(&name), at));
            exact.push((name, at));
        }
    }
    let (exact, loose) = (Map::grouping(exact), Map::grouping(loose));
    let sort = |count: &Count| {
        let Query::Bytes(label) = &count.query else {
            return None;
        };
        let label = String::from_utf8_lossy(label).into_owned();
        let arm = exact.get(&label).or_else(|| loose.get(&normalised(&label)));
        Some((label, count.times, arm.map(|arms| arms[0])))
    };
    counts.iter().filter_map(sort).collect()
}

/// The labels that may refer to an arm: its whole pattern, which recording writes, and each alternative
/// and its path (`Op::Jump` for `Op::Jump(to)`), which a log may have.
fn names_of(arm: &MatchArm) -> impl Iterator<Item = String> {
    let alternatives = arm.parsed.as_ref().and_then(Alternatives::of);
    let leaves = alternatives
        .into_iter()
        .flat_map(|alternatives| alternatives.leaves);
    let names = leaves.flat_map(|leaf| {
        let path = match leaf {
            Pat::Path(constant) => Some(&constant.path),
            Pat::TupleStruct(variant) => Some(&variant.path),
            Pat::Struct(variant) => Some(&variant.path),
            _ => None,
        };
        [Some(compact(leaf)), path.map(compact)]
    });
    names.flatten().chain([compact(&arm.pattern)])
}

/// Normalises a label, so that counts survive small edits: `Op::Jump(to)` and `Jump(target)` both
/// give `Jump(_)`.
fn normalised(pattern: &str) -> String {
    let is_in_word = |c: char| c.is_alphanumeric() || c == '_';
    let (mut loose, mut rest) = (String::new(), pattern.trim_start());
    while let Some(first) = rest.chars().next() {
        let length = match first {
            '"' | '\'' => quoted_length(rest, first),
            _ if is_in_word(first) => rest.find(|c| !is_in_word(c)).unwrap_or(rest.len()),
            _ => first.len_utf8(),
        };
        let (piece, after) = rest.split_at(length);
        rest = after.trim_start();
        if let Some(name) = rest.strip_prefix("::") {
            rest = name.trim_start();
        } else if first.is_lowercase() && !matches!(piece, "true" | "false") || first == '_' {
            loose.push('_');
        } else {
            loose.push_str(piece);
        }
    }
    loose
}

/// The length of the literal with which `text` begins.
fn quoted_length(text: &str, quote: char) -> usize {
    let mut is_escaped = false;
    let closes = |c| {
        let closes = c == quote && !is_escaped;
        is_escaped = c == '\\' && !is_escaped;
        closes
    };
    text[1..].find(closes).map_or(text.len(), |at| at + 2)
}

/// Makes each arm count itself.
pub(super) fn record(source: &mut Match, recorder: &Recorder, names: &Names) {
    let labels = labels(source);
    for (arm, label) in source.arms.iter_mut().zip(labels.iter()) {
        let count = recorder.label(label, names);
        let body = &arm.body;
        arm.body = quote!(match #count { () => #body });
    }
}
