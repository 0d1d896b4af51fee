//! Compares wrapped `str` keys as bytes, since a `match` on a `str` is no constant expression.
//!
//! For the keys `Some("a" | "b")` and `Some("c")`, one arm that is never taken sets their [flags](Flags):
//!
//! ```text
//! Some(&ref __key) if {
//!     match __key.as_bytes() { b"a" | b"b" => __matched_0 = 1, b"c" => __matched_0 = 2, _ => {} };
//!     false
//! } => loop {},
//! ```
//!
//! `&ref` borrows the text and not the scrutinee, just as the literal would. Under a reference, only
//! edition 2021 takes that pattern, and the macro's tokens are of that edition.

use proc_macro2::{Group, Literal, TokenStream, TokenTree};
use quote::{quote, quote_spanned};

use super::flags::Flags;
use crate::emit::Names;
use crate::emit::primitive;
use crate::model::{Pattern, PerArm};
use crate::source::tokens::{is_punct, quiet};
use crate::source::{KeyPattern, Role};

/// A `match` arm that is never taken. Its guard sets the flags for all the user's arms that have keys.
pub(super) fn testing_arm(
    roles: &PerArm<Role>,
    flags: &mut Flags<'_>,
    names: &Names,
) -> TokenStream {
    let (mut tests, mut first) = (TokenStream::new(), None);
    for (id, role) in roles.entries() {
        if let Role::Keyed { keys, bare, .. } = role {
            first.get_or_insert((bare, quiet(keys[0].span)));
            let keys = keys.iter().filter_map(as_bytes);
            tests.extend(flags.test(id, &quote!(#(#keys)|*)));
        }
    }
    let Some((bare, span)) = first else {
        return TokenStream::new();
    };
    let (mut key, str) = (names.key(), primitive("str"));
    key.set_span(span);
    let pattern = with_key(bare.clone(), &quote_spanned!(span=> &ref #key));
    // Requires the key to be exactly a `&str`. Behind a second reference, a `&String` is not coerced to
    // `&str`, so rustc rejects it just as it would in a plain `match`.
    let exact = quote_spanned!(span=> let &#key: &&#str = &#key;);
    let after = flags.after_tests();
    quote!(#pattern if { #exact match #key.as_bytes() { #tests _ => {} }; #after false } => loop {},)
}

/// A pattern for any key, such as `Some(_)`. It has the span of the arm's first key, so that rustc
/// still reports the arm if it is unreachable.
pub(super) fn any_key(role: &Role) -> TokenStream {
    let span = role.keys()[0].span;
    let wrappers = role.wrappers().iter();
    wrappers.rfold(quote_spanned!(span=> _), |field, wrapper| {
        wrapper.around_at(&field, span)
    })
}

fn as_bytes(key: &KeyPattern) -> Option<Literal> {
    let Pattern::Bytes(bytes) = &key.pattern else {
        return None;
    };
    let mut literal = Literal::byte_string(bytes);
    literal.set_span(key.span);
    Some(literal)
}

/// The first alternative of a pattern without bindings, with `key` in place of its string.
fn with_key(pattern: TokenStream, key: &TokenStream) -> TokenStream {
    let is_bar = |token: &TokenTree| is_punct(token, '|');
    let tokens = pattern.into_iter().skip_while(is_bar);
    let replace = |token| match token {
        TokenTree::Group(group) => {
            TokenTree::from(Group::new(group.delimiter(), with_key(group.stream(), key))).into()
        }
        TokenTree::Literal(literal) if literal.to_string().starts_with(['"', 'r']) => key.clone(),
        _ => TokenStream::from(token),
    };
    tokens
        .take_while(|token| !is_bar(token))
        .map(replace)
        .collect()
}
