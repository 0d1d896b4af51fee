//! Lower bounds on the cost of any tree.

use crate::exact::Job;
use crate::item::{self, Item, NO_CUT};

/// With fewer items than this, the problem from `relax` gives a weaker bound than `coding_bound`.
const MIN_CORE: usize = 8;

/// A lower bound, and the work that it took.
pub(crate) fn lower_bound(items: &[Item], budget: u64) -> (u128, u64) {
    let plain = coding_bound(items);
    let mut ranks = Vec::new();
    let mut dropped = Vec::new();
    let job = Job::largest_within(budget, (MIN_CORE, items.len()), &mut |size| {
        if ranks.is_empty() {
            ranks = ranks_of(items);
        }
        let mut heavy = size;
        loop {
            let core = relax(items, &ranks, heavy, &mut dropped);
            if core.len() <= size || heavy == 1 {
                return core;
            }
            heavy = (heavy * size / core.len()).max(1);
        }
    });
    // A tree for `items` is also a tree for the items that `relax` kept and for those that it
    // dropped, so the bounds for the two sets add up.
    match job {
        Some(job) => (plain.max(job.cost() + coding_bound(&dropped)), job.work),
        None => (plain, 0),
    }
}

/// The greater of two Huffman bounds. A tree is a prefix code for the classes, so it costs at least
/// as much as their Huffman code. With one more test per query, it would also cost at least as much
/// as the Huffman code for the runs of neighbouring items that share a class.
fn coding_bound(items: &[Item]) -> u128 {
    let (mut classes, mut shared, mut runs) = (Vec::new(), Vec::new(), Vec::new());
    for run in items.chunk_by(|a, b| a.class == b.class) {
        let (first, weight) = (&run[0], item::total_weight(run));
        runs.push(weight);
        if first.is_alone {
            classes.push(weight);
        } else {
            shared.resize(shared.len().max(first.class + 1), None);
            *shared[first.class].get_or_insert(0) += weight;
        }
    }
    classes.extend(shared.into_iter().flatten());
    if classes.len() == runs.len() {
        return huffman(&mut classes);
    }
    huffman(&mut classes).max(huffman(&mut runs).saturating_sub(item::total_weight(items)))
}

/// The least cost of a prefix code.
fn huffman(weights: &mut [u128]) -> u128 {
    weights.sort_unstable();

    // The merged weights are produced in ascending order, so they need only a queue, not a heap.
    // That queue reuses the slots of `weights` that have been consumed.
    let (mut next_leaf, mut next_sum, mut sums, mut cost) = (0, 0, 0, 0);
    while sums + 1 < weights.len() {
        let mut sum = 0;
        for _ in 0..2 {
            let takes_leaf = next_leaf < weights.len()
                && (next_sum == sums || weights[next_leaf] <= weights[next_sum]);
            let next = if takes_leaf {
                &mut next_leaf
            } else {
                &mut next_sum
            };
            sum += weights[*next];
            *next += 1;
        }
        weights[sums] = sum;
        sums += 1;
        cost += sum;
    }
    cost
}

/// For each item, a rank (1 is the heaviest): `relax` keeps the items with `rank <= heavy`. An item's
/// neighbours rank at least as high as it does, since separating it from them is what costs tests.
fn ranks_of(items: &[Item]) -> Vec<usize> {
    // Packs each weight (100 bits at most) and its index (18 bits at most) into one `u128`.
    let mut order: Vec<u128> = (0..items.len())
        .filter(|&i| items[i].weight > 0)
        .map(|i| items[i].weight << 20 | i as u128)
        .collect();
    order.sort_unstable();
    let mut ranks = vec![usize::MAX; items.len()];
    for (lighter, entry) in order.iter().enumerate() {
        let i = (entry & 0xf_ffff) as usize;
        ranks[i.saturating_sub(1)..items.len().min(i + 2)].fill(order.len() - lighter);
    }
    ranks
}

/// Returns an easier problem: the `heavy` heaviest items and their neighbours. A kept range absorbs
/// the later ranges of its class, up to the next item kept. The other items go to `dropped`.
fn relax(items: &[Item], ranks: &[usize], heavy: usize, dropped: &mut Vec<Item>) -> Vec<Item> {
    let mut core: Vec<Item> = Vec::new();
    // The latest allowed cut seen since the last item was pushed to `core`.
    let mut cut = NO_CUT;
    dropped.clear();
    for (item, &rank) in items.iter().zip(ranks) {
        if item.cut != NO_CUT {
            cut = item.cut;
        }
        let joins = |last: &&mut Item| !last.is_key && !item.is_key && last.class == item.class;
        if let Some(last) = core.last_mut().filter(joins) {
            last.weight += item.weight;
            last.cut = last.cut.max(cut);
        } else if rank <= heavy {
            core.push(Item { cut, ..*item });
            cut = NO_CUT;
        } else if item.weight > 0 {
            dropped.push(*item);
        }
    }
    core
}
