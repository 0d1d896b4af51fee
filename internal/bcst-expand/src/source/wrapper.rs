//! A pattern of one field around a key, such as the `Some(…)` of `Some("div")`.

use proc_macro2::{Span, TokenStream};
use quote::{ToTokens, quote_spanned};
use syn::{Pat, Path};

use super::tokens::{compact, is_capitalised};

#[derive(Clone)]
pub enum Wrapper {
    Variant(TokenStream),
    Slice,
    Tuple,
}

impl Wrapper {
    /// If `pattern` is a wrapper, returns that wrapper and the pattern inside it.
    pub fn of(pattern: &Pat) -> Option<(Self, &Pat)> {
        let (wrapper, fields) = match pattern {
            Pat::TupleStruct(variant) if variant.qself.is_none() && is_variant(&variant.path) => (
                Self::Variant(variant.path.to_token_stream()),
                &variant.elems,
            ),
            Pat::Slice(slice) => (Self::Slice, &slice.elems),
            Pat::Tuple(tuple) => (Self::Tuple, &tuple.elems),
            _ => return None,
        };
        let field = fields.first().filter(|_| fields.len() == 1)?;
        Some((wrapper, field))
    }

    pub fn around(&self, field: &TokenStream) -> TokenStream {
        self.around_at(field, Span::call_site())
    }

    pub fn around_at(&self, field: &TokenStream, brackets: Span) -> TokenStream {
        match self {
            Self::Variant(path) => quote_spanned!(brackets=> #path(#field)),
            Self::Slice => quote_spanned!(brackets=> [#field]),
            Self::Tuple => quote_spanned!(brackets=> (#field,)),
        }
    }
}

impl PartialEq for Wrapper {
    fn eq(&self, other: &Self) -> bool {
        match (self, other) {
            (Self::Variant(one), Self::Variant(other)) => compact(one) == compact(other),
            _ => std::mem::discriminant(self) == std::mem::discriminant(other),
        }
    }
}

/// Whether a path seems to name an enum's variant. A tuple struct is no wrapper, since the plan
/// borrows the field, and a struct may be packed.
fn is_variant(path: &Path) -> bool {
    let mut names = path.segments.iter().rev().map(|segment| &segment.ident);
    match (names.next(), names.next()) {
        (_, Some(parent)) => is_capitalised(parent),
        (name, None) => name.is_some_and(|name| name == "Some" || name == "Ok" || name == "Err"),
    }
}
