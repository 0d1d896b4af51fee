//! Writes the block that stands for `dispatch!(match …)`.

mod analysis;
pub mod arm;
mod by_class;
mod order;
pub mod pattern_check;
mod written;

use proc_macro2::{Ident, TokenStream};
use quote::quote;

pub use self::analysis::Analysis;
use self::by_class::ByClass;
use super::emitter::Emitter;
use super::names::Names;
use super::record::Recorder;
use super::{key, steps, values};
use crate::ir::{Class, Compiled, Pick, ResultTable, Step};
use crate::model::{ArmId, Id, KeyType};
use crate::source::{Match, Role, Wrapper, value};

/// What is added to the generated code in some builds.
pub(crate) struct Extras<'a> {
    /// Present while recording, to count each key.
    pub recorder: Option<&'a Recorder>,
    /// Whether the search for a string goes into a function of its own, where clippy does not
    /// count its tests against the user's function.
    pub is_linted: bool,
    /// May replace a `match` that gets no plan with another expression. See `compat`.
    pub rewrite: &'a dyn Fn(&Match, &Emitter<'_>) -> Option<TokenStream>,
}

/// The contents of a block that does what `source` does.
pub(crate) fn match_block(
    source: &mut Match,
    analysis: &Analysis,
    compiled: &Compiled,
    extras: &Extras<'_>,
    names: &Names,
) -> TokenStream {
    let mut emitter = Emitter::new(compiled, names);
    let spellings = analysis.order.as_ref().map(order::spellings);
    emitter.spellings = spellings.as_ref();
    let declare = match &compiled.plan.pick {
        Pick::Match(_) => None,
        Pick::Class(_) => {
            emitter.declare_classes(&|class| rank(source, &compiled.table.classes[class]))
        }
    };
    for (arm, (at, role)) in source.arms.iter_mut().zip(analysis.roles.entries()) {
        let mut body = std::mem::take(&mut arm.body);
        let is_exempt = || match role {
            Role::Keyed { .. } => false,
            Role::Wildcard | Role::Opaque => value::may_diverge(&body),
            Role::Name => true,
        };
        if compiled.table.options.values && !is_exempt() {
            body = values::assert_const(&body, &emitter);
        }
        arm.body = emitter.marked(body, compiled.plan.is_cold(at));
    }
    let expression = match &compiled.plan.pick {
        Pick::Match(hot) => (extras.rewrite)(source, &emitter)
            .unwrap_or_else(|| written::emit(source, hot, &emitter)),
        Pick::Class(root) => by_class(source, analysis, root, extras, &emitter),
    };
    let helpers = emitter.declare_helpers();
    quote!(#declare #helpers #expression)
}

/// The sort key of a class: its arm's value if that is an integer literal, then the arm's position.
/// Arms that match an enum's variants are usually written in the order of those variants.
fn rank(source: &Match, class: &Class) -> (Option<bcst_files::Int>, ArmId) {
    let arm = class
        .arms()
        .first()
        .map_or(ArmId::new(source.arms.len() - 1), |arm| *arm);
    (value::integer(&source.arms[arm].body), arm)
}

fn by_class(
    source: &Match,
    analysis: &Analysis,
    root: &Step,
    extras: &Extras<'_>,
    emitter: &Emitter<'_>,
) -> TokenStream {
    let names = emitter.names;
    let reference = pattern_check::reference(source, names);
    let pattern_check = pattern_check::emit(source, &analysis.roles, &reference, emitter);
    let select = select(analysis, root, &reference, extras, emitter);
    let const_results = analysis
        .const_results
        .as_ref()
        .filter(|_| emitter.result_table != ResultTable::None);
    let class = names.get("class");
    let arms = ByClass {
        source,
        roles: &analysis.roles,
        emitter,
        reference: &reference,
        const_results: const_results
            .map(|const_results| values::load(const_results, root, &class, emitter)),
    };
    let select = quote!({ #pattern_check #select });
    match const_results {
        Some(const_results) if const_results.is_whole => arms.emit_without_arms(&select),
        _ => arms.emit(&select),
    }
}

/// The contents of a block that gives the class of the value behind `reference`.
fn select(
    analysis: &Analysis,
    root: &Step,
    reference: &Ident,
    extras: &Extras<'_>,
    emitter: &Emitter<'_>,
) -> TokenStream {
    let (table, names, span_of) = (&analysis.table, emitter.names, |place| {
        analysis.span_of(place)
    });
    let bind_key = match &analysis.order {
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
    let (wrappers, miss) = (analysis.wrappers(), emitter.table.miss());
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
