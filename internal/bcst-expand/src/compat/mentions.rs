//! The variables that an expression names.

use proc_macro2::{Delimiter, Ident, TokenStream, TokenTree};

use crate::source::tokens::{is_capitalised, is_punct, is_transparent_macro};

#[derive(Default)]
pub(super) struct Mentions {
    pub variables: Vec<Ident>,
    /// A macro may name variables that its call does not show.
    pub has_macro: bool,
    /// Whether there are brackets of any kind. Without them, an expression of type `bool` can neither
    /// call a function nor assign.
    pub has_brackets: bool,
}

impl Mentions {
    pub fn of(tokens: &TokenStream) -> Self {
        let mut mentions = Self::default();
        mentions.add(tokens.clone());
        mentions
    }

    fn add(&mut self, tokens: TokenStream) {
        let tokens = Vec::from_iter(tokens);
        for (at, token) in tokens.iter().enumerate() {
            match (token, &tokens[at + 1..]) {
                (TokenTree::Group(group), _) => {
                    self.has_brackets = true;
                    self.add(group.stream());
                }
                (TokenTree::Ident(name), [bang, TokenTree::Group(_), ..])
                    if is_punct(bang, '!') =>
                {
                    self.has_macro |= !is_transparent_macro(name);
                }
                // The name of a called function is not a variable.
                (TokenTree::Ident(_), [TokenTree::Group(call), ..])
                    if call.delimiter() == Delimiter::Parenthesis => {}
                (TokenTree::Ident(name), _)
                    if !is_capitalised(name) && !is_member(&tokens[..at]) =>
                {
                    self.variables.push(name.clone());
                }
                _ => {}
            }
        }
    }
}

/// Whether the name after these tokens is that of a field or a method.
pub(super) fn is_member(before: &[TokenTree]) -> bool {
    match before {
        [.., first, dot] if is_punct(first, '.') && is_punct(dot, '.') => false,
        _ => before.last().is_some_and(|dot| is_punct(dot, '.')),
    }
}
