//! The user's input without the macro's own attributes. That is a plain `match` or `matches!`,
//! however broken it may be.

use proc_macro2::{Delimiter, Group, TokenStream, TokenTree};

use crate::source::tokens::{is_punct, is_word, unwrapped};

/// Strips the macro's attributes from `input`. Returns `None` for the table form, and for a `match`
/// without a scrutinee or without braces.
pub(super) fn plain(input: TokenStream) -> Option<TokenStream> {
    let mut tokens = without_ours(&unwrapped(input));
    let mut start = 0;
    while attribute_name(&tokens[start..]).is_some() {
        start += 2;
    }
    let mut expression = unwrapped(tokens.drain(start..).collect());
    if expression.last().is_some_and(|last| is_punct(last, ',')) {
        expression.pop();
    }
    if is_word(expression.first()?, "match") {
        let [_, _, .., TokenTree::Group(arms)] = &mut expression[..] else {
            return None;
        };
        *arms = without_weights(arms)?;
    } else {
        matches_input(&expression)?;
    }
    Some(tokens.into_iter().chain(expression).collect())
}

/// The arms of a `match` in their braces, without `#[weight]`.
fn without_weights(arms: &Group) -> Option<Group> {
    let tokens = without_ours(&Vec::from_iter(arms.stream()));
    let mut plain = Group::new(Delimiter::Brace, tokens.into_iter().collect());
    plain.set_span(arms.span());
    (arms.delimiter() == Delimiter::Brace).then_some(plain)
}

/// What stands in the brackets, if the tokens are a call of `matches!`.
pub(super) fn matches_input(tokens: &[TokenTree]) -> Option<&Group> {
    let [path @ .., name, bang, TokenTree::Group(input)] = tokens else {
        return None;
    };
    let is_of_path =
        |token| is_punct(token, ':') || is_word(token, "core") || is_word(token, "std");
    let is_call = is_word(name, "matches") && is_punct(bang, '!');
    (is_call && path.iter().all(is_of_path)).then_some(input)
}

fn without_ours(mut tokens: &[TokenTree]) -> Vec<TokenTree> {
    let mut kept = Vec::with_capacity(tokens.len());
    while let [first, rest @ ..] = tokens {
        let name = attribute_name(tokens);
        if name.is_some_and(|name| is_word(&name, "bcst") || is_word(&name, "weight")) {
            tokens = &rest[1..];
        } else {
            kept.push(first.clone());
            tokens = rest;
        }
    }
    kept
}

/// The first token of the attribute with which `tokens` begin.
fn attribute_name(tokens: &[TokenTree]) -> Option<TokenTree> {
    match tokens {
        [hash, TokenTree::Group(contents), ..] if is_punct(hash, '#') => {
            unwrapped(contents.stream()).into_iter().next()
        }
        _ => None,
    }
}
