//! The counted keys of a `match` on an integer or a character, and its hottest ranges.

use std::cmp::Reverse;
use std::collections::BTreeSet;

use super::decision::{Span, Test, Weights, weight_of};
use super::heat::Heat;
use crate::source::{Lookup, Match, MatchId, Pattern, portable_values_of, values_of};

const SURROGATES: Span = 0xd800..=0xdfff;

pub struct KeyedMatch<'a> {
    pub id: MatchId,
    pub site: &'a Match,
    pub lookup: &'a Lookup,
    pub weights: Weights,
    pub runs: u64,
    /// The number of its literals and ranges, or of its arms if that is more.
    pub patterns: usize,
}

impl<'a> KeyedMatch<'a> {
    /// Each `match` that ran, and whose key's type the text shows.
    pub fn all(heat: &Heat<'a>) -> Vec<Self> {
        let read = |(id, site): (MatchId, &'a Match)| {
            let weights = heat.profile.keys.get(&id)?.numbers();
            Some(Self {
                id,
                site,
                lookup: site.lookup.as_ref()?,
                runs: weights.values().copied().reduce(|a, b| a + b)?,
                weights,
                patterns: site.literals().count().max(site.arms.len()),
            })
        };
        heat.sources
            .sites
            .matches
            .entries()
            .filter_map(read)
            .collect()
    }

    fn ranges(&self) -> impl Iterator<Item = Span> {
        self.site.literals().filter_map(|pattern| match pattern {
            Pattern::Numbers(first, last) => Some(*first..=*last),
            _ => None,
        })
    }

    /// The values that a literal may have on every target for which the `match` compiles.
    pub fn literal_values(&self) -> Span {
        let (all, portable) = (
            values_of(self.lookup.key_type),
            portable_values_of(self.lookup.key_type),
        );
        let ends = self.ranges().flat_map(|it| [*it.start(), *it.end()]);
        let ends = ends.filter(|end| all.contains(end) && ![i128::MIN, i128::MAX].contains(end));
        ends.fold(portable, |span, end| {
            end.min(*span.start())..=end.max(*span.end())
        })
    }

    /// The spans of keys that no pattern divides, with their weights, the heaviest first.
    /// Those of `taken` are left out.
    pub fn hot_spans(&self, taken: &[Span]) -> Vec<(Span, u64)> {
        let (domain, literals) = (values_of(self.lookup.key_type), self.literal_values());
        let ends = self.ranges().chain(taken.iter().cloned());
        let mut cuts =
            BTreeSet::from_iter(ends.flat_map(|it| [*it.start(), it.end().saturating_add(1)]));
        cuts.retain(|cut| literals.contains(cut) && *cut < i128::MAX);
        let span_of = |key: &i128| {
            let first = cuts.range(..=key).next_back().unwrap_or(domain.start());
            let next = cuts.range(key.saturating_add(1)..).next();
            (*first, next.map_or(*domain.end(), |next| next - 1))
        };
        let keys = self
            .weights
            .keys()
            .filter(|key| taken.iter().all(|it| !it.contains(key)));
        let spans = BTreeSet::from_iter(keys.map(span_of)).into_iter();
        let weighed = |(first, last)| (first..=last, weight_of(&self.weights, &(first..=last)));
        let mut spans = Vec::from_iter(spans.map(weighed));
        spans.sort_by_key(|(_, weight)| Reverse(*weight));
        spans
    }

    /// About how many tests rustc's own code makes for a key. It tests ranges one after another.
    pub fn tests_for(&self, key: i128) -> u64 {
        let mut tests = 0;
        for range in self.ranges() {
            tests += u64::from(range.start() != range.end());
            if range.contains(&key) {
                break;
            }
        }
        tests.max(1)
    }

    /// Those tests for all queries, but for the keys in `hot`.
    pub fn tests_outside(&self, hot: &[Span]) -> u64 {
        let cold = self
            .weights
            .iter()
            .filter(|(key, _)| hot.iter().all(|it| !it.contains(key)));
        cold.map(|(key, times)| times * self.tests_for(*key)).sum()
    }

    /// A test of a tree, as Rust.
    pub fn test(&self, test: Test) -> String {
        let (operator, key) = match test {
            Test::Equal(key) => ("==", key),
            Test::Less(key) => ("<", key),
            Test::AtLeast(key) => (">=", key),
        };
        let is_surrogate = self.lookup.key_type == "char" && SURROGATES.contains(&key);
        let key = if is_surrogate {
            SURROGATES.end() + 1
        } else {
            key
        };
        format!(
            "{} {operator} {}",
            self.lookup.variable,
            literal(self.lookup.key_type, key)
        )
    }
}

pub fn literal(key_type: &str, key: i128) -> String {
    match (key_type, u8::try_from(key)) {
        ("char", Ok(byte)) if byte.is_ascii_graphic() || byte == b' ' || byte == 0 => {
            format!("{:?}", char::from(byte))
        }
        ("char", _) => format!(r"'\u{{{key:x}}}'"),
        _ => number(key),
    }
}

/// A large number gets separators, as clippy's `unreadable_literal` asks.
pub fn number(value: i128) -> String {
    let digits = value.unsigned_abs().to_string();
    if digits.len() <= 5 {
        return value.to_string();
    }
    let groups = digits
        .as_bytes()
        .rchunks(3)
        .rev()
        .map(String::from_utf8_lossy);
    format!(
        "{}{}",
        if value < 0 { "-" } else { "" },
        Vec::from_iter(groups).join("_")
    )
}
