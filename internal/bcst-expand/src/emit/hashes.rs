//! Writes the lookups that hash a number: an integer key, or a string's fingerprint.
//!
//! For the integer keys 200 and 404:
//!
//! ```text
//! let __slots = const { &[(404, [__Class::C0, __Class::C2]), (200, [__Class::C0, __Class::C1])] };
//! let __slot = &__slots[((__key as u64).wrapping_mul(0x9e37…) >> 63) as usize];
//! __slot.1[(__slot.0 == __key) as usize]
//! ```

use proc_macro2::{Ident, TokenStream};
use quote::quote;

use super::emitter::Emitter;
use super::helpers::Helper;
use super::literals::{hex, number, primitive};
use crate::ir::{Fingerprint, IntHash, Perfect, fingerprint};

pub(super) fn of_integer(table: &IntHash, emitter: &Emitter<'_>) -> TokenStream {
    let (key, u64, usize) = (emitter.names.key(), primitive("u64"), primitive("usize"));
    let [value, slots, slot] = ["value", "slots", "slot"].map(|name| emitter.names.get(name));
    let index = slot_of(&table.hash, &value, emitter);
    let otherwise = emitter.class(table.otherwise);
    let entries = table.slots.iter().map(|(key, class)| {
        let (key, class) = (emitter.key(*key), emitter.class(*class));
        quote!((#key, [#otherwise, #class]))
    });
    // The table is an inline `const` with no declared type, so that rustc infers the type of its keys
    // from the comparison below.
    quote! {
        let #slots = const { &[#(#entries),*] };
        let #value = #key as #u64;
        let #slot = &#slots[#index];
        #slot.1[(#slot.0 == #key) as #usize]
    }
}

/// Writes a lookup by a string's fingerprint. `trees` has the code that searches each group of strings
/// with the same fingerprint.
pub(super) fn of_fingerprint(
    table: &Fingerprint,
    trees: &[TokenStream],
    emitter: &Emitter<'_>,
) -> TokenStream {
    let [key, value, slot, slots] =
        ["key", "value", "slot", "SLOTS"].map(|name| emitter.names.get(name));
    let (bytes, index) = (
        emitter.helper(Helper::Bytes),
        slot_of(&table.hash, &value, emitter),
    );
    let [u8, u32, u64] = ["u8", "u32", "u64"].map(primitive);
    // Under `ignore_case`, the fingerprint of the empty string is the mask of the case bits.
    let blind = table
        .ignore_case
        .then(|| hex(fingerprint(b"", true).into()))
        .into_iter();
    let entries = table.slots();
    let entries = entries.iter().copied().map(|group| {
        let (print, group) = (hex(table.groups[group].0.into()), number(group));
        quote!((#print, #group))
    });
    let arms = trees.iter().enumerate().map(|(group, tree)| {
        let group = number(group);
        quote!(#group => { #tree })
    });
    let (miss, length) = (emitter.class(table.miss), number(table.hash.slots()));
    quote! {
        const #slots: &[(#u32, #u32); #length] = &[#(#entries),*];
        let #value = #bytes(#key) | (#key.len() as #u8 as #u64) << 24 #(| #blind)*;
        let #slot = #slots[#index];
        if #slot.0 as #u64 == #value {
            match #slot.1 { #(#arms)* _ => #miss }
        } else {
            #miss
        }
    }
}

/// An expression for the slot of the `u64` called `value`.
pub(super) fn slot_of(hash: &Perfect, value: &Ident, emitter: &Emitter<'_>) -> TokenStream {
    let (multiplier, usize, u16) = (hex(hash.multiplier), primitive("usize"), primitive("u16"));
    let product = quote!(#value.wrapping_mul(#multiplier));
    let top = |bits: u32| {
        let shift = number(64 - bits as usize);
        quote!((#product >> #shift) as #usize)
    };
    if hash.displacements.is_empty() {
        return top(hash.bits);
    }
    let (bucket, slot, mask) = (
        top(hash.bits - 1),
        top(2 * hash.bits - 1),
        number(hash.slots() - 1),
    );
    let (name, length) = (
        emitter.names.get("DISPLACEMENTS"),
        number(hash.displacements.len()),
    );
    let displacements = hash.displacements.iter().copied().map(number);
    quote!({
        const #name: &[#u16; #length] = &[#(#displacements),*];
        (#slot ^ #name[#bucket] as #usize) & #mask
    })
}
