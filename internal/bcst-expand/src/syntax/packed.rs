//! The packed structs of a source file, whose fields cannot be borrowed.

use proc_macro2::{Delimiter, TokenTree};
use syn::{Fields, Item};

use crate::source::PlaceExpression;
use crate::source::tokens::{compact, has_token, is_punct, is_word};

pub(super) struct PackedStruct {
    name: String,
    fields: Vec<String>,
}

impl PackedStruct {
    /// The struct or union whose keyword is at this position, if it is packed.
    pub fn at(tokens: &[TokenTree], at: usize) -> Option<Self> {
        let attributes = header_before(tokens, at).iter().cloned().collect();
        if !has_token(attributes, |token| is_word(token, "packed")) {
            return None;
        }
        let last = at + tokens[at..].iter().position(ends_item)?;
        let (name, fields) = match syn::parse2(tokens[at..=last].iter().cloned().collect()).ok()? {
            Item::Struct(item) => (item.ident, item.fields),
            Item::Union(item) => (item.ident, Fields::Named(item.fields)),
            _ => return None,
        };
        Some(Self {
            name: name.to_string(),
            fields: fields.members().map(|member| compact(&member)).collect(),
        })
    }

    /// Whether the place goes through a field of this name. For a field of `self`, the words of the
    /// `impl` header around it must name this struct too.
    pub fn may_hold(&self, place: &PlaceExpression, impl_header: &[String]) -> bool {
        place.owned_fields().any(|(is_of_self, field)| {
            self.fields.iter().any(|own| own == field)
                && (!is_of_self || impl_header.contains(&self.name))
        })
    }
}

/// The words between the `impl` at this position and its body. `None` if it is part of a type.
pub(super) fn impl_header(tokens: &[TokenTree], at: usize) -> Option<Vec<String>> {
    let is_qualifier = |token: &TokenTree| match token {
        TokenTree::Group(attribute) => attribute.delimiter() == Delimiter::Bracket,
        _ => is_punct(token, '#') || is_punct(token, '!') || is_word(token, "unsafe"),
    };
    let length = tokens[at..].iter().position(ends_item)?;
    let words = tokens[at..at + length].iter().map(ToString::to_string);
    header_before(tokens, at)
        .iter()
        .all(is_qualifier)
        .then(|| words.collect())
}

/// The tokens of the present item that come before a position.
fn header_before(tokens: &[TokenTree], at: usize) -> &[TokenTree] {
    let first = tokens[..at]
        .iter()
        .rposition(ends_item)
        .map_or(0, |last| last + 1);
    &tokens[first..at]
}

fn ends_item(token: &TokenTree) -> bool {
    match token {
        TokenTree::Group(group) => group.delimiter() == Delimiter::Brace,
        _ => is_punct(token, ';'),
    }
}
