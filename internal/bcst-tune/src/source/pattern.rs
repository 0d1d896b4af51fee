//! What can be known of a pattern without knowing what its names mean.

use bcst_expand::source::KeyPattern;
use bcst_files::Int;
use bcst_plan::model;
use syn::Pat;

/// The types whose patterns are [`Pattern::Numbers`].
pub const KEY_TYPES: [&str; 13] = [
    "char", "u8", "u16", "u32", "u64", "u128", "usize", "i8", "i16", "i32", "i64", "i128", "isize",
];

#[derive(Clone, Debug, PartialEq)]
pub enum Pattern {
    /// A wildcard, a binding, or a pattern whose keys cannot be seen.
    Unknown,
    /// Integers, bytes or characters, from the first to the last.
    Numbers(i128, i128),
    /// A string or a byte string.
    Bytes(Vec<u8>),
    Or(Vec<Self>),
    /// A tuple, a slice of a fixed length, or a variant such as `Some(3)`, by its path or bracket.
    Parts(String, Vec<Self>),
}

impl Pattern {
    pub(super) fn of(pattern: &Pat) -> Self {
        let parts = |name: String, parts: Vec<&Pat>| {
            // After `..`, even as in `rest @ ..`, the positions are no longer known.
            let is_rest = |part: &&Pat| match part {
                Pat::Ident(name) => {
                    matches!(&name.subpat, Some((_, it)) if matches!(**it, Pat::Rest(_)))
                }
                other => matches!(other, Pat::Rest(_) | Pat::Macro(_)),
            };
            let before_rest = parts.into_iter().take_while(|part| !is_rest(part));
            Self::Parts(name, before_rest.map(Self::of).collect())
        };
        match pattern {
            Pat::Lit(_) | Pat::Range(_) => Self::of_literal(pattern).unwrap_or(Self::Unknown),
            Pat::Or(or) => Self::Or(or.cases.iter().map(Self::of).collect()),
            Pat::Paren(inner) => Self::of(&inner.pat),
            Pat::Reference(inner) => Self::of(&inner.pat),
            Pat::Ident(name) => name
                .subpat
                .as_ref()
                .map_or(Self::Unknown, |(_, it)| Self::of(it)),
            Pat::Tuple(tuple) => parts("(".into(), tuple.elems.iter().collect()),
            Pat::Slice(slice) => parts("[".into(), slice.elems.iter().collect()),
            Pat::TupleStruct(variant) if variant.qself.is_none() => {
                let names = variant
                    .path
                    .segments
                    .iter()
                    .map(|it| format!("{}::", it.ident));
                parts(names.collect(), variant.elems.iter().collect())
            }
            _ => Self::Unknown,
        }
    }

    /// Reads a literal, or a range of literals, with the reader that `dispatch!` uses.
    fn of_literal(pattern: &Pat) -> Option<Self> {
        let end = |end: Option<Int>, open| match end {
            Some(end) => (end <= Int::from(i128::MAX)).then_some(end.bits() as i128),
            None => Some(open),
        };
        Some(match KeyPattern::of(pattern)?.pattern {
            model::Pattern::Bytes(bytes) => Self::Bytes(bytes),
            model::Pattern::Range(first, last) => {
                Self::Numbers(end(first, i128::MIN)?, end(last, i128::MAX)?)
            }
        })
    }

    /// The patterns between its `|`s.
    pub fn alternatives(&self) -> Vec<&Self> {
        match self {
            Self::Or(cases) => cases.iter().flat_map(Self::alternatives).collect(),
            other => vec![other],
        }
    }

    /// Whether it is certain that no key matches both.
    pub fn is_disjoint(&self, other: &Self) -> bool {
        match (self, other) {
            (Self::Or(cases), one) | (one, Self::Or(cases)) => {
                cases.iter().all(|it| it.is_disjoint(one))
            }
            (Self::Numbers(first, last), Self::Numbers(other_first, other_last)) => {
                last < other_first || other_last < first
            }
            (Self::Bytes(own), Self::Bytes(other)) => own != other,
            (Self::Parts(name, own), Self::Parts(other_name, others)) => {
                name == other_name && own.iter().zip(others).any(|(a, b)| a.is_disjoint(b))
            }
            _ => false,
        }
    }

    /// How many tests rustc makes for it in turn. Single numbers and variants share one jump.
    pub fn tests_in_turn(&self) -> usize {
        match self {
            Self::Unknown => 0,
            Self::Numbers(first, last) => usize::from(first != last),
            Self::Bytes(_) => 1,
            Self::Or(all) | Self::Parts(_, all) => all.iter().map(Self::tests_in_turn).sum(),
        }
    }
}
