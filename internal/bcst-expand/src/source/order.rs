//! `ordered`: tables of named constants, planned by their positions in the order written.

use bcst_files::Int;
use proc_macro2::{Span, TokenStream};
use quote::ToTokens;
use syn::spanned::Spanned;
use syn::{Expr, Pat, RangeLimits};

use super::pattern::{KeyPattern, scalar};
use super::tokens::{compact, is_capitalised};
use crate::model::{KeyType, Map, Pattern};

/// The nth constant gets the placeholder key `n * STRIDE`. Each gap between keys is then wider than one
/// value, so the solver never tests a gap with `==`. There would be no constant to write in such a
/// test.
const STRIDE: usize = 4;

pub struct Order {
    pub ranks: Vec<Rank>,
    positions: Map<String, usize>,
    /// A named constant, from which the key gets its type.
    pub sample: Option<TokenStream>,
    /// Where `ordered` was written.
    pub option: Span,
}

/// A constant or a range of them, at its place in the order.
pub struct Rank {
    pub from: End,
    /// The upper end of a range, and whether the range excludes it.
    pub to: Option<(End, bool)>,
    pub text: String,
    pub span: Span,
}

pub struct End {
    pub tokens: TokenStream,
    pub is_literal: bool,
}

impl Order {
    pub fn new(option: Span) -> Self {
        Self {
            ranks: Vec::new(),
            positions: Map::default(),
            sample: None,
            option,
        }
    }

    /// Gives a constant, a literal or a closed range of them the next position.
    pub fn key(&mut self, leaf: &Pat) -> Option<KeyPattern> {
        let whole = |is_literal| End {
            tokens: leaf.to_token_stream(),
            is_literal,
        };
        let (from, to) = match leaf {
            Pat::Ident(name)
                if is_capitalised(&name.ident)
                    && name.by_ref.is_none()
                    && name.mutability.is_none() =>
            {
                (whole(false), None)
            }
            Pat::Path(_) => (whole(false), None),
            Pat::Lit(literal) if scalar(&literal.lit).is_some() => (whole(true), None),
            Pat::Range(range) => {
                let end = |end: &Expr| End {
                    tokens: end.to_token_stream(),
                    is_literal: matches!(end, Expr::Lit(_)),
                };
                let is_open = matches!(range.limits, RangeLimits::HalfOpen(_));
                (
                    end(range.start.as_ref()?),
                    Some((end(range.end.as_ref()?), is_open)),
                )
            }
            _ => return None,
        };
        let ends = [Some(&from), to.as_ref().map(|(to, _)| to)];
        if let (None, Some(named)) = (
            &self.sample,
            ends.into_iter().flatten().find(|end| !end.is_literal),
        ) {
            self.sample = Some(named.tokens.clone());
        }
        let (text, span, width) = (compact(leaf), leaf.span(), usize::from(to.is_some()));
        let position = *self.positions.entry(text.clone(), self.ranks.len());
        if position == self.ranks.len() {
            self.ranks.push(Rank {
                from,
                to,
                text,
                span,
            });
        }
        Some(KeyPattern {
            key_type: KeyType::Int(None),
            pattern: Pattern::Range(
                Some(Self::value(position, 0)),
                Some(Self::value(position, width)),
            ),
            span,
        })
    }

    /// Maps each placeholder key to the text of the constant that it stands for.
    #[cfg(feature = "explain")]
    pub fn labels(&self) -> Map<Int, String> {
        let mut labels = Map::default();
        for (position, rank) in self.ranks.iter().enumerate() {
            labels.entry(Self::value(position, 0), compact(&rank.from.tokens));
            if let Some((to, is_open)) = &rank.to {
                let less = if *is_open { " - 1" } else { "" };
                labels.entry(Self::value(position, 1), compact(&to.tokens) + less);
            }
        }
        labels
    }

    /// The key in the table of a rank's lower end (`offset` 0) or upper end (`offset` 1).
    pub fn value(position: usize, offset: usize) -> Int {
        Int::from((position + 1) * STRIDE + offset)
    }
}
