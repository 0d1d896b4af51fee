//! Reads what a pattern says about keys.

use bcst_files::Int;
use proc_macro2::{Span, TokenStream};
use quote::{ToTokens, quote, quote_spanned};
use syn::spanned::Spanned;
use syn::{Expr, Lit, Pat, PatIdent, RangeLimits};

use super::tokens::is_capitalised;
use super::wrapper::Wrapper;
use crate::model::{IntType, KeyType, Pattern};

/// A pattern as a list of alternatives that all bind the same names in the same way.
pub struct Alternatives<'a> {
    pub leaves: Vec<&'a Pat>,
    /// The pattern with only its bindings, such as `n` for `n @ (1 | 2)`. `None` if it binds no name.
    pub bindings: Option<TokenStream>,
    /// The pattern without its bindings.
    pub bare: TokenStream,
    /// The wrappers around every leaf, such as `Some(…)`, outermost first.
    pub wrappers: Vec<Wrapper>,
}

impl<'a> Alternatives<'a> {
    pub fn of(pattern: &'a Pat) -> Option<Self> {
        Self::read(pattern, false)
    }

    /// Like [`of`](Self::of), but looks inside wrappers: the leaves of `Some(1 | 2)` are `1` and
    /// `2`.
    pub fn unwrapped(pattern: &'a Pat) -> Option<Self> {
        Self::read(pattern, true)
    }

    fn read(pattern: &'a Pat, unwraps: bool) -> Option<Self> {
        if let Some((wrapper, field)) = unwraps.then(|| Wrapper::of(pattern)).flatten() {
            let mut inner = Self::read(field, unwraps)?;
            inner.bare = wrapper.around(&inner.bare);
            inner.bindings = inner.bindings.map(|bindings| wrapper.around(&bindings));
            inner.wrappers.insert(0, wrapper);
            return Some(inner);
        }
        Some(match pattern {
            Pat::Paren(paren) => {
                let mut inner = Self::read(&paren.pat, unwraps)?;
                // Write new parentheses. The user's own could trigger `unused_parens` once the `n @` of
                // `n @ (1 | 2)` is gone.
                let bare = &inner.bare;
                inner.bare = quote!((#bare));
                inner
            }
            Pat::Reference(reference) => {
                let (and, mutability) = (&reference.and_token, &reference.mutability);
                let Self {
                    leaves,
                    bindings,
                    bare,
                    wrappers,
                } = Self::read(&reference.pat, unwraps)?;
                Self {
                    leaves,
                    bindings: bindings.map(|bindings| quote!(#and #mutability (#bindings))),
                    bare: quote!(#and #mutability (#bare)),
                    wrappers,
                }
            }
            Pat::Ident(
                binding @ PatIdent {
                    subpat: Some((at, below)),
                    ..
                },
            ) => {
                let (by_ref, mutability, name) =
                    (&binding.by_ref, &binding.mutability, &binding.ident);
                let mut inner = Self::read(below, unwraps)?;
                // Write `n` rather than `n @ _` where possible: if the binding has a generated token,
                // rustc does not warn when it is unused. A capitalised name keeps `@ _`, so that it
                // stays a binding.
                let below = inner.bindings.or(is_capitalised(name).then(|| quote!(_)));
                let below = below.map(|below| quote!(#at #below));
                inner.bindings = Some(quote!(#by_ref #mutability #name #below));
                inner
            }
            Pat::Or(or) => {
                let mut cases = or.cases.pairs();
                let first = cases.next()?;
                let mut all = Self::read(first.value(), unwraps)?;
                first.punct().to_tokens(&mut all.bare);
                let text =
                    |bindings: &Option<TokenStream>| bindings.as_ref().map(ToString::to_string);
                for case in cases {
                    let next = Self::read(case.value(), unwraps)?;
                    if text(&next.bindings) != text(&all.bindings) || next.wrappers != all.wrappers
                    {
                        return None;
                    }
                    all.leaves.extend(next.leaves);
                    all.bare.extend(next.bare);
                    case.punct().to_tokens(&mut all.bare);
                }
                all
            }
            Pat::Ident(binding) if binding.by_ref.is_some() || binding.mutability.is_some() => {
                Self {
                    leaves: vec![pattern],
                    wrappers: Vec::new(),
                    bindings: Some(pattern.to_token_stream()),
                    bare: quote_spanned!(binding.ident.span()=> _),
                }
            }
            _ => Self {
                leaves: vec![pattern],
                wrappers: Vec::new(),
                bindings: None,
                bare: pattern.to_token_stream(),
            },
        })
    }
}

/// Whether a leaf looks like a catch-all pattern. A lower-case name could still be a constant, so the
/// answer may affect weights, but must never affect which arm is taken.
pub fn seems_catch_all(leaf: &Pat) -> bool {
    match leaf {
        Pat::Ident(binding) => !is_capitalised(&binding.ident),
        _ => matches!(leaf, Pat::Wild(_)),
    }
}

/// A literal or a range of literals.
pub struct KeyPattern {
    pub key_type: KeyType,
    pub pattern: Pattern,
    pub span: Span,
}

impl KeyPattern {
    pub fn of(leaf: &Pat) -> Option<Self> {
        let (key_type, pattern) = match leaf {
            Pat::Lit(literal) => match &literal.lit {
                Lit::Str(text) if text.suffix().is_empty() => {
                    (KeyType::Str, Pattern::Bytes(text.value().into_bytes()))
                }
                Lit::ByteStr(bytes) if bytes.suffix().is_empty() => {
                    (KeyType::Bytes, Pattern::Bytes(bytes.value()))
                }
                other => scalar(other).map(|(key_type, key)| (key_type, Pattern::single(key)))?,
            },
            Pat::Range(range) => {
                let end = |end: &Option<Box<Expr>>| match end.as_deref() {
                    None => Some(None),
                    Some(Expr::Lit(literal)) => scalar(&literal.lit).map(Some),
                    Some(_) => None,
                };
                let (from, to) = (end(&range.start)?, end(&range.end)?);
                let key_type = from.or(to)?.0.unify(to.or(from)?.0)?;
                let to = match (to, &range.limits) {
                    (Some((_, to)), RangeLimits::HalfOpen(_)) => Some(key_type.previous(to)?),
                    (to, _) => to.map(|(_, to)| to),
                };
                (key_type, Pattern::Range(from.map(|(_, from)| from), to))
            }
            _ => return None,
        };
        Some(Self {
            key_type,
            pattern,
            span: match leaf {
                Pat::Lit(literal) => literal.lit.span(),
                _ => leaf.span(),
            },
        })
    }

    /// Whether the key can be of type `int` on some target.
    pub fn may_be(&self, int: IntType) -> bool {
        let wanted = KeyType::Int(Some(int));
        self.key_type.unify(wanted).is_some() && self.ends().all(|end| wanted.admit(end).is_ok())
    }

    /// Whether the key fits `int` on every target, including those where `usize` has 32 bits.
    pub fn fits_on_every_target(&self, int: IntType) -> bool {
        let is_size = KeyType::Int(Some(int)).name().ends_with("size");
        let is_small = |end| Int::from(i32::MIN) <= end && end <= Int::from(i32::MAX);
        self.may_be(int) && (!is_size || self.ends().all(is_small))
    }

    fn ends(&self) -> impl Iterator<Item = Int> {
        match self.pattern {
            Pattern::Range(from, to) => from.into_iter().chain(to),
            Pattern::Bytes(_) => None.into_iter().chain(None),
        }
    }
}

pub fn scalar(literal: &Lit) -> Option<(KeyType, Int)> {
    match literal {
        Lit::Int(int) => {
            let int_type = match int.suffix() {
                "" => None,
                suffix => Some(IntType::named(suffix)?),
            };
            Some((KeyType::Int(int_type), Int::parse(int.base10_digits())?))
        }
        Lit::Byte(byte) => Some((KeyType::Int(Some(IntType::U8)), Int::from(byte.value()))),
        Lit::Char(char) => Some((KeyType::Char, Int::from(u32::from(char.value())))),
        _ => None,
    }
}
