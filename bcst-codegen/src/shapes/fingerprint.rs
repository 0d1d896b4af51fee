//! `fingerprint`: a string's length and three of its bytes pick the few keys that it can be.
//!
//! Most misses end at the one test of the fingerprint. The jump comes before the key is
//! verified, so a wrong guess about it is found out early.

use std::collections::BTreeMap;

use proc_macro2::TokenStream;
use quote::quote;

use super::perfect::Perfect;
use super::{Offer, Shape, Unfit, string_tree};
use crate::check::{Checked, Strings};
use crate::emit::{Emitter, Helper, hex, number, primitive};
use crate::plan::Step;
use crate::plan::cost::{Cost, LOAD};

const SLOT_BYTES: usize = 8;

/// The bit in which the two cases of a letter differ, in each of the three bytes.
const CASE_BITS: u32 = 0x20_2020;

struct Fingerprint {
    hash: Perfect,
    /// Each fingerprint, with the tree for the keys that have it.
    groups: Vec<(u32, Step)>,
    miss: usize,
    ignore_case: bool,
}

fn fingerprint(key: &[u8], ignore_case: bool) -> u32 {
    let byte = |at: usize| key.get(at).copied().unwrap_or(0);
    let length = key.len();
    let print = u32::from_le_bytes([
        byte(0),
        byte(length / 2),
        byte(length.wrapping_sub(1)),
        length as u8,
    ]);
    if ignore_case {
        print | CASE_BITS
    } else {
        print
    }
}

pub(super) fn offer(table: &Checked, strings: &Strings) -> Result<Offer, Unfit> {
    let print = |bytes: &[u8]| fingerprint(bytes, strings.ignore_case);
    let mut groups = BTreeMap::new();
    for key in &strings.keys {
        let group = groups
            .entry(print(&key.bytes))
            .or_insert_with(|| strings.without_keys());
        group.keys.push(key.clone());
    }
    for miss in &strings.missed {
        if let Some(group) = groups.get_mut(&print(&miss.0)) {
            group.missed.push(miss.clone());
        }
    }
    let values: Vec<_> = groups.keys().map(|print| u64::from(*print)).collect();
    let hash = Perfect::new(&values, SLOT_BYTES, table.options.max_table_bytes)?;

    let (weights, total): (Vec<_>, _) = (
        groups.values().map(Strings::weight).collect(),
        strings.weight(),
    );
    let passing: u128 = weights.iter().sum();
    let mut cost = Cost::straight(13, 2 * LOAD + 4) + hash.cost();
    cost = cost.then(
        Cost::test(passing, total - passing, total).on_string()
            + Cost::jump(&weights, total, table.key_type),
    );
    let mut trees = Vec::new();
    for (print, group) in groups {
        let tree = string_tree(&group)?;
        cost = cost + Cost::tree(&tree, total);
        trees.push((print, tree));
    }
    let bytes = hash.table_bytes(SLOT_BYTES);
    let (miss, ignore_case) = (strings.miss.unwrap_or(0), strings.ignore_case);
    Ok(Offer::new(
        Fingerprint {
            hash,
            groups: trees,
            miss,
            ignore_case,
        },
        cost,
        bytes,
    ))
}

impl Fingerprint {
    /// The group in each slot. A free slot repeats one that belongs elsewhere, and so never matches.
    fn slots(&self) -> Vec<usize> {
        let mut slots = vec![0; self.hash.slots()];
        for (group, (print, _)) in self.groups.iter().enumerate() {
            slots[self.hash.slot(u64::from(*print))] = group;
        }
        slots
    }
}

impl Shape for Fingerprint {
    #[cfg(any(test, feature = "cli"))]
    fn run(&self, query: &crate::model::Query) -> usize {
        let print = fingerprint(query.bytes(), self.ignore_case);
        let (found, tree) = &self.groups[self.slots()[self.hash.slot(u64::from(print))]];
        if *found == print {
            tree.run(query).0
        } else {
            self.miss
        }
    }

    fn emit(&self, emitter: &Emitter<'_>) -> TokenStream {
        let [key, value, slot, slots] =
            ["key", "value", "slot", "SLOTS"].map(|name| emitter.names.get(name));
        let (bytes, index) = (
            emitter.helper(Helper::Bytes),
            self.hash.emit(&value, emitter),
        );
        let [u8, u32, u64] = ["u8", "u32", "u64"].map(primitive);
        let blind = self.ignore_case.then(|| hex(CASE_BITS.into())).into_iter();
        let entries = self.slots().into_iter().map(|group| {
            let (print, group) = (hex(self.groups[group].0.into()), number(group));
            quote!((#print, #group))
        });
        let arms = self.groups.iter().enumerate().map(|(group, (_, tree))| {
            let (group, tree) = (number(group), emitter.step(tree));
            quote!(#group => { #tree })
        });
        let (miss, length) = (emitter.class(self.miss), number(self.hash.slots()));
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
}
