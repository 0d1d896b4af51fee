//! Splits a `match` into its scrutinee and arms.

use proc_macro2::{Delimiter, Group, Ident, Span, TokenTree};
use quote::quote;
use syn::parse::discouraged::Speculative;
use syn::parse::{Parse, ParseStream, Parser};
use syn::{Attribute, Expr, Pat, Token};

use crate::source::tokens::{is_fat_arrow, is_punct, is_word, quiet};
use crate::source::value::BodyInfo;
use crate::source::{Match, MatchArm};
use crate::syntax::fragments::{regroup, regroup_pattern};
use crate::syntax::head::take_weight;
use crate::syntax::tokens::{Errors, capture, take_until};

/// Parses `match value { … }`. The first of `tokens` is the keyword `match`.
pub(in crate::syntax) fn parse(
    mut attributes: Vec<Attribute>,
    tokens: &[TokenTree],
    errors: &mut Errors,
) -> syn::Result<Match> {
    let tokens = match tokens {
        [tokens @ .., comma] if is_punct(comma, ',') => tokens,
        _ => tokens,
    };
    let (keyword, scrutinee, block) = match tokens {
        [keyword, scrutinee @ .., TokenTree::Group(block)]
            if block.delimiter() == Delimiter::Brace && !scrutinee.is_empty() =>
        {
            (keyword, scrutinee, block)
        }
        _ => {
            let message = "expected one `match value { … }`, with nothing after it";
            return Err(syn::Error::new(tokens[tokens.len() - 1].span(), message));
        }
    };
    let arms = |input: ParseStream<'_>| {
        for mut inner in input.call(Attribute::parse_inner)? {
            inner.style = syn::AttrStyle::Outer;
            attributes.push(inner);
        }
        let mut arms = Vec::new();
        while !input.is_empty() {
            arms.push(parse_arm(input, block.span_close(), errors)?);
        }
        Ok(arms)
    };
    Ok(Match {
        arms: arms.parse2(block.stream())?.into(),
        attributes,
        keyword: keyword.clone(),
        scrutinee: regroup(scrutinee),
        braces: block.span(),
    })
}

/// Reads `matches!(value, pattern if guard)` as the `match` of two arms that it stands for.
pub(in crate::syntax) fn parse_matches(
    attributes: Vec<Attribute>,
    name: &TokenTree,
    input: &Group,
) -> syn::Result<Match> {
    let parts = |input: ParseStream<'_>| {
        let (_, value) = capture(input, Expr::parse)?;
        input.parse::<Token![,]>()?;
        let (_, pattern) = capture(input, Pat::parse_multi_with_leading_vert)?;
        let guard = input
            .parse::<Option<Token![if]>>()?
            .map(|_| capture(input, Expr::parse));
        let guard = guard.transpose()?.map(|(_, guard)| regroup(&guard));
        input.parse::<Option<Token![,]>>()?;
        Ok((regroup(&value), regroup_pattern(&pattern), guard))
    };
    let (value, pattern, guard) = parts.parse2(input.stream())?;
    let arm = |pattern, guard, result| {
        MatchArm::new(
            Vec::new(),
            None,
            pattern,
            guard,
            (result, BodyInfo::LITERAL),
        )
    };
    Ok(Match {
        attributes,
        keyword: Ident::new("match", quiet(name.span())).into(),
        // Without parentheses, the braces of a struct would be taken for those of the arms.
        scrutinee: quote!((#value)),
        arms: vec![
            arm(pattern, guard, quote!(true)),
            arm(quote!(_), None, quote!(false)),
        ]
        .into(),
        braces: Span::call_site(),
    })
}

fn parse_arm(input: ParseStream<'_>, close: Span, errors: &mut Errors) -> syn::Result<MatchArm> {
    let mut attributes = input.call(Attribute::parse_outer)?;
    let weight = take_weight(&mut attributes, errors);
    let pattern = take_until(input, |token, next| {
        is_word(token, "if") || is_fat_arrow(token, next)
    })?;
    if pattern.is_empty() {
        return Err(input.error("expected a pattern"));
    }
    let guard = match input.parse::<Option<Token![if]>>()? {
        Some(_) => Some(regroup(&take_until(input, is_fat_arrow)?)),
        None => None,
    };
    let arrow = input.parse::<Token![=>]>()?;
    let (body_info, body) = capture(input, parse_body)?;
    let comma = input.parse::<Option<Token![,]>>()?;
    let (pattern, body) = (regroup_pattern(&pattern), regroup(&body));
    Ok(MatchArm {
        arrow: arrow.spans[0],
        end: comma.map_or(close, |comma| comma.span),
        ..MatchArm::new(attributes, weight, pattern, guard, (body, body_info))
    })
}

/// Passes over an arm's body.
fn parse_body(input: ParseStream<'_>) -> syn::Result<BodyInfo> {
    // A block is left unread: that is quicker, and its mistakes are rustc's to report.
    if let Some((TokenTree::Group(block), rest)) = input.cursor().token_tree() {
        let next = rest.token_tree();
        let goes_on = next.is_some_and(|(next, _)| is_punct(&next, '.') || is_punct(&next, '?'));
        if block.delimiter() == Delimiter::Brace && !goes_on {
            return input.parse::<Group>().map(|_| BodyInfo::BLOCK);
        }
    }
    let ahead = input.fork();
    let body = match Expr::parse_with_earlier_boundary_rule(&ahead) {
        Ok(body) => body,
        // rustc accepts more than syn does, such as `dyn` as a name in edition 2015, or the fragment
        // `Vec<u8>::new` as an expression. So try to skip the body without parsing it.
        Err(error) => {
            return skip_body(input)
                .map(|()| BodyInfo::UNKNOWN)
                .map_err(|_| error);
        }
    };
    input.advance_to(&ahead);
    if !input.is_empty() && !input.peek(Token![,]) && !ends_in_block(&body) {
        return Err(input.error("expected `,` after the arm"));
    }
    Ok(BodyInfo::of(&body))
}

/// Goes on to the comma before the next arm, or to the end.
fn skip_body(input: ParseStream<'_>) -> syn::Result<()> {
    loop {
        let skipped = take_until(input, |token, next| {
            is_punct(token, ',') || is_fat_arrow(token, next)
        })?;
        if skipped.is_empty() {
            return Err(input.error("expected an expression"));
        }
        if input.is_empty() {
            return Ok(());
        }
        let ahead = input.fork();
        ahead.parse::<Token![,]>()?;
        if ahead.is_empty() || starts_arm(&ahead) {
            return Ok(());
        }
        input.advance_to(&ahead);
    }
}

fn starts_arm(input: ParseStream<'_>) -> bool {
    let ahead = input.fork();
    ahead.peek(Token![#])
        || (Pat::parse_multi_with_leading_vert(&ahead).is_ok()
            && (ahead.peek(Token![if]) || ahead.peek(Token![=>])))
}

fn ends_in_block(body: &Expr) -> bool {
    match body {
        Expr::Group(group) => ends_in_block(&group.expr),
        Expr::If(_) | Expr::Match(_) | Expr::Block(_) | Expr::Unsafe(_) | Expr::Const(_) => true,
        Expr::While(_) | Expr::Loop(_) | Expr::ForLoop(_) | Expr::TryBlock(_) => true,
        _ => false,
    }
}
