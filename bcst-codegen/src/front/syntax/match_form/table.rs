//! Makes the table of a `match`.

use super::{labels, roles};
use crate::emit::Reading;
use crate::front::syntax::head::Head;
use crate::model::{
    Bodies, Count, KeyType, Matcher, Misses, Overlap, ShapeName, Sight, Strategy, Table, TableArm,
    Variant, Weight,
};
use crate::source::{Match, MatchArm, Role, outline, seems_catch_all};

/// Reads a table's counts, if it has any, as keys of the given type.
pub(in crate::front::syntax) type ReadCounts<'a> =
    dyn Fn(KeyType) -> syn::Result<Option<Vec<Count>>> + 'a;

pub(in crate::front::syntax) fn read(
    source: &Match,
    head: &Head,
    counts: &ReadCounts<'_>,
) -> syn::Result<Reading> {
    let options = &head.options;
    if options.variant != Variant::Match {
        let message = "a `match` has only the variant \"match\"; for the others, \
                       list the keys as `key => weight`";
        return Err(head.error("variant", message));
    }
    let (roles, order) = roles::of(source, head)?;
    let count = |wanted: fn(&Role) -> bool| roles.iter().filter(|role| wanted(role)).count();
    let keyed = count(|role| matches!(role, Role::Keyed { .. }));
    let opaque = count(|role| matches!(role, Role::Opaque));

    // Keys of mixed types are left to rustc, whose error is the one that users know.
    let key_type = roles::key_type(&roles).filter(|_| order.is_some() || 2 * opaque <= keyed);
    if options.ignore_case && (key_type.is_none() || opaque > 0) {
        let message = "`ignore_case` needs to see the keys; write each as a string literal";
        return Err(head.error("ignore_case", message));
    }
    let sight = match (key_type, &order) {
        (None, _) => Sight::Hidden,
        (Some(_), Some(_)) => Sight::Order,
        (Some(_), None) => Sight::Literals,
    };
    let needs_keys =
        matches!(options.strategy, Strategy::Shape(shape) if shape != ShapeName::Match);
    if needs_keys && sight != Sight::Literals {
        let message = "this shape needs to see the keys; write them as literals, \
                       or use the strategy \"tree\" or \"fastest\"";
        return Err(head.error("strategy", message));
    }

    let mut weights: Vec<_> = source.arms.iter().map(|arm| arm.weight).collect();
    let key_type = key_type.unwrap_or(labels::KEY_TYPE);
    let mut by_key = None;
    if sight == Sight::Literals {
        by_key = counts(key_type)?;
    } else if let Some(by_label) = counts(labels::KEY_TYPE)? {
        weights = labels::weigh(source, &by_label)
            .into_iter()
            .map(Some)
            .collect();
    }
    let arms = arms(source, &roles, sight, &weights);
    let constants = source
        .arms
        .iter()
        .map(|arm| arm.is_value && arm.guard.is_none());
    let table = Table {
        sight,
        key_type,
        misses: misses(&arms, key_type),
        arms,
        bodies: Bodies::of(constants),
        overlap: Overlap::FirstWins,
        options: options.clone(),
        counts: by_key.map(Into::into),
    };
    Ok(Reading {
        table,
        roles,
        order,
    })
}

/// The arms whose keys the plan cannot see stand in the table without patterns, as do those that
/// come after a `_`.
fn arms(source: &Match, roles: &[Role], sight: Sight, weights: &[Option<Weight>]) -> Vec<TableArm> {
    let mut has_keys = sight != Sight::Hidden;
    let mut arms = Vec::new();
    for ((arm, role), weight) in source.arms.iter().zip(roles).zip(weights) {
        let keys = if has_keys { role.keys() } else { &[] };
        arms.push(TableArm {
            patterns: keys.iter().map(|key| key.pattern.clone()).collect(),
            matcher: match role {
                Role::Keyed { .. } if sight != Sight::Hidden => Matcher::Keys,
                Role::Wildcard | Role::Name => Matcher::Everything,
                Role::Keyed { .. } | Role::Opaque => matcher_of_pattern(arm),
            },
            weight: *weight,
            falls_through: arm.falls_through(),
        });
        has_keys &= !matches!(role, Role::Wildcard) || arm.falls_through();
    }
    arms
}

fn matcher_of_pattern(arm: &MatchArm) -> Matcher {
    match &arm.parsed {
        Some(pattern) if outline(pattern).is_some() && !seems_catch_all(pattern) => {
            Matcher::Testable
        }
        _ => Matcher::Opaque,
    }
}

/// The arms without keys lend their weights to the misses.
fn misses(arms: &[TableArm], key_type: KeyType) -> Misses {
    let mut others = arms
        .iter()
        .filter(|arm| arm.matcher != Matcher::Keys)
        .peekable();
    match others.peek() {
        Some(_) => Misses::Arm(others.filter_map(|arm| arm.weight).reduce(Weight::plus)),
        // A `match` on strings always needs a `_` arm. If it is missing, carry on, so that rustc
        // reports it: its message is the better one.
        None if key_type.is_string() => Misses::Implied,
        None => Misses::Never,
    }
}
