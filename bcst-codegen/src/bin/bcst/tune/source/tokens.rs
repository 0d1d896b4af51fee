//! Small questions about tokens.

use std::collections::BTreeSet;
use std::ops::Range;

use proc_macro2::{Delimiter, Group, TokenTree};

/// All the names and keywords, at any depth.
pub fn words(tokens: &[TokenTree]) -> BTreeSet<String> {
    let (mut words, mut waiting) = (BTreeSet::new(), tokens.to_vec());
    while let Some(token) = waiting.pop() {
        match token {
            TokenTree::Ident(word) => drop(words.insert(word.to_string())),
            TokenTree::Group(group) => waiting.extend(group.stream()),
            _ => {}
        }
    }
    words
}

/// Whether the token is this word or this mark.
pub fn is(token: &TokenTree, text: &str) -> bool {
    match token {
        TokenTree::Ident(word) => word == text,
        TokenTree::Punct(mark) => text.chars().eq([mark.as_char()]),
        _ => false,
    }
}

pub fn has_arrow(tokens: &[TokenTree]) -> bool {
    tokens
        .windows(2)
        .any(|pair| is(&pair[0], "=") && is(&pair[1], ">"))
}

pub fn braces(token: &TokenTree) -> Option<&Group> {
    match token {
        TokenTree::Group(group) if group.delimiter() == Delimiter::Brace => Some(group),
        _ => None,
    }
}

pub fn range_of(token: &TokenTree) -> Range<usize> {
    token.span().byte_range()
}
