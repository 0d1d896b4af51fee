//! A near-optimal tree for a part that is too large to solve exactly within the budget.
//!
//! The top of the tree comes from solving an outline exactly: a shorter list of items, in which heavy
//! items are kept and light neighbours are merged. The subtrees below share the rest of the budget.

use std::collections::BinaryHeap;

use crate::builder::{Builder, Part};
use crate::exact::Job;
use crate::greedy;
use crate::item::{self, Item};
use crate::sort::sorted;

/// The fewest and the most items in an outline. A smaller one picks worse cuts than the greedy tree.
const OUTLINE_SIZES: (usize, usize) = (24, 160);

/// Solving a part's outline may use `1 / OUTLINE_SHARE` of that part's budget.
const OUTLINE_SHARE: u64 = 4;

/// If no item has more than `1 / FINE_GRAIN` of the weight, the most even cut is as good as an outline.
const FINE_GRAIN: u128 = 16;

/// Builds the whole subtree for `part`, and returns the work spent.
pub(crate) fn grow(builder: &mut Builder, part: Part, budget: u64) -> u64 {
    let mut unspent = budget;
    let mut claims = 0;
    let mut pending = Vec::new();
    let mut opened = vec![part];
    loop {
        // Small parts go first, so that large ones get what they leave.
        opened = sorted(&opened, |part| part.len() as u128);
        while let Some(part) = opened.pop() {
            let claim = claim(builder.items(part));
            claims += claim;
            pending.push((part, claim));
        }
        let Some((part, claim)) = pending.pop() else {
            return budget - unspent;
        };
        let share = (u128::from(unspent) * claim / claims.max(1)) as u64;
        claims -= claim;

        let items = builder.items(part);
        if item::is_one_class(items) || !item::has_cut(items) {
            greedy::grow(builder, part);
        } else if let Some(job) = Job::within(items, share) {
            unspent -= job.work;
            job.grow(builder, part);
        } else if share > 0 && is_fine_grained(items) {
            greedy::step(builder, part, &mut opened);
        } else if let Some(job) =
            Job::largest_within(share / OUTLINE_SHARE, OUTLINE_SIZES, &mut |size| {
                outline(items, size)
            })
        {
            unspent -= job.work;
            // Stop copying tests once a subtree spans under half of the outline. A new outline of
            // that subtree alone will be more detailed.
            let lumps = job.items();
            let index_of = |item: &Item| lumps.partition_point(|lump| lump.at < item.at);
            opened = builder.follow(part, &job.plan(), &|items| {
                index_of(&items[items.len() - 1]) - index_of(&items[0]) < lumps.len() / 2
            });
        } else {
            greedy::grow(builder, part);
        }
    }
}

fn is_fine_grained(items: &[Item]) -> bool {
    let limit = item::total_weight(items) / FINE_GRAIN;
    items.iter().all(|item| item.weight <= limit)
}

/// A part's relative share of the budget. The extra cost of an approximate tree is proportional to
/// `weight * items / work`, so the sum over all parts is least when each part's work is
/// proportional to `sqrt(weight * items)`.
fn claim(items: &[Item]) -> u128 {
    (item::total_weight(items) * items.len() as u128).isqrt()
}

/// Merges `items` into about `size` groups of neighbours ("lumps"). It starts with one lump, and
/// repeatedly halves the heaviest.
fn outline(items: &[Item], size: usize) -> Vec<Item> {
    let borders = item::borders(items);
    let mut before = vec![0; borders.len()].into_boxed_slice();
    for cell in 1..borders.len() {
        before[cell] =
            before[cell - 1] + item::total_weight(&items[borders[cell - 1]..borders[cell]]);
    }

    let mut outline = Vec::new();
    let mut lumps = BinaryHeap::from([(before[borders.len() - 1], 0, borders.len() - 1)]);
    while let Some((weight, start, end)) = lumps.pop() {
        let members = &items[borders[start]..borders[end]];
        if end - start == 1 {
            outline.extend_from_slice(members);
        } else if weight == 0 || outline.len() + lumps.len() + 1 >= size {
            outline.push(lump(members, weight));
        } else {
            let excess = |cut: usize| (2 * (before[cut] - before[start])).abs_diff(weight);
            let half = before[start] + weight.div_ceil(2);
            let mut cut = start + 1 + before[start + 1..end - 1].partition_point(|&b| b < half);
            if cut > start + 1 && excess(cut - 1) < excess(cut) {
                cut -= 1;
            }
            lumps.push((before[cut] - before[start], start, cut));
            lumps.push((before[end] - before[cut], cut, end));
        }
    }
    sorted(&outline, |item| item.at as u128)
}

/// Merges neighbouring items into one range. If their classes differ, the range gets a unique class.
fn lump(members: &[Item], weight: u128) -> Item {
    let first = members[0];
    Item {
        weight,
        class: if item::is_one_class(members) {
            first.class
        } else {
            usize::MAX - first.at
        },
        is_key: false,
        ..first
    }
}
