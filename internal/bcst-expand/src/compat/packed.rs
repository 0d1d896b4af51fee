//! Finds out whether a scrutinee is a field of a packed struct, which cannot be borrowed.
//!
//! ```text
//! #[repr(packed)] struct Header { tag: Option<u32> }
//! match header.tag { Some(1) if check(header) => …, other => … }
//! ```
//!
//! It goes by the names of fields, and sees only the structs in the file of the call.

use proc_macro2::{Delimiter, TokenStream, TokenTree};
use syn::{Fields, Item};

use super::place::PlaceExpression;
use crate::source::tokens::{compact, has_token, is_punct, is_word};
use crate::source::{CallSite, scan_with_positions};

pub(super) fn is_packed_field(scrutinee: &TokenStream, call_site: &CallSite) -> bool {
    let (CallSite::InFile(path, position), Some(place)) =
        (call_site, PlaceExpression::of(scrutinee))
    else {
        return false;
    };
    let text = std::fs::read_to_string(path).unwrap_or_default();
    if place.fields.is_empty() || !text.contains("packed") {
        return false;
    }
    let (mut structs, mut last_impl, mut impl_at_call) = (Vec::new(), Vec::new(), None);
    scan_with_positions(&text, &mut |tokens, at, _, here| {
        if here == Some(*position) {
            impl_at_call = Some(last_impl.clone());
        } else if is_word(&tokens[at], "struct") || is_word(&tokens[at], "union") {
            structs.extend(PackedStruct::at(tokens, at));
        } else if is_word(&tokens[at], "impl") {
            if let Some(words) = impl_header(tokens, at) {
                last_impl = words;
            }
        }
    });
    impl_at_call.is_some_and(|header| structs.iter().any(|it| it.may_hold(&place, &header)))
}

struct PackedStruct {
    name: String,
    fields: Vec<String>,
}

impl PackedStruct {
    /// The struct or union whose keyword is at this position, if it is packed.
    fn at(tokens: &[TokenTree], at: usize) -> Option<Self> {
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

    /// Whether `place` goes through a field with the same name as one of this struct's. For a field of
    /// `self`, the header of the enclosing `impl` must also name this struct.
    fn may_hold(&self, place: &PlaceExpression, impl_header: &[String]) -> bool {
        place.owned_fields().any(|(is_of_self, field)| {
            self.fields.iter().any(|own| own == field)
                && (!is_of_self || impl_header.contains(&self.name))
        })
    }
}

/// The words between the `impl` at this position and its body. `None` if it is part of a type.
fn impl_header(tokens: &[TokenTree], at: usize) -> Option<Vec<String>> {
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

#[cfg(test)]
mod tests {
    use super::{CallSite, is_packed_field};

    #[test]
    fn packed_fields_are_found() {
        let structs = "#[repr(C, packed(2))] /** A */ pub(crate) struct A<T> { pub tag: T }
            struct B { next: u8 } #[repr(packed)] struct C(u8, u32); struct D(u8, u8, u8);";
        for (owner, scrutinee, is_packed) in [
            ("B", "headers[0].tag", true),
            ("B", "self.next", false),
            ("B", "self.header.1", true),
            ("C", "self.1", true),
            ("D", "self.1", false),
        ] {
            let file = tempfile::NamedTempFile::new().unwrap();
            let source =
                format!("{structs} impl {owner} {{ fn f(_: impl Sized) {{\nmatch x {{}} }} }}");
            std::fs::write(&file, source).unwrap();
            let call_site = CallSite::InFile(file.path().into(), (3, 1));
            assert_eq!(
                is_packed_field(&scrutinee.parse().unwrap(), &call_site),
                is_packed,
                "{owner}: {scrutinee}"
            );
        }
    }
}
