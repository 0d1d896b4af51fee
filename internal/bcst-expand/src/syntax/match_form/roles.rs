//! Sorts the arms of a `match` into those that a plan can pick and those left to rustc.

use syn::Pat;

use crate::model::{IntType, KeyType, Pattern, sort_by};
use crate::source::{
    Alternatives, KeyPattern, Match, MatchArm, Order, Role, seems_catch_all, without_bindings,
};
use crate::syntax::head::Head;

/// The role of each arm, and under `ordered` the order of the constants.
pub(super) fn of(source: &Match, head: &Head) -> syn::Result<(Vec<Role>, Option<Order>)> {
    if head.ordered {
        if let Some(arm) = source.arms.iter().find(|arm| arm.has_fields()) {
            let message = "`ordered` is for constants and variants without fields; remove it, \
                           and the hot arms are still tested first";
            return Err(syn::Error::new_spanned(&arm.pattern, message));
        }
        let mut order = Order::new(head.span("ordered"));
        // Two kinds of arm are left to rustc. Under a false `#[cfg]`, an arm's constant may not exist.
        // And an arm's `#[allow(deprecated)]` does not cover the tree, which is outside the arms.
        let role = |arm: &MatchArm| {
            let is_comparable = !arm.is_conditional() && !arm.allows_deprecated();
            role_of(arm, Alternatives::of, &mut |leaf| {
                is_comparable.then(|| order.key(leaf))?
            })
        };
        let roles = source.arms.iter().map(role).collect();
        if order.sample.is_some() {
            return Ok((roles, Some(order)));
        }
    }
    let role = |arm| role_of(arm, Alternatives::of, &mut KeyPattern::of);
    let mut roles: Vec<_> = source.arms.iter().map(role).collect();
    if key_type(&roles).is_none() {
        roles = wrapped(source).unwrap_or(roles);
    }
    exclude_unsure_cfg_arms(source, &mut roles);
    Ok((roles, None))
}

/// The roles if the keys are the literals in patterns such as `Some(3)`, all wrapped alike.
fn wrapped(source: &Match) -> Option<Vec<Role>> {
    let role = |arm: &MatchArm| match role_of(arm, Alternatives::unwrapped, &mut KeyPattern::of) {
        // `Some(n)` does not catch everything.
        Role::Name
            if arm
                .parsed
                .as_ref()
                .and_then(Alternatives::unwrapped)
                .is_some_and(|all| !all.wrappers.is_empty()) =>
        {
            Role::Opaque
        }
        role => role,
    };
    let mut roles: Vec<_> = source.arms.iter().map(role).collect();
    let wrappers = roles
        .iter()
        .map(Role::wrappers)
        .find(|all| !all.is_empty())?
        .to_vec();
    for (arm, role) in source.arms.iter().zip(&mut roles) {
        if !role.keys().is_empty() && role.wrappers() != wrappers {
            *role = Role::Opaque;
        }
        match role {
            // The plan's code names the wrapper outside the arm, where the arm's `#[cfg]` or `#[allow]`
            // does not apply. So keys are not unwrapped if their arm has an attribute.
            Role::Keyed { .. }
                if arm
                    .attributes
                    .iter()
                    .any(|attribute| !attribute.path().is_ident("doc")) =>
            {
                return None;
            }
            // Keep the original tokens: rustc reports an unreachable arm only if the user wrote all of
            // its pattern.
            Role::Keyed {
                bindings: None,
                bare,
                ..
            } => bare.clone_from(&arm.pattern),
            Role::Keyed { .. } => {}
            _ => drop(without_bindings(arm.parsed.as_ref()?)?),
        }
    }
    Some(roles)
}

/// `split` finds the pattern's alternatives, and `read` gives the key that an alternative stands for.
fn role_of<'a>(
    arm: &'a MatchArm,
    split: fn(&'a Pat) -> Option<Alternatives<'a>>,
    read: &mut impl FnMut(&Pat) -> Option<KeyPattern>,
) -> Role {
    let Some(alternatives) = arm.parsed.as_ref().and_then(split) else {
        return Role::Opaque;
    };
    let Alternatives {
        leaves,
        bindings,
        bare,
        wrappers,
    } = alternatives;
    match (&arm.parsed, &leaves[..]) {
        (Some(Pat::Wild(_)), _) => return Role::Wildcard,
        (_, [leaf]) if seems_catch_all(leaf) => return Role::Name,
        _ => {}
    }
    let keys: Option<Vec<_>> = leaves.into_iter().map(read).collect();
    match keys {
        // `match` runs a guard once for each alternative that matches, and a plan runs it only once. So
        // an arm with a guard and overlapping alternatives is left to rustc.
        Some(keys) if arm.guard.is_none() || !overlap(&keys) => Role::Keyed {
            keys,
            bindings,
            bare,
            wrappers,
        },
        _ => Role::Opaque,
    }
}

fn overlap(keys: &[KeyPattern]) -> bool {
    let mut patterns: Vec<_> = keys.iter().map(|key| &key.pattern).collect();
    sort_by(&mut patterns, Ord::cmp);
    patterns.windows(2).any(|pair| match (pair[0], pair[1]) {
        (Pattern::Range(_, Some(to)), Pattern::Range(Some(from), _)) => from <= to,
        (Pattern::Bytes(one), Pattern::Bytes(other)) => one == other,
        _ => true,
    })
}

/// Under a false `#[cfg]` a key need not fit the scrutinee's type, yet the plan would compare with
/// it. So such an arm is left to rustc, unless the other keys show that it fits.
fn exclude_unsure_cfg_arms(source: &Match, roles: &mut [Role]) {
    let mut types: Vec<_> = IntType::all().collect();
    let arms = || source.arms.iter().map(MatchArm::is_conditional);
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
        let is_sure = |key: &KeyPattern| {
            !matches!(key.key_type, KeyType::Int(_))
                || types.iter().all(|int| key.fits_on_every_target(*int))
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
