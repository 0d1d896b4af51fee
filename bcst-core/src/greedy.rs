//! A weight-balanced tree, chosen one test at a time from the root.

use crate::builder::{Builder, Part};
use crate::chain;
use crate::item::{self, Item, NO_CUT};

/// Each item counts as `weight << TIE_BITS | 1`, which balances weightless items by their number.
/// There are fewer than `1 << TIE_BITS` items, so together they count for less than one query.
const TIE_BITS: u32 = 18;

pub(crate) fn grow(builder: &mut Builder, part: Part) {
    let mut pending = vec![part];
    while let Some(part) = pending.pop() {
        step(builder, part, &mut pending);
    }
}

/// Either finishes `part`, or gives it one test and pushes its unfinished children onto `open`.
pub(crate) fn step(builder: &mut Builder, part: Part, open: &mut Vec<Part>) {
    let items = builder.items(part);
    if item::is_one_class(items) {
        return builder.leaf(part);
    }
    let total = (item::total_weight(items) << TIE_BITS) + items.len() as u128;
    let Some((cut, lighter_side)) = most_even_cut(items, total) else {
        return chain::grow(builder, part);
    };
    let heavy_key = item::heaviest_key(items).filter(|&key| {
        let weight = items[key].weight << TIE_BITS | 1;
        weight >= lighter_side || 3 * weight >= total
    });
    match stray_key(items).or(heavy_key) {
        Some(key) => open.push(builder.equal(part, key)),
        None => open.extend(builder.less(part, cut)),
    }
}

/// The index of the cut that splits the weight most evenly, and the weight of its lighter half. A
/// cut between two items of the same class would split one leaf in two, so it is a last resort.
fn most_even_cut(items: &[Item], total: u128) -> Option<(usize, u128)> {
    let (mut best, mut best_side, mut within_run) = (0, 0, None);
    let (mut before, mut i) = (0, 1);
    while i < items.len() {
        before += items[i - 1].weight << TIE_BITS | 1;
        if items[i].cut != NO_CUT {
            let after = total - before;
            let side = if before < after { before } else { after };
            if items[i].class == items[i - 1].class {
                if !matches!(within_run, Some((_, other)) if other >= side) {
                    within_run = Some((i, side));
                }
            } else if side > best_side {
                (best, best_side) = (i, side);
            } else {
                break;
            }
        }
        i += 1;
    }
    if best == 0 {
        within_run
    } else {
        Some((best, best_side))
    }
}

/// If the items all share a class except for one or two keys, returns the heavier of those keys.
fn stray_key(items: &[Item]) -> Option<usize> {
    // With at most two exceptions, one of the first three items has the shared class.
    'classes: for common in &items[..items.len().min(3)] {
        let (mut strays, mut heaviest, mut i) = (0, 0, 0);
        while i < items.len() {
            if items[i].class != common.class {
                strays += 1;
                if strays > 2 || !items[i].is_key {
                    continue 'classes;
                }
                if strays == 1 || items[i].weight > items[heaviest].weight {
                    heaviest = i;
                }
            }
            i += 1;
        }
        if !common.is_key || !common.is_alone {
            return Some(heaviest);
        }
    }
    None
}
