//! Writes the hash table for strings, which is read and compared without a branch.
//!
//! For the keys `"HEAD"` and `"POST"`, each slot has a word for the ends, a length and two classes:
//!
//! ```text
//! const __SLOTS: &[_; 2] = &[([0x4441…], 4, [C2, C0]), ([0x5453…], 4, [C2, C1])];
//! let [__part_0, __part_1] = { /* the first and last four bytes, and the length */ };
//! let __slot = &__SLOTS[(__part_0.wrapping_mul(0x9e37…) >> 63) as usize];
//! let __agrees = ((__part_1 ^ __slot.1 as u64) | (__part_0 ^ __slot.0[0]) == 0) as usize;
//! __slot.2[__agrees]
//! ```

use proc_macro2::{Ident, TokenStream};
use quote::{ToTokens, format_ident, quote};

use super::emitter::Emitter;
use super::hashes::slot_of;
use super::helpers::Helper;
use super::literals::{hex, number, primitive};
use crate::ir::{Layout, Slot, StringHash, case_bits};

/// Writes the lookup. `long` is the code for keys that are too long to be compared by their signature
/// (the length and the words that a slot stores).
pub(super) fn emit(
    table: &StringHash,
    long: Option<TokenStream>,
    emitter: &Emitter<'_>,
) -> TokenStream {
    let [usize, u64] = ["usize", "u64"].map(primitive);
    let [value, slot, slots, agrees] =
        ["value", "slot", "SLOTS", "agrees"].map(|name| emitter.names.get(name));
    let part = |at| format_ident!("{}_{}", emitter.names.get("part"), at);
    let parts: Vec<_> = (0..2 + table.layout.middles).map(part).collect();
    let words = parts
        .iter()
        .enumerate()
        .filter(|(at, _)| *at != Layout::LENGTH);
    let differences = words.enumerate().map(|(at, (_, part))| {
        let (at, mask) = (number(at), number(at + 1 + table.layout.middles));
        if table.layout.ignore_case {
            quote!((#part | #slot.0[#mask]) ^ #slot.0[#at])
        } else {
            quote!(#part ^ #slot.0[#at])
        }
    });
    let mut class = quote!(#slot.2[#agrees]);
    if let Some(long) = long {
        class = quote!(if #slot.3[#agrees] { #long } else { #class });
    }
    let (declare, signature) = (
        declare(table, &slots, emitter),
        signature(table.layout, emitter),
    );
    let (hashed, index) = (
        hashed_value(table.layout, &parts),
        slot_of(&table.hash, &value, emitter),
    );
    let length = &parts[Layout::LENGTH];
    quote! {
        #declare
        let [#(#parts),*] = { #signature };
        let #value = #hashed;
        let #slot = &#slots[#index];
        let #agrees = ((#length ^ #slot.1 as #u64) #(| (#differences))* == 0) as #usize;
        #class
    }
}

/// Declares the table. After its words and length, a slot has two-element arrays of answers: index 0 is
/// for a query that differs from the slot's key, and index 1 for one that matches. LLVM would turn an
/// `if` between the two values into a branch, but it leaves indexing alone.
fn declare(table: &StringHash, name: &Ident, emitter: &Emitter<'_>) -> TokenStream {
    let (miss, free) = (emitter.class(table.miss), emitter.names.get("FREE"));
    let if_long = |tokens: TokenStream| table.long.is_some().then_some(tokens);
    let entries = table.slots.iter().map(|slot| {
        let Some(Slot { signature, class }) = slot else {
            return free.to_token_stream();
        };
        let words = [
            &signature[..Layout::LENGTH],
            &signature[Layout::LENGTH + 1..],
        ]
        .concat();
        let masks = words.iter().filter(|_| table.layout.ignore_case);
        let masks = masks.map(|word| case_bits(*word));
        let words = words.iter().copied().chain(masks).map(hex);
        let (length, is_long) = (number(signature[Layout::LENGTH] as usize), class.is_none());
        let (hit, long) = (
            emitter.class(class.unwrap_or(table.miss)),
            if_long(quote!([false, #is_long])),
        );
        quote!(([#(#words),*], #length, [#miss, #hit], #long))
    });
    let (words, classes) = (number(table.layout.slot_words()), emitter.names.classes());
    let [u64, u32, bool] = ["u64", "u32", "bool"].map(primitive);
    let (flags, unset) = (if_long(quote!([#bool; 2])), if_long(quote!([false; 2])));
    let slot = quote!(([#u64; #words], #u32, [#classes; 2], #flags));
    let has_free = table.slots.iter().any(Option::is_none);
    let declare_free =
        has_free.then(|| quote!(const #free: #slot = ([0; #words], 0, [#miss; 2], #unset);));
    let length = number(table.slots.len());
    quote! {
        const #name: &[#slot; #length] = { #declare_free &[#(#entries),*] };
    }
}

/// The contents of a block that gives the signature as an array. A key that is too short
/// for a word is swapped for zeros, which takes no branch.
fn signature(layout: Layout, emitter: &Emitter<'_>) -> TokenStream {
    let (key, u64) = (emitter.names.key(), primitive("u64"));
    let (load, padded) = (emitter.helper(Helper::Load), emitter.helper(Helper::Padded));
    let [four, eight, ends] = ["four", "eight", "ends"].map(|name| emitter.names.get(name));
    let mut reads = quote! {
        let #four = #padded(#key, &[0; 4]);
        let #ends = #load::<4>(#four, 0) | #load::<4>(#four, #four.len() - 4) << 32;
    };
    if layout.has_short {
        let (short, bytes) = (emitter.names.get("short"), emitter.helper(Helper::Bytes));
        reads.extend(quote! {
            let #short = #bytes(#key);
            let #ends = if #key.len() < 4 { #short } else { #ends };
        });
    }
    if layout.middles > 0 {
        reads.extend(quote!(let #eight = #padded(#key, &[0; 8]);));
    }
    let middles = (0..layout.middles).map(|at| {
        let (ending, end) = (
            emitter.helper(Helper::Ending),
            number(Layout::middle_end(at)),
        );
        quote!(#ending(#eight, #end))
    });
    quote!(#reads [#ends, #key.len() as #u64, #(#middles),*])
}

/// An expression for the number that is hashed, from the names of the signature's parts.
fn hashed_value(layout: Layout, parts: &[Ident]) -> TokenStream {
    let terms = parts[..layout.hashed].iter().enumerate().map(|(at, part)| {
        let part = match layout.blind(at) {
            0 => quote!(#part),
            bits => {
                let bits = hex(bits);
                // Alone in a `let`, parentheses would draw a warning.
                match layout.hashed {
                    1 => quote!(#part | #bits),
                    _ => quote!((#part | #bits)),
                }
            }
        };
        let by = number(layout.turn as usize * at % 64);
        if at == 0 {
            part
        } else {
            quote!(.wrapping_add(#part.rotate_left(#by)))
        }
    });
    terms.collect()
}
