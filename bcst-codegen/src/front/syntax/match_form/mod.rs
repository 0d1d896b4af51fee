//! The match form: an ordinary `match`, with weights on its arms.

pub(super) mod hot_first;
mod keys;
pub(super) mod labels;
mod ordered;
mod parse;
mod planned;
mod replica;

pub(super) use parse::{Arm, Match};

use proc_macro2::TokenStream;
use quote::quote;
use syn::Pat;

use self::keys::Role;
use self::ordered::Order;
use self::planned::Planned;
use super::context::{Caller, Context};
use super::head::Head;
use super::pattern::{Alternatives, Key};
use crate::check::check;
use crate::emit::{Emitter, Names, key};
use crate::model::{KeyType, Place, ShapeName, Strategy, Table, Variant};
use crate::plan::{Bodies, plan};

/// How a `match` is going to be written.
pub(super) enum Route {
    /// A plan picks the arm.
    Planned(Box<Keyed>),
    /// These arms are tested first, and the rest is left to rustc.
    HotFirst(Vec<usize>),
}

pub(super) struct Keyed {
    pub table: Table,
    /// Present where the table's keys are the positions of named constants.
    pub order: Option<Order>,
    roles: Vec<Role>,
}

#[cfg(feature = "cli")]
impl Keyed {
    /// The arms that are left to rustc, but for one that takes all the rest.
    pub fn unseen_arms(&self) -> Vec<usize> {
        let is_unseen = |arm: &usize| match self.roles[*arm] {
            Role::Planned { .. } => false,
            Role::Wildcard | Role::Name => self.table.arms[*arm].falls_through,
            Role::Opaque => true,
        };
        (0..self.roles.len()).filter(is_unseen).collect()
    }
}

impl Route {
    /// Decides the route. Where counts are kept by arm, they become the arms' weights.
    pub fn of(source: &mut Match, head: &Head, context: &Context) -> syn::Result<Self> {
        if head.options.variant != Variant::Match {
            let message = "a `match` has only the variant \"match\"; for the others, \
                           list the keys as `key => weight`";
            return Err(head.error("variant", message));
        }
        let (roles, order) = roles(source, head)?;
        let count = |wanted: fn(&Role) -> bool| roles.iter().filter(|role| wanted(role)).count();
        let planned = count(|role| matches!(role, Role::Planned { .. }));
        let opaque = count(|role| matches!(role, Role::Opaque));
        let strategy = head.options.strategy;

        // Keys of mixed types are left to rustc, whose error is the one that users know.
        let key_type = keys::key_type(&roles).filter(|_| order.is_some() || 2 * opaque <= planned);
        if head.options.ignore_case && (key_type.is_none() || opaque > 0) {
            let message = "`ignore_case` needs to see the keys; write each as a string literal";
            return Err(head.error("ignore_case", message));
        }
        let is_seen = key_type.is_some() && order.is_none();
        if !is_seen {
            if matches!(strategy, Strategy::Shape(shape) if shape != ShapeName::Match) {
                let message = "this shape needs to see the keys; write them as literals, \
                               or use the strategy \"tree\" or \"fastest\"";
                return Err(head.error("strategy", message));
            }
            if let Some(counts) = head.counts(labels::KEY_TYPE, context)? {
                labels::weigh(source, counts);
            }
            // rustc makes a table of a `match` that gives constants.
            let gives_table = strategy == Strategy::Fastest && source.bodies() == Bodies::Values;
            if gives_table || strategy == Strategy::Shape(ShapeName::Match) {
                return Ok(Self::HotFirst(Vec::new()));
            }
        }
        let Some(key_type) = key_type else {
            return Ok(Self::HotFirst(hot_first::choose(source)));
        };
        let mut table = keys::table(source, &roles, key_type, &head.options);
        if is_seen {
            table.counts = head.counts(key_type, context)?;
        } else {
            table.options.strategy = Strategy::Tree;
        }
        Ok(Self::Planned(Box::new(Keyed {
            table,
            order,
            roles,
        })))
    }
}

pub(super) fn has_fields(arm: &Arm) -> bool {
    let alternatives = arm.parsed.as_ref().and_then(Alternatives::of);
    let mut leaves = alternatives.into_iter().flat_map(|all| all.leaves);
    leaves.any(|leaf| {
        matches!(
            leaf,
            Pat::TupleStruct(_) | Pat::Struct(_) | Pat::Tuple(_) | Pat::Slice(_)
        )
    })
}

fn roles(source: &Match, head: &Head) -> syn::Result<(Vec<Role>, Option<Order>)> {
    if head.ordered {
        if let Some(arm) = source.arms.iter().find(|arm| has_fields(arm)) {
            let message = "`ordered` is for constants and variants without fields; remove it, \
                           and the hot arms are still tested first";
            return Err(syn::Error::new_spanned(&arm.pattern, message));
        }
        let mut order = Order::default();
        // Under a false `#[cfg]`, a constant need not exist to be compared with. And the tree
        // stands outside the arms, where their `#[allow]` does not reach.
        let role = |arm: &Arm| {
            let is_comparable = !arm.is_conditional() && !arm.excuses_deprecation();
            Role::of(arm, &mut |leaf| is_comparable.then(|| order.key(leaf))?)
        };
        let roles = source.arms.iter().map(role).collect();
        if order.has_names() {
            return Ok((roles, Some(order)));
        }
    }
    let role = |arm| Role::of(arm, &mut Key::of);
    let mut roles: Vec<_> = source.arms.iter().map(role).collect();
    keys::distrust_conditions(source, &mut roles);
    Ok((roles, None))
}

/// The contents of a block that does what `source` does.
pub(super) fn expand(
    source: &mut Match,
    head: &Head,
    context: &Context,
    caller: Caller,
    names: &Names,
) -> syn::Result<TokenStream> {
    let route = Route::of(source, head, context)?;
    let mut recorder = head.recorder(context, caller);
    let bodies = source.bodies();
    if !matches!(&route, Route::Planned(keyed) if keyed.order.is_none())
        && let Some(recorder) = recorder.take()
    {
        labels::record(source, &recorder, names);
    }
    let track = head.track_profile(context);
    let Keyed {
        table,
        order,
        roles,
    } = match route {
        Route::Planned(keyed) => *keyed,
        Route::HotFirst(hot) => {
            let expression = hot_first::expand(source, &hot, names);
            return Ok(quote!(#track #expression));
        }
    };

    let span_of = |place| keys::span_of(&roles, place);
    let checked = match check(&table) {
        Ok(checked) => checked,
        // A reversed range or a key beyond its suffix: rustc has its own words for those.
        Err(faults)
            if faults
                .iter()
                .all(|fault| matches!(fault.place, Place::Pattern { .. })) =>
        {
            return Ok(source.plain());
        }
        Err(faults) => return Err(head.report(&faults, span_of)),
    };
    let plan = plan(&checked, bodies).map_err(|fault| head.report(&[fault], span_of))?;
    let spellings = order.as_ref().map(Order::spellings);
    let emitter = Emitter::new(&checked, bodies, names).with_spellings(spellings.as_ref());
    let reference = Planned::reference(source, names);
    let bind_key = match &order {
        Some(order) => order.bind_key(&reference, head.span("ordered"), names),
        // A byte string also matches an array, and no coercion gets from `&&[u8; N]` to a slice.
        None if table.key_type == KeyType::Bytes => {
            let all = names.get("all");
            let bytes = quote!(match #reference { [#all @ ..] => #all });
            key::bind(&table, &bytes, span_of, names)
        }
        None => key::bind(&table, &quote!(#reference), span_of, names),
    };
    let record = recorder.map(|recorder| recorder.key(&checked, names));
    let select = emitter.plan(&plan);
    let planned = Planned {
        source,
        roles: &roles,
        table: &checked,
        emitter: &emitter,
    };
    let expression = planned.expand(&quote!(#bind_key #record #select));
    Ok(quote!(#track #expression))
}
