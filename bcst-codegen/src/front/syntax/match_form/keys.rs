//! Sorts the arms of a `match` into those that a plan can pick and those left to rustc.

use proc_macro2::{Span, TokenStream};
use syn::Pat;

use super::parse::{Arm, Match};
use crate::front::syntax::pattern::{Alternatives, Key, seems_catch_all};
use crate::model::{
    self, IntType, KeyType, Misses, Options, Overlap, Pattern, Place, Table, Weight,
};

/// How an arm takes part in a planned `match`.
pub(super) enum Role {
    /// The plan picks it. The pattern is left only to bind names.
    Planned {
        keys: Vec<Key>,
        bindings: Option<TokenStream>,
        bare: TokenStream,
    },
    /// `_`.
    Wildcard,
    /// A name that seems to catch everything, which rustc decides.
    Name,
    /// Any other pattern, which rustc tests in its turn.
    Opaque,
}

impl Role {
    /// `read` gives the key that an alternative stands for.
    pub fn of(arm: &Arm, read: &mut impl FnMut(&Pat) -> Option<Key>) -> Self {
        let Some(alternatives) = arm.parsed.as_ref().and_then(Alternatives::of) else {
            return Self::Opaque;
        };
        let Alternatives {
            leaves,
            bindings,
            bare,
        } = alternatives;
        match (&arm.parsed, &leaves[..]) {
            (Some(Pat::Wild(_)), _) => return Self::Wildcard,
            (_, [leaf]) if seems_catch_all(leaf) => return Self::Name,
            _ => {}
        }
        let keys: Option<Vec<_>> = leaves.into_iter().map(read).collect();
        match keys {
            // `match` runs a guard once for each alternative that matches.
            Some(keys) if arm.guard.is_none() || !overlap(&keys) => Self::Planned {
                keys,
                bindings,
                bare,
            },
            _ => Self::Opaque,
        }
    }

    pub fn keys(&self) -> &[Key] {
        match self {
            Self::Planned { keys, .. } => keys,
            _ => &[],
        }
    }
}

fn overlap(keys: &[Key]) -> bool {
    let mut patterns: Vec<_> = keys.iter().map(|key| &key.pattern).collect();
    patterns.sort();
    patterns.windows(2).any(|pair| match (pair[0], pair[1]) {
        (Pattern::Range(_, Some(to)), Pattern::Range(Some(from), _)) => from <= to,
        (Pattern::Bytes(one), Pattern::Bytes(other)) => one == other,
        _ => true,
    })
}

/// Under a false `#[cfg]` a key need not fit the scrutinee's type, yet the plan would compare with
/// it. So such an arm is left to rustc, unless the other keys show that it fits.
pub(super) fn distrust_conditions(source: &Match, roles: &mut [Role]) {
    let mut types: Vec<_> = IntType::all().collect();
    let arms = || source.arms.iter().map(Arm::is_conditional);
    for (_, role) in arms()
        .zip(&*roles)
        .filter(|(is_conditional, _)| !is_conditional)
    {
        types.retain(|int| role.keys().iter().all(|key| key.may_be(*int)));
    }
    for (_, role) in arms()
        .zip(roles)
        .filter(|(is_conditional, _)| *is_conditional)
    {
        let is_sure = |key: &Key| {
            !matches!(key.key_type, KeyType::Int(_)) || types.iter().all(|int| key.must_fit(*int))
        };
        if !role.keys().iter().all(is_sure) {
            *role = Role::Opaque;
        }
    }
}

/// The one type of all the keys, if they have one.
pub(super) fn key_type(roles: &[Role]) -> Option<KeyType> {
    let mut types = roles.iter().flat_map(Role::keys).map(|key| key.key_type);
    let first = types.next()?;
    types.try_fold(first, KeyType::unify)
}

pub(super) fn span_of(roles: &[Role], place: Place) -> Span {
    match place {
        Place::Pattern { arm, index } => roles[arm].keys()[index].span,
        _ => Span::call_site(),
    }
}

/// The table of the planned arms. The others stand in it without patterns, and lend their
/// weights to the misses.
pub(super) fn table(source: &Match, roles: &[Role], key_type: KeyType, options: &Options) -> Table {
    let mut misses = Misses::Never;
    let mut is_reached = true;
    let mut arms = Vec::new();
    for (arm, role) in source.arms.iter().zip(roles) {
        let keys = if is_reached { role.keys() } else { &[] };
        arms.push(model::Arm {
            patterns: keys.iter().map(|key| key.pattern.clone()).collect(),
            weight: arm.weight,
            falls_through: arm.falls_through(),
        });
        if !matches!(role, Role::Planned { .. }) {
            let earlier = misses.weight();
            misses = Misses::Arm(earlier.into_iter().chain(arm.weight).reduce(Weight::plus));
        }
        is_reached &= !matches!(role, Role::Wildcard) || arm.falls_through();
    }
    // Every list of strings has misses, though rustc's word on the missing arm is clearer than ours.
    if key_type.is_string() && matches!(misses, Misses::Never) {
        misses = Misses::Implied;
    }
    Table {
        key_type,
        arms,
        misses,
        overlap: Overlap::FirstWins,
        options: options.clone(),
        counts: None,
    }
}
