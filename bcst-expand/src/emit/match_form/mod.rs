//! Writes the block that stands for `dispatch!(match …)`.

mod arm;
mod by_class;
mod guards;
mod order;
mod replica;
mod written;

use proc_macro2::{Ident, Span, TokenStream};
use quote::quote;
use syn::spanned::Spanned;

use self::by_class::ByClass;
use super::emitter::Emitter;
use super::names::Names;
use super::record::Recorder;
use super::{key, steps, values};
use crate::ir::{Class, Compiled, Holding, Pick, Step};
use crate::model::{ArmId, Id, KeyType, PerArm, Place, Table};
use crate::source::guard::Freeing;
use crate::source::tokens::quiet;
use crate::source::{Held, Match, Order, Role, Wrapper, value};

/// What the macro has made of a `match`.
pub struct Reading {
    pub table: Table,
    pub roles: PerArm<Role>,
    /// Present where the table's keys are the positions of named constants.
    pub order: Option<Order>,
    /// Present where a table may hold the results.
    pub held: Option<Held>,
    /// Present where a guard may do what `match` refuses, even if the patterns stay as written.
    pub freeing: Option<Freeing>,
    /// The type of the keys, if the counts are kept by key and not by the label of an arm.
    pub key_counts: Option<KeyType>,
}

/// What the build wants of the code, besides its result.
pub struct Extras<'a> {
    /// Counts the keys.
    pub recorder: Option<&'a Recorder>,
    /// Whether the search for a string goes into a function of its own, where clippy does not
    /// count its tests against the user's function.
    pub is_linted: bool,
}

impl Reading {
    pub fn span_of(&self, place: Place) -> Span {
        match place {
            Place::Pattern { arm, index } => self.roles[arm].keys()[index].span,
            _ => Span::call_site(),
        }
    }

    /// What stands around each key, from the outside in.
    pub fn wrappers(&self) -> &[Wrapper] {
        let mut all = self.roles.iter().map(Role::wrappers);
        all.find(|wrappers| !wrappers.is_empty())
            .unwrap_or_default()
    }
}

/// The contents of a block that does what `source` does.
pub fn match_block(
    source: &mut Match,
    reading: &Reading,
    compiled: &Compiled,
    extras: &Extras<'_>,
    names: &Names,
) -> TokenStream {
    let mut emitter = Emitter::new(compiled, names);
    let spellings = reading.order.as_ref().map(order::spellings);
    emitter.spellings = spellings.as_ref();
    let declare = match &compiled.plan.pick {
        Pick::Match(_) => None,
        Pick::Class(_) => {
            emitter.declare_classes(&|class| rank(source, &compiled.table.classes[class]))
        }
    };
    for (arm, (at, role)) in source.arms.iter_mut().zip(reading.roles.entries()) {
        let mut body = std::mem::take(&mut arm.body);
        let is_exempt = || match role {
            Role::Keyed { .. } => false,
            Role::Wildcard | Role::Opaque => value::leaves(&body),
            Role::Name => true,
        };
        if compiled.table.options.values && !is_exempt() {
            body = values::claimed(&body, &emitter);
        }
        arm.body = emitter.marked(body, compiled.plan.is_cold(at));
    }
    let expression = match &compiled.plan.pick {
        Pick::Match(hot) => reading
            .freeing
            .and_then(|freeing| guards::emit(freeing, source, &reading.roles, names))
            .unwrap_or_else(|| written::emit(source, hot, &emitter)),
        Pick::Class(root) => by_class(source, reading, root, extras, &emitter),
    };
    let helpers = emitter.declare_helpers();
    quote!(#declare #helpers #expression)
}

/// Orders classes by their arms' numbers, or else as the arms are written, which for the variants
/// of an enum is most often their own order.
fn rank(source: &Match, class: &Class) -> (Option<bcst_files::Int>, ArmId) {
    let arm = class
        .arms()
        .first()
        .map_or(ArmId::new(source.arms.len() - 1), |arm| *arm);
    (value::integer(&source.arms[arm].body), arm)
}

fn by_class(
    source: &Match,
    reading: &Reading,
    root: &Step,
    extras: &Extras<'_>,
    emitter: &Emitter<'_>,
) -> TokenStream {
    let names = emitter.names;
    let mut reference = names.get("scrutinee");
    reference.set_span(quiet(source.scrutinee.span()));
    let replica = replica::emit(source, &reading.roles, &reference, emitter);
    let select = select(reading, root, &reference, extras, emitter);
    let held = reading
        .held
        .as_ref()
        .filter(|_| emitter.holding != Holding::None);
    let class = names.get("class");
    let arms = ByClass {
        source,
        roles: &reading.roles,
        emitter,
        reference: &reference,
        held: held.map(|held| values::load(held, root, &class, emitter)),
    };
    let select = quote!({ #replica #select });
    match held {
        Some(held) if held.is_whole => arms.emit_without_arms(&select),
        _ => arms.emit(&select),
    }
}

/// The contents of a block that gives the class of the value behind `reference`.
fn select(
    reading: &Reading,
    root: &Step,
    reference: &Ident,
    extras: &Extras<'_>,
    emitter: &Emitter<'_>,
) -> TokenStream {
    let (table, names, span_of) = (&reading.table, emitter.names, |place| {
        reading.span_of(place)
    });
    let bind_key = match &reading.order {
        Some(order) => order::bind_key(order, reference, names),
        // A byte string also matches an array, and no coercion gets from `&&[u8; N]` to a slice.
        None if table.key_type == KeyType::Bytes => {
            let all = names.get("all");
            let bytes = quote!(match #reference { [#all @ ..] => #all });
            key::bind(table, &bytes, &span_of, names)
        }
        None => key::bind(table, &quote!(#reference), &span_of, names),
    };
    let record = extras
        .recorder
        .map(|recorder| recorder.key(emitter.table, names));
    let mut steps = steps::select(root, emitter);
    if extras.is_linted {
        let (search, key, class) = (names.get("search"), names.key(), emitter.class_type());
        steps = quote! {
            const fn #search(#key: &[::core::primitive::u8]) -> #class { #steps }
            #search(#key)
        };
    }
    let select = quote!(#bind_key #record #steps);
    let (wrappers, miss) = (reading.wrappers(), emitter.table.miss());
    let Some(miss) = miss.filter(|_| !wrappers.is_empty()) else {
        return select;
    };
    let around = |field, wrapper: &Wrapper| wrapper.around(&field);
    let (pattern, miss) = (
        wrappers.iter().rfold(quote!(#reference), around),
        emitter.class(miss),
    );
    quote!(match #reference { #pattern => { #select } _ => #miss })
}
