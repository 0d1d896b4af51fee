//! Writes a table of the results themselves, so that a constant arm takes a load and no jump.
//!
//! For `b' ' => true, _ => false`, with an entry for each byte:
//!
//! ```text
//! __result(const { &__spread([false, true], [0, 0, …, 1, 0, …]) }, __position)
//! ```
//!
//! The type of the results is not named, since the macro cannot know it. It is inferred through
//! these functions, just as it would be through a `match`.

use proc_macro2::{Ident, TokenStream};
use quote::quote;

use super::emitter::Emitter;
use super::helpers::Helper;
use super::literals::primitive;
use crate::ir::{Class, ResultTable, Step, Storage, spread};
use crate::model::Id;
use crate::source::{ConstResults, LiteralType};

/// An expression that loads a result from the table. The variable `found` holds the class or slot that
/// the plan `root` picked.
pub(super) fn load(
    const_results: &ConstResults,
    root: &Step,
    found: &Ident,
    emitter: &Emitter<'_>,
) -> TokenStream {
    let results = in_class_order(const_results, &emitter.table.classes);
    load_from(&results, const_results.proof.as_ref(), root, found, emitter)
}

/// Like [`load`], given the result of each class.
pub(super) fn load_from(
    results: &[TokenStream],
    proof: Option<&LiteralType>,
    root: &Step,
    found: &Ident,
    emitter: &Emitter<'_>,
) -> TokenStream {
    let stored = |result| proof.map_or_else(|| quote!(#result), |proof| proof.stored(result));
    let results = results.iter().map(stored);
    let mut table = quote!([#(#results),*]);
    let mut position = quote!(#found);
    match (emitter.result_table, root) {
        (ResultTable::ByKey, Step::Index(index)) => {
            let mut classes = match &index.storage {
                Storage::Flat { runs, entries } => spread(runs, *entries).to_vec(),
                _ => Vec::new(),
            };
            classes.extend(emitter.table.classes.ids());
            table = emitter.spread(&table, &classes);
        }
        _ if emitter.has_enum() => {
            let usize = primitive("usize");
            position = quote!(#found as #usize);
        }
        _ => {}
    }
    let result = emitter.helper(Helper::Result);
    let stored = quote!(#result(const { &#table }, #position));
    match proof {
        Some(proof) => proof.restore(stored, &emitter.names.get("value")),
        None => stored,
    }
}

/// The result of each class. After them come the results that no key reaches, for rustc to check.
fn in_class_order(const_results: &ConstResults, classes: &[Class]) -> Vec<TokenStream> {
    let all: Vec<_> = const_results
        .arms
        .iter()
        .chain([&const_results.miss])
        .map(Option::as_ref)
        .collect();
    let mut unused = all.clone();
    // If a miss runs code, its entry is never loaded, so any other result can fill it.
    let filler = all.iter().flatten().next().copied();
    let result = |class: &Class| {
        let arm = class
            .arms()
            .first()
            .map_or(const_results.arms.len(), |arm| arm.index());
        unused[arm] = None;
        all[arm].or(filler)
    };
    let mut results: Vec<_> = classes.iter().map(result).collect();
    results.extend(unused);
    results.into_iter().flatten().cloned().collect()
}

/// Wraps a result so that the build fails unless it is a constant of a `Copy` type, as `values`
/// promises.
pub(super) fn assert_const(result: &TokenStream, emitter: &Emitter<'_>) -> TokenStream {
    let load = emitter.helper(Helper::Result);
    quote!(#load(const { &[#result] }, 0))
}
