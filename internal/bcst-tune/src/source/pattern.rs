//! What can be known of a pattern without knowing what its names mean.

use syn::{Expr, Lit, Pat, RangeLimits, UnOp};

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
            Pat::Lit(literal) => match &literal.lit {
                Lit::Str(text) => Self::Bytes(text.value().into()),
                Lit::ByteStr(bytes) => Self::Bytes(bytes.value()),
                other => number(other).map_or(Self::Unknown, |key| Self::Numbers(key, key)),
            },
            Pat::Range(range) => {
                let end = |end: &Option<Box<Expr>>, open| end.as_deref().map_or(Some(open), bound);
                let is_half_open =
                    matches!(range.limits, RangeLimits::HalfOpen(_)) && range.end.is_some();
                match (end(&range.start, i128::MIN), end(&range.end, i128::MAX)) {
                    (Some(first), Some(last)) => {
                        Self::Numbers(first, last.saturating_sub(is_half_open.into()))
                    }
                    _ => Self::Unknown,
                }
            }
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

fn bound(end: &Expr) -> Option<i128> {
    match end {
        Expr::Lit(literal) => number(&literal.lit),
        Expr::Unary(negated) if matches!(negated.op, UnOp::Neg(_)) => {
            bound(&negated.expr)?.checked_neg()
        }
        _ => None,
    }
}

fn number(literal: &Lit) -> Option<i128> {
    match literal {
        Lit::Int(number) if !number.suffix().starts_with('f') => number.base10_parse().ok(),
        Lit::Byte(byte) => Some(byte.value().into()),
        Lit::Char(character) => Some(u32::from(character.value()).into()),
        _ => None,
    }
}
