//! Finds the guards that only a plan can take.
//!
//! A plan reads the key once, ahead of all guards. That lets a guard do two things that `match`
//! refuses: move a value under `a | b`, and change the scrutinee or what it borrows from. Tokens do
//! not show whether a guard does, so these functions err towards yes.

use proc_macro2::{Delimiter, Ident, TokenStream, TokenTree};
use syn::Pat;

use super::arms::{Match, MatchArm, Role};
use super::outline::outline;
use super::pattern::Alternatives;
use super::tokens::{is_capitalised, is_punct, is_transparent_macro, is_variable};

/// How a `match` that gets no plan is rewritten, so that its guards may still do both.
#[derive(Clone, Copy, PartialEq)]
pub enum Freeing {
    /// The guards run after all patterns have been tested. No pattern binds a name.
    AfterPatterns,
    /// The same, but a second `match` on the scrutinee binds the names.
    MatchingTwice,
    /// Each guard is taken out from under its `|`. It may move, but not change the scrutinee.
    EachOnce,
}

/// Whether some guard may do either.
pub fn has_lax(source: &Match, roles: &[Role]) -> bool {
    let mut arms = source.arms.iter().zip(roles);
    arms.any(|(arm, role)| may_move(arm, role)) || may_change_key(source, roles)
}

/// A rewriting that takes both what a plan takes and what `match` does. It is kept for guards that
/// can reach the key only through a borrow, since plain `match` once served for those.
pub fn freeing_of_keys(source: &Match, roles: &[Role]) -> Option<Freeing> {
    let scrutinee = Mentions::of(&source.scrutinee).variables;
    let guards = source.arms.iter().flat_map(|arm| &arm.guard);
    let mut named = guards.flat_map(|guard| Mentions::of(guard).variables);
    let mut arms = source.arms.iter().zip(roles);
    if arms.clone().any(|(arm, role)| may_move(arm, role))
        || named.any(|it| scrutinee.contains(&it))
    {
        None
    } else if arms.all(|(arm, role)| role.is_bare() || is_constant(arm)) {
        Some(Freeing::AfterPatterns)
    } else if !has_outlines(source) {
        // A plan too leaves such a pattern to rustc, which then lets no guard change the scrutinee.
        Some(Freeing::EachOnce)
    } else {
        (is_variable(source.scrutinee.clone()) || !source.may_borrow())
            .then_some(Freeing::MatchingTwice)
    }
}

/// The same for keys that stay in their wrappers, unless no guard needs it.
pub fn freeing_of_wrapped(source: &Match, roles: &[Role]) -> Option<Freeing> {
    has_lax(source, roles).then(|| {
        if roles.iter().all(Role::is_bare) {
            Freeing::AfterPatterns
        } else if may_change_rest(source, roles) && is_variable(source.scrutinee.clone()) {
            Freeing::MatchingTwice
        } else {
            Freeing::EachOnce
        }
    })
}

/// Whether an arm's pattern is made of constants, and so binds no name that the arm uses.
pub fn is_constant(arm: &MatchArm) -> bool {
    let used = arm.after_pattern(arm.guard.as_ref()).to_string();
    let leaves = arm.parsed.as_ref().and_then(Alternatives::of);
    let is_constant = |leaf: &&Pat| match leaf {
        Pat::Ident(name) => is_capitalised(&name.ident) && !used.contains(&name.ident.to_string()),
        _ => matches!(leaf, Pat::Lit(_) | Pat::Path(_) | Pat::Range(_)),
    };
    leaves.is_some_and(|all| all.bindings.is_none() && all.leaves.iter().all(is_constant))
}

/// Whether each pattern can be tested without binding its names. One that calls a macro cannot.
fn has_outlines(source: &Match) -> bool {
    let mut patterns = source.arms.iter().map(|arm| arm.parsed.as_ref());
    patterns.all(|pattern| pattern.and_then(outline).is_some())
}

pub fn may_move(arm: &MatchArm, role: &Role) -> bool {
    arm.guard.is_some() && role.keys().len() > 1
}

fn may_change_key(source: &Match, roles: &[Role]) -> bool {
    // A variable that the last arm binds outlives every guard, and so does what it borrows.
    // A guard can then change it only by its name.
    let scrutinee = Mentions::of(&source.scrutinee).variables;
    let is_bound_last = is_variable(source.scrutinee.clone())
        && matches!(roles.last(), Some(Role::Name))
        && source.arms.last().is_some_and(|arm| !arm.falls_through());
    source.arms.iter().any(|arm| {
        let Some(guard) = arm.guard.as_ref().map(Mentions::of) else {
            return false;
        };
        let bound = Mentions::of(&arm.pattern).variables;
        // A guard cannot change what its pattern binds. Any other variable may hold the key.
        let may_hold_key = |it| !bound.contains(it) && (!is_bound_last || scrutinee.contains(it));
        let names_other = guard.variables.iter().any(may_hold_key);
        guard.has_brackets && (guard.has_macro || names_other)
    })
}

/// Whether a guard passes on the scrutinee itself, which then only the last arm looks at, to bind it.
/// No `match` that tests the patterns lets such a guard change it.
pub fn may_change_rest(source: &Match, roles: &[Role]) -> bool {
    let scrutinee = Mentions::of(&source.scrutinee).variables;
    let guards = source.arms.iter().flat_map(|arm| &arm.guard);
    matches!(roles, [earlier @ .., Role::Name] if earlier.iter().all(Role::is_bare))
        && guards
            .filter(|guard| may_write(guard))
            .map(Mentions::of)
            .any(|guard| guard.variables.iter().any(|it| scrutinee.contains(it)))
}

/// Whether tokens have an assignment, a `mut`, a macro, or a call that is not known only to read.
fn may_write(tokens: &TokenStream) -> bool {
    const READING: [&str; 9] = [
        "as_ref",
        "as_deref",
        "contains",
        "ends_with",
        "len",
        "starts_with",
        "unwrap",
        "unwrap_or",
        "eq",
    ];
    let tokens = Vec::from_iter(tokens.clone());
    let writes = |at: usize| match (&tokens[..at], &tokens[at], &tokens[at + 1..]) {
        (_, TokenTree::Ident(name), _) if name == "mut" => true,
        (_, TokenTree::Ident(name), [bang, TokenTree::Group(_), ..]) if is_punct(bang, '!') => {
            !is_transparent_macro(name)
        }
        (_, TokenTree::Ident(name), [TokenTree::Group(call), ..]) => {
            let text = name.to_string();
            let is_reading = text.starts_with("is_") || READING.contains(&&*text);
            call.delimiter() == Delimiter::Parenthesis && !is_capitalised(name) && !is_reading
        }
        // A generic call, as in `take::<u8>()`.
        ([.., first, second], TokenTree::Punct(mark), _) if mark.as_char() == '<' => {
            is_punct(first, ':') && is_punct(second, ':')
        }
        // An assignment gives `()`, and so needs a block around it.
        (_, TokenTree::Group(group), _) => {
            group.delimiter() == Delimiter::Brace || may_write(&group.stream())
        }
        _ => false,
    };
    (0..tokens.len()).any(writes)
}

#[derive(Default)]
struct Mentions {
    variables: Vec<Ident>,
    /// A macro may name variables that its call does not show.
    has_macro: bool,
    /// Without brackets, an expression of type `bool` can neither call nor assign.
    has_brackets: bool,
}

impl Mentions {
    fn of(tokens: &TokenStream) -> Self {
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
                // A function.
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
fn is_member(before: &[TokenTree]) -> bool {
    match before {
        [.., first, dot] if is_punct(first, '.') && is_punct(dot, '.') => false,
        _ => before.last().is_some_and(|dot| is_punct(dot, '.')),
    }
}
