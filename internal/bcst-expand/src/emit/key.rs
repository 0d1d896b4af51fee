//! The statements that read the key from the scrutinee, ahead of a plan.
//!
//! For a table of `char`s, that is `let &__key: &char = __scrutinee;`.

use bcst_files::Int;
use proc_macro2::{Span, TokenStream};
use quote::quote;

use super::literals::{integer, primitive};
use super::names::Names;
use crate::model::{IntType, KeyType, Map, Pattern, Place, Table};

/// Binds [`Names::key`] to the plain value behind `reference`, however many references deep.
pub fn bind(
    table: &Table,
    reference: &TokenStream,
    span_of: &dyn Fn(Place) -> Span,
    names: &Names,
) -> TokenStream {
    let deref_key = deref_key(table.key_type, reference, names);
    let fits = assert_keys_fit(table, span_of, names);
    quote!(#deref_key #fits)
}

fn deref_key(key_type: KeyType, reference: &TokenStream, names: &Names) -> TokenStream {
    let key = names.key();
    match key_type {
        // In an array, `&0` makes rustc coerce the second element to a single reference to an integer.
        KeyType::Int(None) => quote!(let #key = *[&0, #reference][1];),
        KeyType::Int(Some(_)) | KeyType::Char => {
            let name = primitive(key_type.name());
            quote!(let &#key: &#name = #reference;)
        }
        KeyType::Str => quote!(let #key = ::core::primitive::str::as_bytes(#reference);),
        // Not a method call, which a trait of the user's could take over.
        KeyType::Bytes => quote!(let #key: &[::core::primitive::u8] = #reference;),
    }
}

/// A statement that fails to compile if a key is out of range for the scrutinee's type. It is needed
/// where only rustc knows that type's width.
///
/// The lint `overflowing_literals` is not enough: the user can allow it, and the literal then wraps
/// without the plan knowing. A range pattern that crosses the type's limit, such as `255..=256` for
/// `u8`, is always an error.
fn assert_keys_fit(table: &Table, span_of: &dyn Fn(Place) -> Span, names: &Names) -> TokenStream {
    let floor = match table.key_type {
        KeyType::Int(None) => Int::ZERO,
        KeyType::Int(_) if table.key_type.name().ends_with("size") => Int::from(u8::MAX),
        _ => return TokenStream::new(),
    };
    let ends = table.patterns().flat_map(|(place, pattern)| match pattern {
        Pattern::Range(from, to) => [from.zip(Some(place)), to.zip(Some(place))],
        Pattern::Bytes(_) => [None, None],
    });
    let ends: Vec<_> = ends.flatten().collect();
    let spell = |value, place| {
        let tokens = integer(value).into_iter().map(|mut token| {
            token.set_span(span_of(place));
            token
        });
        tokens.collect::<TokenStream>()
    };
    let mut steps = Map::default();
    if let Some((_, place)) = ends.iter().find(|(key, _)| key.is_negative()) {
        steps.entry(Int::ZERO, spell(Int::from(-1), *place));
    }
    for (least, greatest) in IntType::all().map(IntType::bounds) {
        let above = ends
            .iter()
            .find(|(key, _)| floor < greatest && greatest < *key);
        if let Some(((_, place), next)) = above.zip(greatest.next()) {
            let (last, next) = (integer(greatest), spell(next, *place));
            steps.entry(greatest, quote!(#last..=#next));
        }
        let below = ends
            .iter()
            .find(|(key, _)| least.is_negative() && *key < least);
        if let Some(((_, place), previous)) = below.zip(least.previous()) {
            let (previous, first) = (spell(previous, *place), integer(least));
            steps.entry(least, quote!(#previous..=#first));
        }
    }
    let (key, steps) = (names.key(), steps.into_entries());
    if steps.is_empty() {
        return TokenStream::new();
    }
    let steps = steps.iter().map(|(_, step)| step);
    quote!(let (#(#steps)|* | _) = #key;)
}
