//! `hash` for strings: a signature of the key is hashed and compared, all without a branch.
//!
//! Long keys that are rare need not fit the signature: a query that matches theirs goes on to a
//! tree. Short queries that are rare may go to a tree at once, which spares the others some work.

mod signature;

use std::collections::{BTreeMap, BTreeSet};

use bcst_files::Int;
use proc_macro2::{Ident, TokenStream};
use quote::{ToTokens, format_ident, quote};

use self::signature::{LENGTH, Layout, SHORT};
use super::perfect::Perfect;
use super::{Offer, Shape, Unfit, class_bytes, string_tree};
use crate::check::{Checked, StringKey, Strings};
use crate::emit::{Emitter, hex, number, primitive};
use crate::plan::cost::{self, Cost};
use crate::plan::{Part, Step, Test};

const MOST_MIDDLES: usize = 4;

/// Keys may differ in just the bits that one turn lays over each other, so a few are tried.
const TURNS: [u32; 4] = [13, 27, 41, 55];

struct StringHash {
    layout: Layout,
    hash: Perfect,
    slots: Vec<Option<Slot>>,
    long: Option<Step>,
    miss: usize,
}

#[derive(Clone)]
struct Slot {
    signature: Vec<u64>,
    /// `None` if the signature is that of long keys.
    class: Option<usize>,
}

pub(super) fn offer(table: &Checked, strings: &Strings) -> Result<Offer, Unfit> {
    let total = strings.weight();
    let short = strings.shorter_than(SHORT);
    let others = strings.only(|key| key.bytes.len() >= SHORT);
    let (tree, weight) = (string_tree(&short)?, short.weight());
    let apart = Cost::test(weight, total - weight, total).on_string() + Cost::tree(&tree, total);

    // Planning a hash takes longer than pricing one, so the layout is picked on estimates.
    let (together, separate) = (layout(strings, total, true), layout(&others, total, false));
    if others.keys.is_empty() || together.1.cycles(0) <= (separate.1 + apart).cycles(0) {
        return offer_with(table, strings, together.0, total, true);
    }
    let mut offer = offer_with(table, &others, separate.0, total, false)?;
    offer.cost = offer.cost + apart;
    let test = Step::branch(
        Test::Less(Int::from(SHORT)),
        (tree, weight),
        (offer.step, total - weight),
    );
    offer.step = Step::Read(Part::Length, Box::new(test));
    Ok(offer)
}

/// The layout with the cheapest number of middles, and its cost.
fn layout(strings: &Strings, total: u128, may_be_short: bool) -> (Layout, Cost) {
    let priced = |middles| {
        let layout = Layout {
            has_short: strings.keys.iter().any(|key| key.bytes.len() < SHORT),
            middles,
            hashed: 1,
            turn: 0,
            ignore_case: strings.ignore_case,
        };
        let long = strings.keys.iter().filter(|key| !layout.covers(&key.bytes));
        let weights: Vec<_> = long.map(|key| key.weight).collect();
        (
            layout,
            layout.cost(may_be_short) + cost::detour(&weights, total),
        )
    };
    let cheaper = |best: (Layout, Cost), next: (Layout, Cost)| {
        if next.1.cycles(0) < best.1.cycles(0) {
            next
        } else {
            best
        }
    };
    (1..=MOST_MIDDLES).map(priced).fold(priced(0), cheaper)
}

fn offer_with(
    table: &Checked,
    strings: &Strings,
    layout: Layout,
    total: u128,
    may_be_short: bool,
) -> Result<Offer, Unfit> {
    let entry = |key: &StringKey| {
        (
            layout.signature(&key.bytes),
            layout.covers(&key.bytes).then_some(key.class),
        )
    };
    let entries: BTreeMap<_, _> = strings.keys.iter().map(entry).collect();
    let keeps_apart = |layout: Layout| {
        let values = entries.keys().map(|signature| layout.value(signature));
        let values = BTreeSet::from_iter(values);
        (values.len() == entries.len()).then(|| (layout, Vec::from_iter(values)))
    };
    let (layout, values) = (1..=2 + layout.middles)
        .flat_map(|hashed| {
            TURNS.map(|turn| Layout {
                hashed,
                turn,
                ..layout
            })
        })
        .find_map(keeps_apart)
        .ok_or("no hash was found that keeps its keys apart")?;
    let slot_bytes = (8 * slot_words(layout) + 6 + 2 * class_bytes(table)).next_multiple_of(8);
    let hash = Perfect::new(&values, slot_bytes, table.options.max_table_bytes)?;
    let mut slots = vec![None; hash.slots()];
    for (signature, class) in entries {
        let slot = hash.slot(layout.value(&signature));
        slots[slot] = Some(Slot { signature, class });
    }

    let mut cost = layout.cost(may_be_short) + hash.cost() + Cost::LOADED_CLASS;
    let long_keys = strings.only(|key| !layout.covers(&key.bytes));
    let long = (!long_keys.keys.is_empty())
        .then(|| string_tree(&long_keys))
        .transpose()?;
    if let Some(tree) = &long {
        let weight = long_keys.weight();
        cost =
            cost + Cost::test(weight, total - weight, total).on_string() + Cost::tree(tree, total);
    }
    let (bytes, miss) = (hash.table_bytes(slot_bytes), strings.miss.unwrap_or(0));
    Ok(Offer::new(
        StringHash {
            layout,
            hash,
            slots,
            long,
            miss,
        },
        cost,
        bytes,
    ))
}

/// A slot has the words of a signature, and where case is ignored, a mask for each.
fn slot_words(layout: Layout) -> usize {
    (1 + layout.middles) << usize::from(layout.ignore_case)
}

impl Shape for StringHash {
    #[cfg(any(test, feature = "cli"))]
    fn run(&self, query: &crate::model::Query) -> usize {
        let signature = self.layout.signature(query.bytes());
        let slot = self.slots[self.hash.slot(self.layout.value(&signature))].as_ref();
        match (
            slot.filter(|slot| slot.signature == signature)
                .map(|slot| slot.class),
            &self.long,
        ) {
            (Some(Some(class)), _) => class,
            (Some(None), Some(long)) => long.run(query).0,
            _ => self.miss,
        }
    }

    fn emit(&self, emitter: &Emitter<'_>) -> TokenStream {
        let [usize, u64] = ["usize", "u64"].map(primitive);
        let [value, slot, slots, agrees] =
            ["value", "slot", "SLOTS", "agrees"].map(|name| emitter.names.get(name));
        let part = |at| format_ident!("{}_{}", emitter.names.get("part"), at);
        let parts: Vec<_> = (0..2 + self.layout.middles).map(part).collect();
        let words = parts.iter().enumerate().filter(|(at, _)| *at != LENGTH);
        let differences = words.enumerate().map(|(at, (_, part))| {
            let (at, mask) = (number(at), number(at + 1 + self.layout.middles));
            if self.layout.ignore_case {
                quote!((#part | #slot.0[#mask]) ^ #slot.0[#at])
            } else {
                quote!(#part ^ #slot.0[#at])
            }
        });
        let mut class = quote!(#slot.2[#agrees]);
        if let Some(long) = &self.long {
            let long = emitter.step(long);
            class = quote!(if #slot.3[#agrees] { #long } else { #class });
        }
        let (table, signature) = (
            self.table(&slots, emitter),
            self.layout.emit_signature(emitter),
        );
        let (hashed, index) = (
            self.layout.emit_value(&parts),
            self.hash.emit(&value, emitter),
        );
        let length = &parts[LENGTH];
        quote! {
            #table
            let [#(#parts),*] = { #signature };
            let #value = #hashed;
            let #slot = &#slots[#index];
            let #agrees = ((#length ^ #slot.1 as #u64) #(| (#differences))* == 0) as #usize;
            #class
        }
    }
}

impl StringHash {
    /// Declares the table. After its words and length, a slot has pairs of answers: one for a
    /// query that differs and one for a query that agrees. LLVM would turn a choice between two
    /// values into a branch, but it leaves an index alone.
    fn table(&self, name: &Ident, emitter: &Emitter<'_>) -> TokenStream {
        let (miss, free) = (emitter.variant(self.miss), emitter.names.get("FREE"));
        let if_long = |tokens: TokenStream| self.long.is_some().then_some(tokens);
        let entries = self.slots.iter().map(|slot| {
            let Some(Slot { signature, class }) = slot else {
                return free.to_token_stream();
            };
            let words = [&signature[..LENGTH], &signature[LENGTH + 1..]].concat();
            let masks = words.iter().filter(|_| self.layout.ignore_case);
            let masks = masks.map(|word| crate::emit::case_bits(*word));
            let words = words.iter().copied().chain(masks).map(hex);
            let (length, is_long) = (number(signature[LENGTH] as usize), class.is_none());
            let (hit, long) = (
                emitter.variant(class.unwrap_or(self.miss)),
                if_long(quote!([false, #is_long])),
            );
            quote!(([#(#words),*], #length, [#miss, #hit], #long))
        });
        let (words, classes) = (number(slot_words(self.layout)), emitter.names.classes());
        let [u64, u32, bool] = ["u64", "u32", "bool"].map(primitive);
        let (flags, unset) = (if_long(quote!([#bool; 2])), if_long(quote!([false; 2])));
        let slot = quote!(([#u64; #words], #u32, [#classes; 2], #flags));
        let has_free = self.slots.iter().any(Option::is_none);
        let declare_free =
            has_free.then(|| quote!(const #free: #slot = ([0; #words], 0, [#miss; 2], #unset);));
        let (import, length) = (emitter.import_variants(), number(self.slots.len()));
        quote! {
            const #name: &[#slot; #length] = { #import #declare_free &[#(#entries),*] };
        }
    }
}
