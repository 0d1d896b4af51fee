//! Makes the table of a `match`.

use syn::Pat;

use super::{bodies, labels, roles};
use crate::check::check;
use crate::emit::Analysis;
use crate::ir::WeighedArm;
use crate::model::{
    Bodies, KeyInfo, KeyType, Matcher, Misses, Overlap, PerArm, Profile, ShapeName, Strategy,
    Table, TableArm, Variant, Weight,
};
use crate::source::{ConstResults, Match, MatchArm, Role, seems_catch_all, without_bindings};
use crate::syntax::head::Head;

/// Reads a table's counts, if it has any, as keys of the given type.
pub(in crate::syntax) type ReadCounts<'a> = dyn Fn(KeyType) -> syn::Result<Option<Profile>> + 'a;

pub(in crate::syntax) fn read(
    source: &Match,
    head: &Head,
    counts: &ReadCounts<'_>,
) -> syn::Result<Analysis> {
    if head.options.variant != Variant::Match {
        let message = "a `match` has only the variant \"match\"; for the others, \
                       list the keys as `key => weight`";
        return Err(head.error("variant", message));
    }
    let (roles, order) = roles::of(source, head)?;
    let (key_info, key_type) = key_info(source, head, &roles, order.is_some())?;
    let is_wrapped =
        key_info == KeyInfo::Literals && roles.iter().any(|role| !role.wrappers().is_empty());
    let by_label = match key_info {
        KeyInfo::Literals if !is_wrapped => None,
        _ => counts(labels::KEY_TYPE)?,
    };
    let by_key = match &by_label {
        None if key_info == KeyInfo::Literals => counts(key_type)?,
        // Wrapped keys are recorded by label, but a log has the keys themselves.
        Some(all) if is_wrapped && !labels::has_wrappers(source, all) => {
            counts(key_type).unwrap_or_default()
        }
        _ => None,
    };
    let has_key_counts = by_key.is_some();
    let weights = match by_label.filter(|_| !has_key_counts) {
        Some(counts) => labels::weigh(source, &counts)
            .iter()
            .copied()
            .map(Some)
            .collect(),
        None => Vec::from_iter(source.arms.iter().map(|arm| arm.weight)),
    };
    let maker = TableMaker {
        source,
        head,
        roles: &roles,
    };
    let (mut table, mut const_results) = maker.table(key_info, key_type, &weights);
    (table.is_wrapped, table.counts) = (is_wrapped, by_key.map(Into::into));
    let is_left_wrapped = is_wrapped && !unwraps(head);
    if is_left_wrapped {
        let weights = weights_by_key(&table).unwrap_or(weights);
        (table, const_results) = maker.table(KeyInfo::Hidden, labels::KEY_TYPE, &weights);
    }
    Ok(Analysis {
        table,
        wrapped_keys: is_left_wrapped.then_some(key_type),
        roles: PerArm::from(roles),
        order,
        const_results,
        key_counts: has_key_counts.then_some(key_type),
    })
}

/// Whether a plan may read the keys inside their wrappers. It has to borrow them for that, which a
/// plain `match` does not, and so it is done only where the options ask for it.
fn unwraps(head: &Head) -> bool {
    let options = &head.options;
    let is_asked = head.unwrap || options.values || options.ignore_case;
    is_asked
        || match options.strategy {
            Strategy::Shape(shape) => !matches!(shape, ShapeName::Match | ShapeName::Cold),
            Strategy::Tree | Strategy::Fastest => false,
        }
}

/// The weight of each arm, if the table has counts of its keys.
fn weights_by_key(table: &Table) -> Option<Vec<Option<Weight>>> {
    table.counts.as_ref()?;
    let checked = check(table).ok()?;
    let weight = |arm: &WeighedArm| Some(Weight::from(checked.scale.restore(arm.weight) as u64));
    Some(checked.arms.iter().map(weight).collect())
}

struct TableMaker<'a> {
    source: &'a Match,
    head: &'a Head,
    roles: &'a [Role],
}

impl TableMaker<'_> {
    /// The table without counts, and its results if a lookup table may hold them.
    fn table(
        &self,
        key_info: KeyInfo,
        key_type: KeyType,
        weights: &[Option<Weight>],
    ) -> (Table, Option<ConstResults>) {
        let (source, roles, mut options) = (self.source, self.roles, self.head.options.clone());
        let (arms, is_seen) = (
            arms(source, roles, key_info, weights),
            key_info == KeyInfo::Literals,
        );
        let const_results = is_seen
            .then(|| bodies::const_results(source, roles, options.values))
            .flatten();
        // Gaps between keys exist only if the keys are literals, so otherwise `gaps` is ignored.
        options.gaps = options.gaps.filter(|_| is_seen);
        let table = Table {
            key_info,
            key_type,
            misses: misses(&arms, key_type),
            arms: arms.into(),
            bodies: match const_results {
                Some(_) => Bodies::Values,
                None => bodies::kind(source, key_info),
            },
            constants: const_results.as_ref().map(ConstResults::constants),
            can_keep_match: !options.ignore_case,
            is_wrapped: false,
            overlap: Overlap::FirstWins,
            options,
            counts: None,
        };
        (table, const_results)
    }
}

/// How much the macro knows of the keys, and their type. Literal keys count as visible only if at least
/// two arms have them for each arm whose keys are hidden. With fewer, a plan is of no use.
fn key_info(
    source: &Match,
    head: &Head,
    roles: &[Role],
    is_ordered: bool,
) -> syn::Result<(KeyInfo, KeyType)> {
    let ignore_case = head.options.ignore_case;
    let is_wrapped = roles.iter().any(|role| !role.wrappers().is_empty());
    // Beside wrapped keys, a pattern without a key, such as `None`, hides nothing. Nor does a path,
    // which is most likely a variant, except under `ignore_case`: it might be a string constant, whose
    // case would not be ignored.
    let is_harmless = |pattern: &Pat| {
        is_wrapped && (has_no_key(pattern) || (matches!(pattern, Pat::Path(_)) && !ignore_case))
    };
    let hides_keys = |(arm, role): &(&MatchArm, &Role)| {
        matches!(role, Role::Opaque) && !arm.parsed.as_ref().is_some_and(is_harmless)
    };
    let hidden = source.arms.iter().zip(roles).filter(hides_keys).count();
    let keyed = roles.iter().filter(|role| !role.keys().is_empty()).count();
    // If the arms that rustc must test outnumber those with literal keys, treat all keys as hidden,
    // unless `ignore_case` needs them. A typical case is a large enum where only one variant has
    // literals.
    let others = roles
        .iter()
        .filter(|role| matches!(role, Role::Opaque))
        .count();
    let is_mostly_other = others > keyed && !ignore_case;
    // Keys of mixed types are left to rustc, whose error is the one that users know.
    let key_type =
        roles::key_type(roles).filter(|_| is_ordered || (2 * hidden <= keyed && !is_mostly_other));
    if ignore_case && (key_type.is_none() || hidden > 0) {
        let message = "`ignore_case` needs to see the keys; write each as a string literal";
        return Err(head.error("ignore_case", message));
    }
    Ok(match key_type {
        None => (KeyInfo::Hidden, labels::KEY_TYPE),
        Some(key_type) if is_ordered => (KeyInfo::Order, key_type),
        Some(key_type) => (KeyInfo::Literals, key_type),
    })
}

/// Whether a pattern has no literal or constant in it, as with `None`, `Some(_)` and `Err(error)`.
fn has_no_key(pattern: &Pat) -> bool {
    match pattern {
        Pat::Ident(name) if name.subpat.is_none() => {
            name.ident == "None" || seems_catch_all(pattern)
        }
        Pat::TupleStruct(variant) => variant.elems.iter().all(has_no_key),
        Pat::Slice(slice) => slice.elems.iter().all(has_no_key),
        Pat::Or(or) => or.cases.iter().all(has_no_key),
        _ => matches!(pattern, Pat::Wild(_) | Pat::Rest(_)),
    }
}

/// The table's arms. An arm gets no patterns if the plan cannot see its keys, or if it comes after an
/// unconditional `_`.
fn arms(
    source: &Match,
    roles: &[Role],
    key_info: KeyInfo,
    weights: &[Option<Weight>],
) -> Vec<TableArm> {
    let mut has_keys = key_info != KeyInfo::Hidden;
    let mut arms = Vec::new();
    for ((arm, role), weight) in source.arms.iter().zip(roles).zip(weights) {
        let keys = if has_keys { role.keys() } else { &[] };
        arms.push(TableArm {
            patterns: keys.iter().map(|key| key.pattern.clone()).collect(),
            matcher: match role {
                Role::Keyed { .. } if key_info != KeyInfo::Hidden => Matcher::Keys,
                Role::Wildcard | Role::Name => Matcher::Everything,
                Role::Keyed { .. } | Role::Opaque => matcher_of_pattern(arm),
            },
            weight: *weight,
            may_be_cold: !arm.body_info.may_be_place,
            falls_through: arm.falls_through(),
        });
        has_keys &= !matches!(role, Role::Wildcard) || arm.falls_through();
    }
    arms
}

fn matcher_of_pattern(arm: &MatchArm) -> Matcher {
    match &arm.parsed {
        Some(pattern) if without_bindings(pattern).is_some() && !seems_catch_all(pattern) => {
            Matcher::Testable
        }
        _ => Matcher::Opaque,
    }
}

/// The weight of the misses is the sum of those of the arms without keys.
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
