//! The match form: an ordinary `match`, with weights on its arms.

pub(super) mod bodies;
pub(super) mod labels;
mod parse;
mod roles;
mod table;

pub(super) use parse::{parse, parse_matches};
#[cfg(feature = "explain")]
pub(super) use table::ReadCounts;
pub(super) use table::read;

use proc_macro2::TokenStream;
use quote::quote;

use super::context::Context;
use super::head::Head;
use super::host::Host;
use crate::compat::Rewrite;
use crate::driver::compile;
use crate::emit::{Extras, Names, match_block};
use crate::model::{Fault, KeyType, Place, ShapeName, Sight, Strategy, Table};
use crate::source::{CallSite, Match};

/// The contents of a block that does what `source` does.
pub(super) fn expand(
    source: &mut Match,
    head: &Head,
    context: &Context,
    call_site: &CallSite,
    names: &Names,
) -> syn::Result<TokenStream> {
    let mut reading = read(source, head, &|key_type| head.counts(key_type, context))?;
    let rewrite = Rewrite::choose(source, &mut reading, call_site);
    let recorder = head.recorder(context, call_site);
    let is_by_label = reading.table.sight != Sight::Literals || reading.table.is_wrapped;
    if recorder.is_some() {
        allow_counting(&mut reading.table, is_by_label);
    }
    let is_in_pattern = |fault: &Fault| matches!(fault.place, Place::Pattern { .. });
    let compiled = match compile(&reading.table) {
        Ok(compiled) => compiled,
        // A reversed range or a key beyond its suffix: rustc has its own words for those.
        Err(faults) if faults.iter().all(is_in_pattern) => return Ok(source.plain()),
        Err(faults) => return Err(head.report(&faults, |place| reading.span_of(place))),
    };
    let (track, table) = (head.track_profile(context), &reading.table);
    let is_linted = Host::current() == Host::Clippy;
    // A plain `match` cannot compare a `str` in a `const fn`.
    let is_str = table.sight == Sight::Literals && table.key_type == KeyType::Str;
    if is_linted && table.may_stay && !is_str && rewrite.is_none() {
        let plain = source.plain();
        return Ok(quote!(#track #plain));
    }
    if let (Some(recorder), true) = (&recorder, is_by_label) {
        labels::record(source, recorder, names);
    }
    let extras = Extras {
        recorder: recorder.as_ref().filter(|_| !is_by_label),
        is_linted: is_linted && table.key_type.is_string(),
        rewrite: &|source, emitter| rewrite.as_ref()?.emit(source, &reading.roles, emitter),
    };
    let block = match_block(source, &reading, &compiled, &extras, names);
    Ok(quote!(#track #block))
}

/// Counting by label needs each arm to run, and counting by key needs a plan to read the key.
fn allow_counting(table: &mut Table, is_by_label: bool) {
    if is_by_label {
        table.constants = None;
        table.options.values = false;
    } else {
        table.may_stay = false;
        if table.options.strategy == Strategy::Shape(ShapeName::Match) {
            table.options.strategy = Strategy::Shape(ShapeName::Cold);
        }
    }
}
