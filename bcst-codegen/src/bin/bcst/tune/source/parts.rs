//! Finds the parts of one site among its tokens.

use std::ops::Range;

use proc_macro2::{Group, TokenTree};

use super::site::{Form, Setting};
use super::tokens::{braces, has_arrow, is, range_of};

/// How many patterns a `$(…)*` in a macro is taken to stand for.
const PATTERNS_IN_A_REPETITION: usize = 32;

/// The `match` or `matches!` whose keyword is at `at`, with its range and the group of its arms.
pub fn plain_site(tokens: &[TokenTree], at: usize) -> Option<(Form, Range<usize>, &Group)> {
    let (form, first, arms) = match &tokens[at..] {
        _ if at > 0 && is(&tokens[at - 1], "$") => return None,
        [word, rest @ ..] if is(word, "match") => {
            (Form::Match, lints_start(tokens, at), arms_in(rest)?)
        }
        [word, bang, TokenTree::Group(arms), ..] if is(word, "matches") && is(bang, "!") => {
            (Form::Matches, path_start(tokens, at), arms)
        }
        _ => return None,
    };
    Some((
        form,
        range_of(&tokens[first]).start..arms.span().byte_range().end,
        arms,
    ))
}

/// Finds the arms in what follows a `match`. The scrutinee may have braces too, as in
/// `match unsafe { *p } { … }` and `match match a { … } { … }`.
fn arms_in(tokens: &[TokenTree]) -> Option<&Group> {
    let (mut inner_matches, mut blocks_due) = (0, 0);
    for (at, token) in tokens
        .iter()
        .enumerate()
        .take_while(|(_, token)| !is(token, ";"))
    {
        inner_matches += usize::from(is(token, "match"));
        blocks_due += usize::from(
            ["if", "unsafe", "const", "loop"]
                .iter()
                .any(|word| is(token, word)),
        );
        let Some(group) = braces(token).filter(|_| at > 0 && !is(&tokens[at - 1], "!")) else {
            continue;
        };
        let arms = Vec::from_iter(group.stream());
        // In a macro, the arms may all be in a `$(…)*`.
        let may_be_arms =
            has_arrow(&arms) || (blocks_due == 0 && arms.iter().any(|token| is(token, "$")));
        match (may_be_arms, inner_matches) {
            (true, 0) => return Some(group),
            (true, _) => inner_matches -= 1,
            (false, _) if arms.is_empty() => return None,
            (false, _) => blocks_due = blocks_due.saturating_sub(1),
        }
    }
    None
}

/// Where the attributes such as `#[allow(…)]` before `at` begin. They must stay on the `match`,
/// since rustc ignores them on a call of a macro.
fn lints_start(tokens: &[TokenTree], mut at: usize) -> usize {
    while let [.., hash, TokenTree::Group(attribute)] = &tokens[..at]
        && is(hash, "#")
        && let Some(name) = attribute.stream().into_iter().next()
        && ["allow", "expect", "warn", "deny", "forbid"]
            .iter()
            .any(|word| is(&name, word))
    {
        at -= 2;
    }
    at
}

/// Where the path begins whose last name is at `at`.
pub fn path_start(tokens: &[TokenTree], mut at: usize) -> usize {
    while let [before @ .., TokenTree::Punct(first), second] = &tokens[..at]
        && first.as_char() == ':'
        && first.spacing() == proc_macro2::Spacing::Joint
        && is(second, ":")
    {
        // A keyword, as in `if ::core::matches!(…)`, does not touch the colons.
        let touches = |name: &TokenTree| range_of(name).end == first.span().byte_range().start;
        let has_name = matches!(before.last(), Some(name @ TokenTree::Ident(_)) if touches(name));
        at -= 2 + usize::from(has_name);
    }
    at
}

/// The options in the `#[bcst(…)]` attributes with which `tokens` begin.
pub fn settings(tokens: &[TokenTree]) -> Vec<Setting> {
    let mut settings = Vec::new();
    for pair in tokens.chunks(2).take_while(|pair| is(&pair[0], "#")) {
        if let [_, TokenTree::Group(attribute)] = pair
            && let [name, TokenTree::Group(list)] = &Vec::from_iter(attribute.stream())[..]
            && is(name, "bcst")
        {
            settings.extend(Setting::list(list.stream()));
        }
    }
    settings
}

/// About how many patterns these arms have. It is at least 2.
pub fn patterns(arms: &Group) -> usize {
    let tokens = Vec::from_iter(arms.stream());
    let patterns_at = |pair: &[TokenTree]| match pair {
        [dollar, TokenTree::Group(_)] if is(dollar, "$") => PATTERNS_IN_A_REPETITION,
        _ => usize::from(has_arrow(pair) || is(&pair[0], "|")),
    };
    tokens.windows(2).map(patterns_at).sum::<usize>().max(2)
}
