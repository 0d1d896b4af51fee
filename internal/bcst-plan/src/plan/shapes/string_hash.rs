//! `hash` for strings: a signature of the key is hashed and compared, all without a branch.
//!
//! The signature need not cover rare long keys: a query that matches the signature of one is then
//! checked by a tree. If short queries are rare, a length test may send them straight to another
//! tree, which makes the signature cheaper to read for the rest.

use bcst_files::Int;

use super::perfect;
use crate::ir::{Checked, Layout, Part, Slot, Step, StringHash, StringKey, Strings, Test};
use crate::model::{ClassId, Map, PerSlot, sort_by};
use crate::plan::cost::{self, Cost, LOAD};
use crate::plan::misprediction;
use crate::plan::offer::{Offer, Unfit, class_bytes, string_tree};

const MAX_MIDDLES: usize = 4;

/// The values of `Layout::turn` to try. Two keys that collide under one may not under another.
const TURNS: [u32; 4] = [13, 27, 41, 55];

pub(super) fn offer(table: &Checked, strings: &Strings) -> Result<Offer, Unfit> {
    let total = strings.weight();
    let short = strings.shorter_than(Layout::SHORT);
    let others = strings.only(|key| key.bytes.len() >= Layout::SHORT);
    let (tree, weight) = (string_tree(&short)?, short.weight());
    let with_barrier = Cost::test(weight, total - weight, total) + Cost::tree(&tree, total);

    // Planning a hash takes longer than pricing one, so the layout is picked on estimates.
    let (together, separate) = (
        layout(table, strings, total, true),
        layout(table, &others, total, false),
    );
    if others.keys.is_empty()
        || misprediction::safest(&[together.1, separate.1 + with_barrier], table) == 0
    {
        return offer_with(table, strings, together.0, total, true);
    }
    let mut offer = offer_with(table, &others, separate.0, total, false)?;
    offer.cost = offer.cost + with_barrier;
    let test = Step::branch(
        Test::Less(Int::from(Layout::SHORT)),
        (tree, weight),
        (offer.step, total - weight),
    );
    offer.step = Step::Read(Part::Length, Box::new(test));
    Ok(offer)
}

/// Picks the number of middle words that makes the signature cheapest. Returns that layout and its cost.
fn layout(table: &Checked, strings: &Strings, total: u128, may_be_short: bool) -> (Layout, Cost) {
    let priced = |middles| {
        let layout = Layout {
            has_short: strings
                .keys
                .iter()
                .any(|key| key.bytes.len() < Layout::SHORT),
            middles,
            hashed: 1,
            turn: 0,
            ignore_case: strings.ignore_case,
        };
        let long = strings.keys.iter().filter(|key| !layout.covers(&key.bytes));
        let weights: Vec<_> = long.map(|key| key.weight).collect();
        (
            layout,
            signature_cost(layout, may_be_short) + cost::detour(&weights, total),
        )
    };
    let (layouts, costs): (Vec<_>, Vec<_>) = (0..=MAX_MIDDLES).map(priced).unzip();
    let best = misprediction::safest(&costs, table);
    (layouts[best], costs[best])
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
    // Only long keys can share a signature, and they all go on to one tree.
    let entries = Map::grouping(strings.keys.iter().map(entry).collect()).into_entries();
    let keeps_apart = |layout: Layout| {
        let mut values: Vec<_> = entries
            .iter()
            .map(|(signature, _)| layout.value(signature))
            .collect();
        sort_by(&mut values, Ord::cmp);
        values
            .windows(2)
            .all(|pair| pair[0] != pair[1])
            .then_some((layout, values))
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
    let slot_bytes = (8 * layout.slot_words() + 6 + 2 * class_bytes(table)).next_multiple_of(8);
    let hash = perfect::find(&values, slot_bytes, table.options.max_table_bytes)?;
    let mut slots = PerSlot::from(vec![None; hash.slots()]);
    for (signature, classes) in entries {
        let slot = hash.slot(layout.value(&signature));
        slots[slot] = Some(Slot {
            signature,
            class: classes[0],
        });
    }

    let mut cost = signature_cost(layout, may_be_short) + perfect::cost(&hash) + Cost::LOADED_CLASS;
    let long_keys = strings.only(|key| !layout.covers(&key.bytes));
    let long = (!long_keys.keys.is_empty())
        .then(|| string_tree(&long_keys))
        .transpose()?;
    if let Some(tree) = &long {
        let weight = long_keys.weight();
        cost = cost + Cost::test(weight, total - weight, total) + Cost::tree(tree, total);
    }
    let (bytes, miss) = (
        hash.table_bytes(slot_bytes),
        strings.miss.unwrap_or(ClassId::FIRST),
    );
    let table = StringHash {
        layout,
        hash,
        slots,
        long,
        miss,
    };
    Ok(Offer::new(Step::StringHash(Box::new(table)), cost, bytes))
}

/// The cost of reading a signature and comparing it with a slot's.
fn signature_cost(layout: Layout, may_be_short: bool) -> Cost {
    let (middles, hashed) = (layout.middles as u32, layout.hashed as u32);
    let short = 4 * u32::from(may_be_short) + 12 * u32::from(layout.has_short);
    let middle = if middles > 0 { 4 + 5 * middles } else { 0 };
    let case = if layout.ignore_case {
        2 * (1 + middles)
    } else {
        0
    };
    Cost::straight(
        12 + short + middle + case + 2 * hashed,
        4 * LOAD + 14 + hashed,
    )
}
