//! Writes the hash table for large tables of strings: three byte strings, and a function that is
//! the same for every table.
//!
//! ```text
//! const fn __find(__key: &[u8]) -> usize {
//!     const __PILOTS: &[u8] = b"…";
//!     const __SLOTS: &[u8] = b"…";
//!     const __MIDDLES: &[u8] = b"…";
//!     // Hash the key, go to its slot, and compare.
//! }
//! __find(__key)
//! ```
//!
//! It computes what [`Packed`] describes.

use proc_macro2::{Literal, TokenStream};
use quote::quote;

use super::emitter::Emitter;
use super::helpers::Helper;
use super::literals::{hex, number, primitive};
use crate::ir::{MIXERS, Packed};
use crate::model::Id;

pub(super) fn emit(table: &Packed, emitter: &Emitter<'_>) -> TokenStream {
    let name = |name| emitter.names.get(name);
    let [find, fold, key, length] = ["find", "fold", "key", "length"].map(name);
    let [pilots, slots, middles] = ["PILOTS", "SLOTS", "MIDDLES"].map(name);
    let [low, high, step, hash] = ["low", "high", "step", "hash"].map(name);
    let [at, from, slot, differs] = ["at", "from", "slot", "differs"].map(name);
    let [u8, u32, u64, u128, usize] = ["u8", "u32", "u64", "u128", "usize"].map(primitive);
    let (load, word) = (emitter.helper(Helper::Load), emitter.helper(Helper::Word));
    let [pilot_bytes, slot_bytes] = bytes_of(table).map(|bytes| Literal::byte_string(&bytes));
    let middle_bytes = Literal::byte_string(&table.middles);
    let [seed, first_mixer, second_mixer] = [table.seed, MIXERS[0], MIXERS[1]].map(hex);
    let [buckets, places, width, miss] = [
        table.pilots.len(),
        table.slots.len(),
        Packed::SLOT_BYTES,
        table.miss.index(),
    ]
    .map(number);
    let chunk_start = quote!(if #at + 16 < #length { #at } else { #length - 16 });
    let functions = quote! {
        #[inline(always)]
        const fn #fold(#low: #u64, #high: #u64) -> #u64 {
            let #hash = #low as #u128 * #high as #u128;
            #hash as #u64 ^ (#hash >> 64) as #u64
        }
        #[inline]
        const fn #find(#key: &[#u8]) -> #usize {
            const #pilots: &[#u8] = #pilot_bytes;
            const #slots: &[#u8] = #slot_bytes;
            const #middles: &[#u8] = #middle_bytes;
            let #length = #key.len();
            let (#low, #high) = if #length < 4 {
                (
                    #word::<1>(#key, 0) | #word::<1>(#key, #length / 2) << 32,
                    #word::<1>(#key, #length.wrapping_sub(1)),
                )
            } else {
                let #step = if #length < 8 { 0 } else { 4 };
                (
                    #word::<4>(#key, 0) | #word::<4>(#key, #step) << 32,
                    #word::<4>(#key, #length - 4) | #word::<4>(#key, #length - 4 - #step) << 32,
                )
            };
            let #hash = (#length as #u64).wrapping_add(#seed).wrapping_mul(#first_mixer);
            let mut #hash = #fold(#low ^ #hash, #high ^ #seed);
            let mut #at = 8;
            while #at + 8 < #length {
                let #from = #chunk_start;
                #hash = #fold(#word::<8>(#key, #from) ^ #hash, #word::<8>(#key, #from + 8) ^ #seed);
                #at += 16;
            }
            let #slot = ((#hash as #u32 as #u64 * #buckets) >> 32) as #usize;
            let #hash = (#hash ^ #load::<2>(#pilots, 2 * #slot)).wrapping_mul(#second_mixer);
            let #slot = #slots.split_at((((#hash >> 32) * #places) >> 32) as #usize * #width).1;
            let mut #differs = (#low ^ #load::<8>(#slot, 0))
                | (#high ^ #load::<8>(#slot, 8))
                | (#length as #u64 ^ #load::<4>(#slot, 16));
            let mut #at = 8;
            while #at + 8 < #length {
                let (#from, #step) = (#chunk_start, #load::<4>(#slot, 24) as #usize + (#at - 8));
                #differs |= (#word::<8>(#key, #from) ^ #load::<8>(#middles, #step))
                    | (#word::<8>(#key, #from + 8) ^ #load::<8>(#middles, #step + 8));
                #at += 16;
            }
            [#miss, #load::<4>(#slot, 20) as #usize][(#differs == 0) as #usize]
        }
    };
    let functions = emitter.names.anchored(functions);
    quote!(#functions #find(#key))
}

/// The pilots and the slots, with each number's low byte first.
fn bytes_of(table: &Packed) -> [Vec<u8>; 2] {
    let mut slots = Vec::with_capacity(table.slots.len() * Packed::SLOT_BYTES);
    for slot in table.slots.iter() {
        slots.extend(slot.ends.map(u64::to_le_bytes).as_flattened());
        slots.extend(
            [slot.length, slot.class.index() as u32, slot.middle]
                .map(u32::to_le_bytes)
                .as_flattened(),
        );
    }
    let pilots = table.pilots.iter().flat_map(|pilot| pilot.to_le_bytes());
    [pilots.collect(), slots]
}
