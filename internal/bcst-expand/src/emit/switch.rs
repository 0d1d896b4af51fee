//! Writes a plain `match` from the key to its class.
//!
//! ```text
//! match __key { 3 => __Class::C1, 5..=9 => __Class::C2, _ => __Class::C0 }
//! ```

use proc_macro2::TokenStream;
use quote::quote;

use super::emitter::Emitter;
use crate::ir::Switch;

pub(super) fn emit(switch: &Switch, emitter: &Emitter<'_>) -> TokenStream {
    let (least, greatest) = switch.written;
    let arms = switch.cases.iter().map(|&(from, to, class)| {
        let class = emitter.class(class);
        // Values below the least or above the greatest key that the user wrote may not fit the key's
        // type, so they never appear as literals.
        let pattern = if to < least {
            let least = emitter.key(least);
            let key = emitter.names.key();
            quote!(_ if #key < #least)
        } else if greatest < from {
            let greatest = emitter.key(greatest);
            let key = emitter.names.key();
            quote!(_ if #greatest < #key)
        } else if from == to {
            emitter.key(from)
        } else {
            let start = (least <= from).then(|| emitter.key(from));
            match (start, (to <= greatest).then(|| emitter.key(to))) {
                (from, Some(to)) => quote!(#from..=#to),
                (Some(from), None) => quote!(#from..),
                (None, None) => quote!(_),
            }
        };
        quote!(#pattern => #class,)
    });
    let (key, otherwise) = (emitter.names.key(), emitter.class(switch.otherwise));
    let cold = emitter.hint(switch.otherwise_hint);
    quote!(match #key { #(#arms)* _ => { #cold #otherwise } })
}
