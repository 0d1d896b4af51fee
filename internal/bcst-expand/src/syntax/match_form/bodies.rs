//! What the arms of a `match` give.

use crate::model::{Bodies, Sight};
use crate::source::{Held, Match, MatchArm, Role};

/// rustc makes a table of constants only where one switch decides the arm, which is not so where
/// patterns look into fields.
pub(super) fn kind(source: &Match, sight: Sight) -> Bodies {
    if sight == Sight::Hidden && source.arms.iter().any(MatchArm::looks_into_fields) {
        return Bodies::Code;
    }
    Bodies::of(
        source
            .arms
            .iter()
            .map(|arm| arm.looks.is_value && arm.guard.is_none()),
    )
}

/// A table can stand for the arms with keys if they follow each other, and have only keys and a result.
pub(in crate::syntax) fn held(source: &Match, roles: &[Role], is_claimed: bool) -> Option<Held> {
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
    Held::of(results, miss, is_claimed)
}
