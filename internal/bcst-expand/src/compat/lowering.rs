//! Chooses how to write a `match` that gets no plan, but has [guards that need one](super::guard).
//!
//! The aim is to take both what a plan takes and what `match` does. That cannot always be had:
//!
//! ```text
//! match self.next { Some(1) if self.step() => one(), other => rest(other) }
//! ```
//!
//! If `step` changes `next`, the patterns must be tested outside this `match`, on a reference or on
//! a second `self.next`. But `next` may be a packed field, which has no reference, or lie behind a
//! `Deref` that must run only once. The tokens are the same in all three cases.

use proc_macro2::{TokenStream, TokenTree};
use syn::Pat;

use super::guards::{any_needs_lowering, may_move};
use super::mentions::Mentions;
use super::place::{Access, PlaceExpression};
use crate::source::tokens::{has_token, is_capitalised, is_punct, is_variable, is_word};
use crate::source::{Alternatives, Match, MatchArm, Role, outline};

/// How a `match` that gets no plan is rewritten, so that its guards may still move a value under
/// `a | b`, and change the scrutinee.
#[derive(Clone, Copy, PartialEq)]
pub enum Lowering {
    /// The guards run after all patterns have been tested. No pattern binds a name.
    AfterPatterns,
    /// The same, but a second `match` on the scrutinee, or on a copy of it, binds the names.
    MatchingTwice,
    /// The same for a scrutinee that can be neither named twice nor copied: the patterns are tested
    /// through a reference. That alone refuses some of what `match` takes, such as a packed field.
    Borrowing,
    /// Each guard is taken out from under its `|`. It may move, but not change the scrutinee.
    EachOnce,
}

/// The freeing for keys without wrappers. `None` where a guard moves or names the scrutinee: such a
/// `match` has a plan in every release.
pub fn for_bare_keys(source: &Match, roles: &[Role]) -> Option<Lowering> {
    let scrutinee = Mentions::of(&source.scrutinee).variables;
    let guards = source.arms.iter().flat_map(|arm| &arm.guard);
    let mut named = guards.flat_map(|guard| Mentions::of(guard).variables);
    let mut arms = source.arms.iter().zip(roles);
    if arms.clone().any(|(arm, role)| may_move(arm, role))
        || named.any(|it| scrutinee.contains(&it))
    {
        None
    } else if arms.all(|(arm, role)| role.is_bare() || is_constant(arm)) {
        Some(Lowering::AfterPatterns)
    } else if !has_outlines(source) {
        // A plan too leaves such a pattern to rustc, which then lets no guard change the scrutinee.
        Some(Lowering::EachOnce)
    } else if is_variable(source.scrutinee.clone()) {
        Some(Lowering::MatchingTwice)
    } else if source.may_borrow() {
        Some(beside_bindings(source, roles))
    } else {
        // A plan binds the names to a copy. A copy of a number is free of what it was read from, but
        // one of a reference is not, and is worth making only if a guard needs it.
        let is_reference = |arm: &MatchArm| has_token(arm.pattern.clone(), |it| is_punct(it, '&'));
        let is_needless = source.arms.iter().any(is_reference) && !may_change_bound(source, roles);
        Some(if is_needless {
            Lowering::EachOnce
        } else {
            Lowering::MatchingTwice
        })
    }
}

/// The freeing for keys that stay in their wrappers, unless no guard needs it.
pub fn for_wrapped_keys(source: &Match, roles: &[Role]) -> Option<Lowering> {
    any_needs_lowering(source, roles).then(|| {
        if roles.iter().all(Role::is_bare) {
            Lowering::AfterPatterns
        } else {
            beside_bindings(source, roles)
        }
    })
}

/// The freeing where some arm needs the scrutinee itself, and not only its key.
fn beside_bindings(source: &Match, roles: &[Role]) -> Lowering {
    if is_tested_beside_keys(source, roles) || !may_change_bound(source, roles) {
        Lowering::EachOnce
    } else if is_variable(source.scrutinee.clone()) {
        Lowering::MatchingTwice
    } else {
        Lowering::Borrowing
    }
}

/// Whether a guard may change a scrutinee that some arm binds. Up to the last such arm, the
/// scrutinee and all that it borrows from are in use, so a guard can only write to it by name. A later
/// guard may also move it, or change what it borrows from. Any call might do the last, so that is
/// allowed for only where it costs nothing.
fn may_change_bound(source: &Match, roles: &[Role]) -> bool {
    let place = PlaceExpression::of(&source.scrutinee);
    let is_harmless = is_lowering_harmless(source, roles, place.as_ref());
    let is_binding = |arm: &MatchArm| binds(arm) && !arm.is_conditional();
    let last = source.arms.iter().rposition(is_binding);
    source.arms.iter().enumerate().any(|(at, arm)| {
        arm.guard.as_ref().is_some_and(|guard| {
            let is_after = last.is_none_or(|last| last < at);
            match place.as_ref().map(|place| place.access_by(guard)) {
                Some(Access::Writes) => true,
                Some(Access::Moves) => is_after,
                _ => is_after && is_harmless && Mentions::of(guard).has_brackets,
            }
        })
    })
}

/// Whether freeing the guards is known to refuse nothing. A reference to the scrutinee would refuse a
/// packed field, and a value that is not `Send` ahead of an `.await`, unless an arm takes one anyway.
fn is_lowering_harmless(source: &Match, roles: &[Role], place: Option<&PlaceExpression>) -> bool {
    // A guard sees its arm's bindings through references.
    let borrows = |arm: &MatchArm| match &arm.parsed {
        Some(Pat::Ident(whole)) => whole.by_ref.is_some() || (arm.guard.is_some() && binds(arm)),
        _ => false,
    };
    let stays_unborrowed = |(arm, role): (&MatchArm, &Role)| {
        !role.binds_key() || arm.guard.is_some() || binds_inside(source, arm)
    };
    let may_await = || {
        source.awaits()
            || source
                .arms
                .iter()
                .any(|arm| Mentions::of(&arm.body).has_macro)
    };
    source.arms.iter().any(borrows)
        || match is_variable(source.scrutinee.clone()) {
            true => source.arms.iter().zip(roles).all(stays_unborrowed),
            false => place.is_none_or(|place| place.fields.is_empty()) && !may_await(),
        }
}

/// Whether a pattern such as `None` or `Some(n)` is left to rustc even under a plan. rustc then
/// lets no guard change the scrutinee. `Token::Word(word)` needs no test if that is the only variant.
fn is_tested_beside_keys(source: &Match, roles: &[Role]) -> bool {
    let wrapper = roles.iter().flat_map(Role::wrappers).next();
    let own = wrapper.map(|wrapper| wrapper.around(&TokenStream::new()));
    let own = Vec::from_iter(own.into_iter().flatten().map(|token| token.to_string()));
    let is_tested = |pattern: &TokenStream| {
        has_token(pattern.clone(), |token| match token {
            TokenTree::Ident(name) if ["Some", "Ok", "Err"].iter().any(|it| name == it) => true,
            TokenTree::Ident(name) => is_capitalised(name) && !own.contains(&name.to_string()),
            _ => matches!(token, TokenTree::Literal(_)),
        })
    };
    let mut arms = source.arms.iter().zip(roles);
    arms.any(|(arm, role)| match (role, &arm.parsed) {
        _ if arm.is_conditional() => false,
        (Role::Keyed { bindings, .. }, _) => bindings.as_ref().is_some_and(is_tested),
        (Role::Opaque, Some(Pat::Ident(name))) if name.subpat.is_none() => {
            name.ident == "None" || is_constant(arm)
        }
        (Role::Opaque, _) => is_tested(&arm.pattern),
        (Role::Wildcard | Role::Name, _) => false,
    })
}

/// Whether an arm that a flag picks may bind its names in an inner `match` on the scrutinee.
///
/// Under the flag's guard, they would borrow it, which keeps it in a future until it goes out of
/// scope. But an inner `match` would move a `&mut` of the caller's that the arm gives.
pub fn binds_inside(source: &Match, arm: &MatchArm) -> bool {
    let is_bound = |name: &_| Mentions::of(&arm.pattern).variables.contains(name);
    let gives_own =
        || is_variable(arm.body.clone()) && Mentions::of(&arm.body).variables.iter().all(is_bound);
    arm.guard.is_none()
        && is_variable(source.scrutinee.clone())
        && (!arm.looks.may_be_place || gives_own())
}

/// Whether an arm's pattern seems to bind a name.
fn binds(arm: &MatchArm) -> bool {
    !Mentions::of(&arm.pattern)
        .variables
        .iter()
        .all(|name| name == "_")
}

/// Whether the tokens speak for a scrutinee that can be borrowed: a pattern borrows it, or a guard
/// shows that it writes, as `clear(&mut self.next)` does.
pub fn shows_borrow(source: &Match) -> bool {
    let mut guards = source.arms.iter().flat_map(|arm| &arm.guard);
    source.may_borrow()
        || guards.any(|guard| has_token(guard.clone(), |token| is_word(token, "mut")))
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
