//! Finds the calls of `dispatch!` in the text of a Rust file.

use proc_macro2::{Group, TokenStream, TokenTree};

use crate::source::scan::{Surroundings, scan};
use crate::source::tokens::{is_punct, is_word};

/// Limits that keep syn from overflowing the stack. It recurses on nested brackets, and on runs of
/// operators such as `-` and `&`.
const DEEPEST: usize = 500;
const LONGEST_RUN: usize = 20_000;

pub(super) struct Call {
    pub input: Group,
    pub surroundings: Surroundings,
}

pub(super) fn find(text: &str) -> syn::Result<Vec<Call>> {
    let file = text.parse::<TokenStream>().map_err(|error| {
        let message = "this is not Rust: a bracket, quote or comment is not closed";
        syn::Error::new(error.span(), message)
    })?;
    let mut calls = Vec::new();
    scan(file, &mut |tokens, at, surroundings| {
        if at == 0 && !calls.is_empty() {
            refuse_long_runs(tokens)?;
        }
        let TokenTree::Group(group) = &tokens[at] else {
            return Ok(());
        };
        if surroundings.depth > DEEPEST {
            let message = format!("brackets are nested more than {DEEPEST} deep");
            return Err(syn::Error::new(group.span(), message));
        }
        if is_call(&tokens[..at], group) {
            let input = group.clone();
            calls.push(Call {
                input,
                surroundings,
            });
        }
        Ok(())
    })?;
    Ok(calls)
}

fn refuse_long_runs(tokens: &[TokenTree]) -> syn::Result<()> {
    let ends_run = |token: &TokenTree| {
        matches!(token, TokenTree::Literal(_)) || is_punct(token, ',') || is_punct(token, ';')
    };
    let Some(token) = tokens.split(ends_run).find_map(|run| run.get(LONGEST_RUN)) else {
        return Ok(());
    };
    let message = format!(
        "an expression or pattern has more than {LONGEST_RUN} operators in a row; shorten it"
    );
    Err(syn::Error::new(token.span(), message))
}

/// Whether these tokens call bcst's `dispatch!`. Other crates have a macro of that name, so the
/// path must say `bcst`, or the input must have `=>` or `matches!`.
fn is_call(before: &[TokenTree], input: &Group) -> bool {
    let [path @ .., name, bang] = before else {
        return false;
    };
    let is_named = matches!(path, [.., owner, _, _] if is_word(owner, "bcst"));
    let has = |sign| input.to_string().contains(sign);
    is_word(name, "dispatch") && is_punct(bang, '!') && (is_named || has("=>") || has("matches !"))
}
