//! The match form: an ordinary `match`, with weights on its arms.

pub(super) mod labels;
mod parse;
mod roles;
mod table;

pub(super) use parse::parse;
pub(super) use table::read;

use proc_macro2::TokenStream;
use quote::quote;

use super::context::{Caller, Context};
use super::head::Head;
use crate::driver::compile;
use crate::emit::{Names, match_block};
use crate::model::{Fault, Place, Sight};
use crate::source::Match;

/// The contents of a block that does what `source` does.
pub(super) fn expand(
    source: &mut Match,
    head: &Head,
    context: &Context,
    caller: Caller,
    names: &Names,
) -> syn::Result<TokenStream> {
    let reading = read(source, head, &|key_type| head.counts(key_type, context))?;
    let is_in_pattern = |fault: &Fault| matches!(fault.place, Place::Pattern { .. });
    let compiled = match compile(&reading.table) {
        Ok(compiled) => compiled,
        // A reversed range or a key beyond its suffix: rustc has its own words for those.
        Err(faults) if faults.iter().all(is_in_pattern) => return Ok(source.plain()),
        Err(faults) => return Err(head.report(&faults, |place| reading.span_of(place))),
    };
    let recorder = head.recorder(context, caller);
    if let (Some(recorder), Sight::Order | Sight::Hidden) = (&recorder, reading.table.sight) {
        labels::record(source, recorder, names);
    }
    let track = head.track_profile(context);
    let block = match_block(source, &reading, &compiled, recorder.as_ref(), names);
    Ok(quote!(#track #block))
}
