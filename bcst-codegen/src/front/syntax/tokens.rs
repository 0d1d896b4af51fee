//! Splitting the macro's input. The user's tokens are passed on as they came,
//! never printed back from a syntax tree.

use proc_macro2::{Delimiter, Ident, Spacing, Span, TokenStream, TokenTree};
use quote::ToTokens;
use syn::parse::ParseStream;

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
    while cursor < input.cursor()
        && let Some((token, rest)) = cursor.token_tree()
    {
        tokens.push(token);
        cursor = rest;
    }
    Ok((parsed, tokens))
}

pub(super) fn is_punct(token: &TokenTree, wanted: char) -> bool {
    matches!(token, TokenTree::Punct(punct) if punct.as_char() == wanted)
}

pub(super) fn is_word(token: &TokenTree, wanted: &str) -> bool {
    matches!(token, TokenTree::Ident(ident) if ident == wanted)
}

pub(super) fn is_fat_arrow(token: &TokenTree, next: Option<&TokenTree>) -> bool {
    matches!(token, TokenTree::Punct(punct) if punct.as_char() == '=' && punct.spacing() == Spacing::Joint)
        && next.is_some_and(|next| is_punct(next, '>'))
}

/// Whether `is_wanted` holds for some token, at any depth of brackets.
pub(super) fn has_token(tokens: TokenStream, is_wanted: fn(&TokenTree) -> bool) -> bool {
    tokens.into_iter().any(|token| match token {
        TokenTree::Group(group) => has_token(group.stream(), is_wanted),
        _ => is_wanted(&token),
    })
}

/// Whether a name is spelled as constants and variants are, and bindings are not.
pub(super) fn is_capitalised(name: &Ident) -> bool {
    let name = name.to_string();
    let letters = name.trim_start_matches("r#").trim_start_matches('_');
    letters.starts_with(char::is_uppercase)
}

/// The contents of the invisible groups in which `macro_rules!` wraps a whole input.
pub(super) fn unwrapped(stream: TokenStream) -> Vec<TokenTree> {
    let tokens: Vec<_> = stream.into_iter().collect();
    match &tokens[..] {
        [TokenTree::Group(group)] if group.delimiter() == Delimiter::None => {
            unwrapped(group.stream())
        }
        _ => tokens,
    }
}

/// A span that points where `span` does, but at which lints keep quiet as at the macro's own.
pub(super) fn quiet(span: Span) -> Span {
    Span::call_site().located_at(span)
}

/// The text of some tokens with no white space between them, which is the same whoever prints them.
pub(super) fn compact(tokens: &impl ToTokens) -> String {
    let text = |token| {
        let TokenTree::Group(group) = token else {
            return token.to_string();
        };
        let inside = compact(&group.stream());
        match group.delimiter() {
            Delimiter::Parenthesis => format!("({inside})"),
            Delimiter::Bracket => format!("[{inside}]"),
            Delimiter::Brace => format!("{{{inside}}}"),
            Delimiter::None => inside,
        }
    };
    tokens.to_token_stream().into_iter().map(text).collect()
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

    /// The value of `result`, with its error noted.
    pub fn keep<T>(&mut self, result: syn::Result<T>) -> Option<T> {
        result.map_err(|error| self.push(error)).ok()
    }

    /// Fails with the errors so far, if there are any.
    pub fn check(&mut self) -> syn::Result<()> {
        self.0.take().map_or(Ok(()), Err)
    }
}
