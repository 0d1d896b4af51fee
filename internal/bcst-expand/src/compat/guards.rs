//! Finds the guards that a plan accepts and a plain `match` rejects.
//!
//! A plan reads the key once, ahead of all guards. That lets a guard do two things that `match`
//! refuses: move a value in an arm with an or-pattern (`a | b`), and change the scrutinee or what it
//! borrows from. Tokens do not show for sure whether a guard does either, so these functions return
//! `true` when in doubt.

use super::mentions::Mentions;
use crate::source::tokens::is_variable;
use crate::source::{Match, MatchArm, Role};

/// Whether some guard may move a value under `|`, or change the scrutinee.
pub fn any_needs_lowering(source: &Match, roles: &[Role]) -> bool {
    let mut arms = source.arms.iter().zip(roles);
    arms.any(|(arm, role)| may_move(arm, role)) || may_change_key(source, roles)
}

pub fn may_move(arm: &MatchArm, role: &Role) -> bool {
    arm.guard.is_some() && role.keys().len() > 1
}

fn may_change_key(source: &Match, roles: &[Role]) -> bool {
    // If the scrutinee is a variable and the last arm binds it, then it is live during every guard, and
    // so is whatever it borrows. A guard can then change it only by naming that variable.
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
