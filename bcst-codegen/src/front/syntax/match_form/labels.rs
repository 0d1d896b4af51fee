//! Counts for tables whose keys the macro cannot see. They are kept under each arm's pattern.

use std::collections::BTreeMap;

use quote::quote;
use syn::Pat;

use super::parse::{Arm, Match};
use crate::emit::Names;
use crate::emit::record::Recorder;
use crate::front::syntax::pattern::Alternatives;
use crate::front::syntax::tokens::compact;
use crate::model::{Count, KeyType, Query, Weight};

/// The type as which the keys of such counts are read.
pub(in crate::front::syntax) const KEY_TYPE: KeyType = KeyType::Str;

/// Replaces the arms' weights with counts.
pub(in crate::front::syntax) fn weigh(source: &mut Match, counts: Vec<Count>) {
    let (mut exact, mut loose) = (BTreeMap::new(), BTreeMap::new());
    for (at, arm) in source.arms.iter().enumerate().rev() {
        for name in names_of(arm) {
            loose.insert(loosely(&name), at);
            exact.insert(name, at);
        }
    }
    let mut weights = vec![Weight::ZERO; source.arms.len()];
    for Count { query, times } in counts {
        if let Query::Bytes(name) = query
            && let Ok(name) = String::from_utf8(name)
            && let Some(at) = exact.get(&name).or_else(|| loose.get(&loosely(&name)))
        {
            weights[*at] = weights[*at].plus(Weight::from(times));
        }
    }
    for (arm, weight) in source.arms.iter_mut().zip(weights) {
        arm.weight = Some(weight);
    }
}

/// The arm's whole pattern, which recording writes, and the names that a log would have.
fn names_of(arm: &Arm) -> impl Iterator<Item = String> {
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

/// A pattern's text without what an edit may change and leave the arm the same: white space, the
/// paths before names, and the names of bindings.
fn loosely(pattern: &str) -> String {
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
    for arm in &mut source.arms {
        let count = recorder.label(&compact(&arm.pattern), names);
        let body = &arm.body;
        arm.body = quote!(match #count { () => #body });
    }
}
