//! Proves from their tokens alone that results are constants of a `Copy` type.
//!
//! Literals qualify, and so do `Some`, `None` and tuples made of them. Byte strings are left out, since
//! those of different lengths have a common type only where the caller expects a slice.

use proc_macro2::{Delimiter, Group, Ident, Literal, TokenStream, TokenTree};
use quote::{ToTokens, format_ident, quote};
use syn::Lit;

use super::tokens::{is_punct, is_word, unwrapped};

/// What the tokens say of a type.
pub enum LiteralType {
    /// The payload of a `None`, of which the tokens say nothing.
    Unknown,
    /// A single literal. If its type is left to inference, its size is assumed to be 8 bytes.
    Scalar {
        bytes: usize,
        /// What the literal says of its type, such as `u8` or `float`.
        kind: String,
    },
    /// `some` and `none` are the user's own tokens, which may name other items than core's.
    Option {
        some: Option<Ident>,
        none: Option<Ident>,
        inner: Box<Self>,
    },
    Tuple(Vec<Self>),
}

impl LiteralType {
    /// The type of all `results`, if it is known to be `Copy`.
    pub fn of_all<'a>(results: impl IntoIterator<Item = &'a TokenStream>) -> Option<Self> {
        let mut all = Self::Unknown;
        for result in results {
            all = all.unify(Self::of(&unwrapped(result.clone()))?)?;
        }
        all.bytes().map(|_| all)
    }

    /// About how large a value is. `None` while a part of the type is unknown.
    pub fn bytes(&self) -> Option<usize> {
        match self {
            Self::Unknown => None,
            Self::Scalar { bytes, .. } => Some(*bytes),
            Self::Option { inner, .. } => inner.bytes().map(|bytes| bytes + bytes.min(8)),
            Self::Tuple(parts) => parts.iter().map(Self::bytes).sum(),
        }
    }

    fn of(tokens: &[TokenTree]) -> Option<Self> {
        let option = |some, none, inner| Self::Option {
            some,
            none,
            inner: Box::new(inner),
        };
        match tokens {
            [TokenTree::Literal(literal)] => scalar(literal),
            [minus, number @ TokenTree::Literal(_)] if is_punct(minus, '-') => {
                Self::of(std::slice::from_ref(number))
            }
            [word] if is_word(word, "true") || is_word(word, "false") => Some(Self::Scalar {
                bytes: 1,
                kind: "bool".into(),
            }),
            [TokenTree::Ident(name)] if name == "None" => {
                Some(option(None, Some(name.clone()), Self::Unknown))
            }
            [TokenTree::Ident(name), TokenTree::Group(inner)]
                if name == "Some" && inner.delimiter() == Delimiter::Parenthesis =>
            {
                let [inner] = <[Self; 1]>::try_from(Self::list(inner)?).ok()?;
                Some(option(Some(name.clone()), None, inner))
            }
            [TokenTree::Group(group)] if group.delimiter() != Delimiter::Bracket => {
                let inner = unwrapped(group.stream());
                if inner.iter().any(|token| is_punct(token, ',')) {
                    Self::list(group).map(Self::Tuple)
                } else {
                    Self::of(&inner)
                }
            }
            _ => None,
        }
    }

    fn list(group: &Group) -> Option<Vec<Self>> {
        let tokens = Vec::from_iter(group.stream());
        let parts = tokens.split(|token| is_punct(token, ','));
        parts
            .filter(|part| !part.is_empty())
            .map(Self::of)
            .collect()
    }

    fn unify(self, other: Self) -> Option<Self> {
        match (self, other) {
            (Self::Unknown, known) | (known, Self::Unknown) => Some(known),
            (Self::Scalar { bytes, kind }, Self::Scalar { bytes: other, .. }) => {
                Some(Self::Scalar {
                    bytes: bytes.min(other),
                    kind,
                })
            }
            (Self::Tuple(parts), Self::Tuple(others)) if parts.len() == others.len() => {
                let parts = parts.into_iter().zip(others);
                let parts = parts.map(|(part, other)| part.unify(other));
                parts.collect::<Option<_>>().map(Self::Tuple)
            }
            (
                Self::Option { some, none, inner },
                Self::Option {
                    some: other_some,
                    none: other_none,
                    inner: other,
                },
            ) if some.is_none() || other_some.is_none() || inner.is_spelled_as(&other) => {
                Some(Self::Option {
                    some: some.or(other_some),
                    none: none.or(other_none),
                    inner: Box::new(inner.unify(*other)?),
                })
            }
            _ => None,
        }
    }

    /// Whether two literals surely have the same type. `Some` may be a generic function of the
    /// user's, which takes `1` and `1u8`, or `1` and `"two"`, as different types.
    fn is_spelled_as(&self, other: &Self) -> bool {
        match (self, other) {
            (Self::Scalar { kind, .. }, Self::Scalar { kind: other, .. }) => kind == other,
            (Self::Tuple(parts), Self::Tuple(others)) => parts
                .iter()
                .zip(others)
                .all(|(part, other)| part.is_spelled_as(other)),
            (Self::Option { inner, .. }, Self::Option { inner: other, .. }) => {
                inner.is_spelled_as(other)
            }
            _ => false,
        }
    }

    /// Converts a value that was loaded from the table to the user's own type.
    ///
    /// `Some` and `None` may be names of the user's, for a type that is not `Copy`. So a table
    /// holds core's `Option`, and the user's names are applied afterwards, at no cost.
    pub fn restore(&self, stored: TokenStream, name: &Ident) -> TokenStream {
        match self {
            Self::Option { some, none, inner } => {
                let inner = inner.restore(quote!(#name), name);
                let none = none.as_ref();
                let none =
                    none.map_or_else(|| quote!(::core::unreachable!()), |none| quote!(#none));
                quote!(match #stored {
                    ::core::option::Option::Some(#name) => #some(#inner),
                    ::core::option::Option::None => #none,
                })
            }
            Self::Tuple(parts) if self.has_option() => {
                let names = (0..parts.len()).map(|at| format_ident!("{}_{}", name, at));
                let names: Vec<_> = names.collect();
                let parts = parts.iter().zip(&names);
                let parts = parts.map(|(part, name)| part.restore(quote!(#name), name));
                quote!(match #stored { (#(#names,)*) => (#(#parts,)*) })
            }
            _ => stored,
        }
    }

    /// A result as a table holds it, with core's `Some` and `None` in place of the user's.
    pub fn stored(&self, result: &TokenStream) -> TokenStream {
        if !self.has_option() {
            return result.clone();
        }
        let stored = result.clone().into_iter().map(|token| match &token {
            TokenTree::Group(group) => {
                Group::new(group.delimiter(), self.stored(&group.stream())).into_token_stream()
            }
            _ if is_word(&token, "Some") => quote!(::core::option::Option::Some),
            _ if is_word(&token, "None") => quote!(::core::option::Option::None),
            _ => token.into(),
        });
        stored.collect()
    }

    fn has_option(&self) -> bool {
        match self {
            Self::Tuple(parts) => parts.iter().any(Self::has_option),
            _ => matches!(self, Self::Option { .. }),
        }
    }
}

fn scalar(literal: &Literal) -> Option<LiteralType> {
    let literal = Lit::new(literal.clone());
    let (bytes, kind) = match &literal {
        Lit::Str(_) => (16, "str"),
        Lit::CStr(_) => (16, "CStr"),
        Lit::Char(_) => (4, "char"),
        Lit::Byte(_) => (1, "u8"),
        Lit::Int(_) | Lit::Float(_) if !literal.suffix().is_empty() => {
            let bits = literal
                .suffix()
                .strip_prefix(['u', 'i'])
                .and_then(|bits| bits.parse().ok());
            (bits.unwrap_or(64) / 8, literal.suffix())
        }
        Lit::Int(_) => (8, "integer"),
        Lit::Float(_) => (8, "float"),
        _ => return None,
    };
    Some(LiteralType::Scalar {
        bytes,
        kind: kind.into(),
    })
}
