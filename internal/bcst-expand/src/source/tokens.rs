//! Predicates and helpers for tokens.

use proc_macro2::{Delimiter, Ident, Spacing, Span, TokenStream, TokenTree};
use quote::ToTokens;

pub fn is_punct(token: &TokenTree, wanted: char) -> bool {
    matches!(token, TokenTree::Punct(punct) if punct.as_char() == wanted)
}

pub fn is_word(token: &TokenTree, wanted: &str) -> bool {
    matches!(token, TokenTree::Ident(ident) if ident == wanted)
}

pub fn is_fat_arrow(token: &TokenTree, next: Option<&TokenTree>) -> bool {
    matches!(token, TokenTree::Punct(punct) if punct.as_char() == '=' && punct.spacing() == Spacing::Joint)
        && next.is_some_and(|next| is_punct(next, '>'))
}

/// Whether `is_wanted` holds for some token, at any depth of brackets.
pub fn has_token(tokens: TokenStream, is_wanted: impl Fn(&TokenTree) -> bool + Copy) -> bool {
    tokens.into_iter().any(|token| match token {
        TokenTree::Group(group) => has_token(group.stream(), is_wanted),
        _ => is_wanted(&token),
    })
}

/// Whether a name is spelled as constants and variants are, and bindings are not.
pub fn is_capitalised(name: &Ident) -> bool {
    let name = name.to_string();
    let letters = name.trim_start_matches("r#").trim_start_matches('_');
    letters.starts_with(char::is_uppercase)
}

/// Whether an expression is only the name of a variable.
pub fn is_variable(expression: TokenStream) -> bool {
    match &expression.into_iter().collect::<Vec<_>>()[..] {
        [TokenTree::Ident(name)] => !is_capitalised(name),
        // `{ x }` and `[x]` make a new value.
        [TokenTree::Group(group)] => {
            matches!(group.delimiter(), Delimiter::None | Delimiter::Parenthesis)
                && is_variable(group.stream())
        }
        _ => false,
    }
}

/// Whether `name!(…)` is a well-known macro that does not move its input to another context, names no
/// other variable, and evaluates to a value rather than a place. The list has keywords too, since
/// `if !(…)` looks like a macro call.
pub fn is_transparent_macro(name: &Ident) -> bool {
    const NAMES: &str = "assert assert_eq assert_ne cfg dbg debug_assert debug_assert_eq \
        debug_assert_ne dispatch eprint eprintln format matches panic print println todo \
        unimplemented unreachable vec write writeln if while return";
    NAMES.split(' ').any(|known| name == known)
}

/// The contents of the invisible groups in which `macro_rules!` wraps a whole input.
pub fn unwrapped(stream: TokenStream) -> Vec<TokenTree> {
    let tokens: Vec<_> = stream.into_iter().collect();
    match &tokens[..] {
        [TokenTree::Group(group)] if group.delimiter() == Delimiter::None => {
            unwrapped(group.stream())
        }
        _ => tokens,
    }
}

/// A span that points where `span` does, but counts as the macro's own, so that lints do not fire
/// on it.
pub fn quiet(span: Span) -> Span {
    Span::call_site().located_at(span)
}

/// The text of some tokens with no white space between them, which is the same whoever prints them.
pub fn compact(tokens: &impl ToTokens) -> String {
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
