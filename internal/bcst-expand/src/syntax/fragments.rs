//! Keeps the fragments of `macro_rules!` in one piece.
//!
//! A fragment such as `$sum:expr` arrives in an invisible group (`Delimiter::None`). rustc ignores that
//! group once a procedural macro has taken it from a stream and written it back, so `$sum * 2` would
//! multiply only the last term. Groups inside brackets pass through untouched, and keep their meaning.

use proc_macro2::{Delimiter, Group, Span, TokenStream, TokenTree};
use quote::quote_spanned;
use syn::parse::Parser;
use syn::{Expr, Pat, UnOp};

use crate::source::tokens::{is_punct, quiet, unwrapped};

/// Makes visible the invisible groups among `tokens`, where their grouping matters.
pub(super) fn regroup(tokens: &[TokenTree]) -> TokenStream {
    let regrouped = tokens.iter().enumerate().map(|(at, token)| match token {
        TokenTree::Group(group) if group.delimiter() == Delimiter::None => {
            if needs_parentheses(group.stream(), &tokens[at + 1..]) {
                parenthesised(group.stream(), group.span())
            } else {
                with_turbofish(group).unwrap_or_else(|| token.clone())
            }
        }
        _ => token.clone(),
    });
    regrouped.collect()
}

/// Like [`regroup`], for a pattern. It also goes inside brackets, since syn parses those and
/// ignores invisible groups.
pub(super) fn regroup_pattern(tokens: &[TokenTree]) -> TokenStream {
    let pattern = regroup(tokens);
    regroup_within(pattern.clone()).unwrap_or(pattern)
}

/// Parenthesises the fragments in `pattern` that need it, at any depth. `None` if none does.
fn regroup_within(pattern: TokenStream) -> Option<TokenStream> {
    let mut tokens: Vec<_> = pattern.into_iter().collect();
    let mut is_changed = false;
    for at in 0..tokens.len() {
        let follows = |wanted| at > 0 && is_punct(&tokens[at - 1], wanted);
        // The input of a macro or an attribute is no pattern.
        let (TokenTree::Group(group), false) = (&tokens[at], follows('!') || follows('#')) else {
            continue;
        };
        let changed = regroup_within(group.stream());
        let inner = changed.clone().unwrap_or_else(|| group.stream());
        let needs_parentheses = || match Pat::parse_multi_with_leading_vert.parse2(inner.clone()) {
            Ok(Pat::Or(_)) => true,
            Ok(Pat::Range(_)) => follows('&'),
            Ok(Pat::Ident(name)) => follows('&') && name.mutability.is_some(),
            _ => false,
        };
        tokens[at] = if group.delimiter() == Delimiter::None && needs_parentheses() {
            parenthesised(inner, group.span())
        } else if changed.is_some() {
            delimited(group.delimiter(), inner, group.span())
        } else {
            continue;
        };
        is_changed = true;
    }
    is_changed.then(|| tokens.into_iter().collect())
}

/// Whether a fragment needs parentheses, as `a + b` does before `* 2`. `rest` are the tokens after
/// it.
fn needs_parentheses(fragment: TokenStream, rest: &[TokenTree]) -> bool {
    match syn::parse2(fragment.clone()) {
        // A negative number may end a range pattern, where parentheses cannot stand.
        Ok(Expr::Unary(unary))
            if matches!((&unary.op, &*unary.expr), (UnOp::Neg(_), Expr::Lit(_))) =>
        {
            matches!(rest, [dot, TokenTree::Ident(_), ..] if is_punct(dot, '.'))
        }
        // A block may follow `else`, where parentheses are not allowed.
        Ok(expression) if is_block(&expression) => false,
        // In `x as $int << 8`, the `<` would open the type's arguments.
        Ok(expression) => {
            !is_atom(&expression) || rest.first().is_some_and(|next| is_punct(next, '<'))
        }
        // Such as the pattern `n @ 1 | n @ 2`, or the type `dyn Debug + Send`.
        Err(_) => unwrapped(fragment.clone()).iter().any(|token| {
            is_punct(token, '|')
                || (is_punct(token, '+') && syn::parse2::<syn::Path>(fragment.clone()).is_err())
        }),
    }
}

fn is_block(expression: &Expr) -> bool {
    match expression {
        Expr::Group(group) => is_block(&group.expr),
        _ => matches!(expression, Expr::Block(_)),
    }
}

fn is_atom(expression: &Expr) -> bool {
    match expression {
        Expr::Group(group) => is_atom(&group.expr),
        Expr::Path(_) | Expr::Lit(_) | Expr::Infer(_) => true,
        Expr::Tuple(_) | Expr::Array(_) | Expr::Paren(_) | Expr::Macro(_) => true,
        _ => false,
    }
}

/// A path such as `Vec<u8>::new`, spelled so that it may stand in an expression or a pattern.
fn with_turbofish(fragment: &Group) -> Option<TokenTree> {
    let tokens = unwrapped(fragment.stream());
    tokens.iter().find(|token| is_punct(token, '<'))?;
    syn::parse2::<syn::Path>(fragment.stream()).ok()?;
    let (mut path, mut depth) = (TokenStream::from_iter(tokens.first().cloned()), 0);
    for (before, token) in tokens.iter().zip(&tokens[1..]) {
        if is_punct(token, '<') {
            if depth == 0 && matches!(before, TokenTree::Ident(_)) {
                path.extend(quote_spanned!(token.span()=> ::));
            }
            depth += 1;
        } else if is_punct(token, '>') && !is_punct(before, '-') {
            depth -= 1;
        }
        path.extend([token.clone()]);
    }
    Some(delimited(Delimiter::None, path, fragment.span()))
}

fn parenthesised(tokens: TokenStream, span: Span) -> TokenTree {
    delimited(Delimiter::Parenthesis, tokens, quiet(span))
}

fn delimited(delimiter: Delimiter, tokens: TokenStream, span: Span) -> TokenTree {
    let mut group = Group::new(delimiter, tokens);
    group.set_span(span);
    group.into()
}
