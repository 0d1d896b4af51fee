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
use crate::model::{KeyInfo, KeyType, Place, ShapeName, Strategy, Table, TableError};
use crate::source::{CallSite, Match};

/// The contents of a block that does what `source` does.
pub(super) fn expand(
    source: &mut Match,
    head: &Head,
    context: &Context,
    call_site: &CallSite,
    names: &Names,
) -> syn::Result<TokenStream> {
    let mut analysis = read(source, head, &|key_type| head.counts(key_type, context))?;
    let rewrite = Rewrite::choose(source, &mut analysis, call_site);
    let recorder = head.recorder(context, call_site);
    let is_by_label = analysis.table.key_info != KeyInfo::Literals || analysis.table.is_wrapped;
    if recorder.is_some() {
        allow_counting(&mut analysis.table, is_by_label);
    }
    let is_in_pattern = |error: &TableError| matches!(error.place, Place::Pattern { .. });
    let compiled = match compile(&analysis.table) {
        Ok(compiled) => compiled,
        // For an invalid pattern, such as `9..=1` or `300u8`, emit the plain `match` and let rustc
        // report the error.
        Err(errors) if errors.iter().all(is_in_pattern) => return Ok(source.plain()),
        Err(errors) => return Err(head.report(&errors, |place| analysis.span_of(place))),
    };
    let (track, table) = (head.track_profile(context), &analysis.table);
    let is_linted = Host::current() == Host::Clippy;
    // A plain `match` cannot compare a `str` in a `const fn`.
    let is_str = table.key_info == KeyInfo::Literals && table.key_type == KeyType::Str;
    if is_linted && table.can_keep_match && !is_str && rewrite.is_none() {
        let plain = source.plain();
        return Ok(quote!(#track #plain));
    }
    if let (Some(recorder), true) = (&recorder, is_by_label) {
        labels::record(source, recorder, names);
    }
    let extras = Extras {
        recorder: recorder.as_ref().filter(|_| !is_by_label),
        is_linted: is_linted && table.key_type.is_string(),
        rewrite: &|source, emitter| rewrite.as_ref()?.emit(source, &analysis.roles, emitter),
    };
    let block = match_block(source, &analysis, &compiled, &extras, names);
    Ok(quote!(#track #block))
}

/// Turns off the optimisations that would bypass recording. Counting by label needs each arm's body to
/// run, and counting by key needs a plan that reads the key.
fn allow_counting(table: &mut Table, is_by_label: bool) {
    if is_by_label {
        table.constants = None;
        table.options.values = false;
    } else {
        table.can_keep_match = false;
        if table.options.strategy == Strategy::Shape(ShapeName::Match) {
            table.options.strategy = Strategy::Shape(ShapeName::Cold);
        }
    }
}
