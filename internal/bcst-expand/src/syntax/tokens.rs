//! Splitting the macro's input. The user's tokens are passed on as they came,
//! never printed back from a syntax tree.

use proc_macro2::{Span, TokenTree};
use syn::parse::ParseStream;

pub(super) use crate::source::tokens::{compact, is_punct, unwrapped};

/// Takes token trees up to the first place at which `stop` holds.
pub(super) fn take_until(
    input: ParseStream<'_>,
    stop: impl Fn(&TokenTree, Option<&TokenTree>) -> bool,
) -> syn::Result<Vec<TokenTree>> {
    input.step(|cursor| {
        let (mut tokens, mut rest) = (Vec::new(), *cursor);
        while let Some((token, after)) = rest.token_tree() {
            let next = after.token_tree().map(|(next, _)| next);
            if stop(&token, next.as_ref()) {
                break;
            }
            tokens.push(token);
            rest = after;
        }
        Ok((tokens, rest))
    })
}

/// Runs `parse`, and gives the tokens that it took along with its result.
pub(super) fn capture<T>(
    input: ParseStream<'_>,
    parse: impl FnOnce(ParseStream<'_>) -> syn::Result<T>,
) -> syn::Result<(T, Vec<TokenTree>)> {
    let mut cursor = input.cursor();
    let parsed = parse(input)?;
    let mut tokens = Vec::new();
    while let Some((token, rest)) = cursor.token_tree().filter(|_| cursor < input.cursor()) {
        tokens.push(token);
        cursor = rest;
    }
    Ok((parsed, tokens))
}

/// Gathers errors, so that all are reported at once.
#[derive(Default)]
pub(super) struct Errors(Option<syn::Error>);

impl Errors {
    pub fn push(&mut self, error: syn::Error) {
        match &mut self.0 {
            Some(first) => first.combine(error),
            None => self.0 = Some(error),
        }
    }

    pub fn add(&mut self, span: Span, message: impl std::fmt::Display) {
        self.push(syn::Error::new(span, message));
    }

    /// Returns the `Ok` value of `result`, or stores its error and returns `None`.
    pub fn keep<T>(&mut self, result: syn::Result<T>) -> Option<T> {
        result.map_err(|error| self.push(error)).ok()
    }

    /// Fails with the errors so far, if there are any.
    pub fn check(&mut self) -> syn::Result<()> {
        self.0.take().map_or(Ok(()), Err)
    }
}
