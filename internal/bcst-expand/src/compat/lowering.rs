//! Guard lowering: chooses how to write a `match` that gets no plan, but has [guards that rustc
//! would reject](super::guards).
//!
//! The aim is to accept every program that a plan accepts, and every one that `match` does. That is
//! not always possible:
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
use crate::source::{Alternatives, Match, MatchArm, Role, without_bindings};

/// How a `match` that gets no plan is rewritten, so that its guards may still move a value under
/// `a | b`, and change the scrutinee.
#[derive(Clone, Copy, PartialEq)]
pub enum Lowering {
    /// The guards run after all patterns have been tested. No pattern binds a name.
    AfterPatterns,
    /// One `match` tests all patterns. A second, on the scrutinee or a copy of it, runs the guards
    /// and binds the names.
    MatchingTwice,
    /// The patterns are tested through a reference, for a scrutinee that can be neither named twice
    /// nor copied. Only this lowering rejects programs that `match` accepts, such as one on a
    /// packed field.
    Borrowing,
    /// Each guard moves from its or-pattern to an arm of its own, and so runs at most once. It may then
    /// move a value, but not change the scrutinee.
    EachOnce,
}

/// The lowering for keys without wrappers. `None` if a guard may move a value or names the
/// scrutinee: every release gives such a `match` a plan, so it must have one.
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
    } else if !can_strip_bindings(source) {
        // Some pattern calls a macro. Even a plan leaves such a pattern to rustc, which then lets no
        // guard change the scrutinee.
        Some(Lowering::EachOnce)
    } else if is_variable(source.scrutinee.clone()) {
        Some(Lowering::MatchingTwice)
    } else if source.may_borrow() {
        Some(beside_bindings(source, roles))
    } else {
        // A plan binds names to a copy of the scrutinee. If the scrutinee is a number, a guard may then
        // change the original. If it is a reference, the copy still borrows the same thing, so we copy
        // it only when a guard seems to write.
        let is_reference = |arm: &MatchArm| has_token(arm.pattern.clone(), |it| is_punct(it, '&'));
        let is_needless = source.arms.iter().any(is_reference) && !may_change_bound(source, roles);
        Some(if is_needless {
            Lowering::EachOnce
        } else {
            Lowering::MatchingTwice
        })
    }
}

/// The lowering for keys that stay in their wrappers. `None` if no guard needs one.
pub fn for_wrapped_keys(source: &Match, roles: &[Role]) -> Option<Lowering> {
    any_needs_lowering(source, roles).then(|| {
        if roles.iter().all(Role::is_bare) {
            Lowering::AfterPatterns
        } else {
            beside_bindings(source, roles)
        }
    })
}

/// The lowering for a `match` in which some arm binds a name, or has a pattern that rustc must
/// test.
fn beside_bindings(source: &Match, roles: &[Role]) -> Lowering {
    if is_tested_beside_keys(source, roles) || !may_change_bound(source, roles) {
        Lowering::EachOnce
    } else if is_variable(source.scrutinee.clone()) {
        Lowering::MatchingTwice
    } else {
        Lowering::Borrowing
    }
}

/// Whether a guard may change the scrutinee, in a `match` where some arm binds it to a name.
///
/// Up to the last arm that binds, the scrutinee and all that it borrows from are live, so a guard can
/// change it only by naming it. A guard after that arm may also move the scrutinee, or change what it
/// borrows from. Any function call might make such a change, so a call counts only where lowering
/// cannot break the program.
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

/// Whether lowering the guards cannot break a program. It borrows the scrutinee, which fails for a
/// packed field, and for a value that is not `Send` ahead of an `.await`. That does no harm if an
/// arm borrows the scrutinee anyway.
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

/// Whether some arm has a pattern, such as `None` or `Some(n)`, that rustc must test even if there is a
/// plan. rustc then lets no guard change the scrutinee. The keys' own wrapper, as in
/// `Token::Word(word)`, does not count: it needs no test if it is the enum's only variant.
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

/// Whether `n @ 2 => body` may become `_ if flag => match key { n => body }`, and not `n if flag =>
/// body`.
///
/// An arm with a guard borrows what it binds, and a future then keeps the scrutinee across an
/// `.await`. The inner `match` avoids that. But if `body` is a `&mut` variable of the caller's, an
/// inner `match` would move it, where a plain arm reborrows it.
pub fn binds_inside(source: &Match, arm: &MatchArm) -> bool {
    let is_bound = |name: &_| Mentions::of(&arm.pattern).variables.contains(name);
    let gives_own =
        || is_variable(arm.body.clone()) && Mentions::of(&arm.body).variables.iter().all(is_bound);
    arm.guard.is_none()
        && is_variable(source.scrutinee.clone())
        && (!arm.body_info.may_be_place || gives_own())
}

/// Whether an arm's pattern seems to bind a name.
fn binds(arm: &MatchArm) -> bool {
    !Mentions::of(&arm.pattern)
        .variables
        .iter()
        .all(|name| name == "_")
}

/// Whether the user's code shows that the scrutinee can be borrowed: a pattern has `ref`, or a
/// guard has `mut`, as in `clear(&mut self.next)`.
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
fn can_strip_bindings(source: &Match) -> bool {
    let mut patterns = source.arms.iter().map(|arm| arm.parsed.as_ref());
    patterns.all(|pattern| pattern.and_then(without_bindings).is_some())
}
