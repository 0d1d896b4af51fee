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

use super::context::{Caller, Context};
use super::head::Head;
use super::host::Host;
use crate::driver::compile;
use crate::emit::{Extras, Names, Reading, match_block};
use crate::model::{Fault, KeyType, Place, ShapeName, Sight, Strategy, Table};
use crate::source::freeing::{self, Freeing};
use crate::source::{Match, PlaceExpression, Role};

/// The contents of a block that does what `source` does.
pub(super) fn expand(
    source: &mut Match,
    head: &Head,
    context: &Context,
    caller: Caller,
    names: &Names,
) -> syn::Result<TokenStream> {
    let mut reading = read(source, head, &|key_type| head.counts(key_type, context))?;
    heed_the_file(&mut reading, source, context, caller);
    let recorder = head.recorder(context, caller);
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
    let is_rewritten = reading.freeing.is_some() || reading.compares_bytes;
    if is_linted && table.may_stay && !is_str && !is_rewritten {
        let plain = source.plain();
        return Ok(quote!(#track #plain));
    }
    if let (Some(recorder), true) = (&recorder, is_by_label) {
        labels::record(source, recorder, names);
    }
    let extras = Extras {
        recorder: recorder.as_ref().filter(|_| !is_by_label),
        is_linted: is_linted && table.key_type.is_string(),
    };
    let block = match_block(source, &reading, &compiled, &extras, names);
    Ok(quote!(#track #block))
}

/// Keeps closer to the plain `match` where the source file shows that a rewriting is not needed,
/// or would be refused.
fn heed_the_file(reading: &mut Reading, source: &Match, context: &Context, caller: Caller) {
    let is_packed = || {
        let place = PlaceExpression::of(&source.scrutinee);
        place.is_some_and(|place| context.has_packed(caller, &place))
    };
    if reading.freeing == Some(Freeing::Borrowing) && !freeing::shows_borrow(source) && is_packed()
    {
        reading.freeing = Some(Freeing::EachOnce);
    }
    // An arm that binds a name borrows it once it has a guard, and each arm with keys gets one.
    let is_refused =
        || reading.roles.iter().any(Role::binds_key) && (is_packed() || source.awaits());
    reading.compares_bytes = reading.compares_bytes
        && (context.is_const(caller) || (context.may_be_const(caller) && !is_refused()));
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
