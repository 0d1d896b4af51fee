//! Finds out whether the arms of a `match` give constants or run code.

use crate::model::{Bodies, KeyInfo};
use crate::source::{ConstResults, Match, MatchArm, Role};

/// Classifies the arms' bodies as constants or code. rustc turns constant bodies into a table only if a
/// single switch picks the arm, so they count as code if the keys are hidden and patterns test fields.
pub(super) fn kind(source: &Match, key_info: KeyInfo) -> Bodies {
    if key_info == KeyInfo::Hidden && source.arms.iter().any(MatchArm::looks_into_fields) {
        return Bodies::Code;
    }
    Bodies::of(
        source
            .arms
            .iter()
            .map(|arm| arm.body_info.is_value && arm.guard.is_none()),
    )
}

/// The results for a lookup table. The arms with keys must be adjacent, and have no guard, binding
/// or attribute. `is_claimed` is the option `values`.
pub(in crate::syntax) fn const_results(
    source: &Match,
    roles: &[Role],
    is_claimed: bool,
) -> Option<ConstResults> {
    let is_bare = |arm: &MatchArm| arm.guard.is_none() && arm.attributes.is_empty();
    let mut results = Vec::new();
    for (arm, role) in source.arms.iter().zip(roles) {
        results.push(match role {
            Role::Keyed { bindings: None, .. } if is_bare(arm) => Some(arm.body.clone()),
            Role::Keyed { .. } => return None,
            _ => None,
        });
    }
    let mut after_first_run = results
        .iter()
        .skip_while(|arm| arm.is_none())
        .skip_while(|arm| arm.is_some());
    if after_first_run.any(Option::is_some) {
        return None;
    }
    let last = source.arms.last().filter(|arm| is_bare(arm));
    let is_only_miss = matches!(roles.last(), Some(Role::Wildcard))
        && results.iter().flatten().count() + 1 == results.len();
    let miss = last.filter(|_| is_only_miss).map(|arm| arm.body.clone());
    results.truncate(results.len() - usize::from(miss.is_some()));
    ConstResults::of(results, miss, is_claimed)
}
