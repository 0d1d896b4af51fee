//! Lower bounds on the cost of any tree.

use crate::exact::Job;
use crate::item::{self, Item, NO_CUT};

/// A relaxation with fewer items than this says less than the coding bound.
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
    // Any tree for `items` serves the core and the dropped items too, so their bounds add up.
    match job {
        Some(job) => (plain.max(job.cost() + coding_bound(&dropped)), job.work),
        None => (plain, 0),
    }
}

/// A tree is a prefix code for the classes. With one more test for each query, it would also be
/// long enough for a prefix code for the runs of one class.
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

    // Sums come out in order, so they form a second queue, in the slots already used.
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

/// For each item, how many of the heaviest must be kept for it to be kept. A heavy item brings its
/// neighbours, as they are what makes it costly to single out.
fn ranks_of(items: &[Item]) -> Vec<usize> {
    // Weights have 100 bits, and indices 18.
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

/// An easier problem: the `heavy` heaviest items and their neighbours. A range takes in the ranges
/// of its class that follow it before the next item kept. The other items go to `dropped`.
fn relax(items: &[Item], ranks: &[usize], heavy: usize, dropped: &mut Vec<Item>) -> Vec<Item> {
    let mut core: Vec<Item> = Vec::new();
    // A cut since the first member of the last item kept.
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
