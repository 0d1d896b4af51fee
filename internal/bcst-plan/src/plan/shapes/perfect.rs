//! Searches for a hash that gives each of a set of numbers a slot of its own.

use crate::ir::Perfect;
use crate::model::{Id, sort_by_key};
use crate::plan::cost::{Cost, LOAD};
use crate::plan::offer::{TOO_LARGE, Unfit};

/// How many multipliers to try. This many usually finds one that puts `n` values into `n * n / 14`
/// slots without a collision.
const PLAIN_TRIES: usize = 2000;
const DISPLACED_TRIES: usize = 40;

/// The most slots per value in a table without displacements.
const SPARSEST: usize = 10;

/// `values` are distinct. The slots, of `slot_bytes` each, may take `most_bytes` in all.
pub(super) fn find(values: &[u64], slot_bytes: usize, most_bytes: usize) -> Result<Perfect, Unfit> {
    let count = values.len();
    let fits = |hash: &Perfect| hash.table_bytes(slot_bytes) <= most_bytes;
    let least = count.next_power_of_two().ilog2().max(1);
    let sizes = (least..).take_while(|bits| 1 << bits <= (SPARSEST * count).max(2));
    let mut sizes =
        sizes.filter(|bits| count * count < 16 << bits && slot_bytes << bits <= most_bytes);
    if let Some(hash) = sizes.find_map(|bits| plain(values, bits)) {
        return Ok(hash);
    }
    // Leave some slots spare: in a nearly full table, the last values would find no free slot.
    let bits = (count + count / 16).next_power_of_two().ilog2().max(2);
    if slot_bytes << bits > most_bytes || bits > 16 {
        return Err(TOO_LARGE);
    }
    let mut tries = multipliers().take(DISPLACED_TRIES);
    let displaced = tries.find_map(|multiplier| displaced(values, multiplier, bits));
    Some(displaced.ok_or("no hash was found that keeps its keys apart")?)
        .filter(fits)
        .ok_or(TOO_LARGE)
}

fn plain(values: &[u64], bits: u32) -> Option<Perfect> {
    let mut taken_by = vec![0; 1 << bits];
    let keeps_apart = |multiplier: &u64| {
        values.iter().all(|value| {
            let slot = (value.wrapping_mul(*multiplier) >> (64 - bits)) as usize;
            std::mem::replace(&mut taken_by[slot], *multiplier) != *multiplier
        })
    };
    Some(Perfect {
        multiplier: multipliers().take(PLAIN_TRIES).find(keeps_apart)?,
        bits,
        displacements: Vec::new(),
    })
}

/// Places the fullest buckets first, while there is most room.
fn displaced(values: &[u64], multiplier: u64, bits: u32) -> Option<Perfect> {
    let mut hash = Perfect {
        multiplier,
        bits,
        displacements: vec![0; 1 << (bits - 1)],
    };
    let mut buckets: Vec<_> = (0..hash.displacements.len())
        .map(|at| (at, Vec::new()))
        .collect();
    for value in values {
        let (bucket, slot) = (
            &mut buckets[hash.bucket(*value)].1,
            hash.slot(*value).index(),
        );
        if bucket.contains(&slot) {
            return None;
        }
        bucket.push(slot);
    }
    sort_by_key(&mut buckets, |(_, slots)| std::cmp::Reverse(slots.len()));
    let mut is_taken = vec![false; 1 << bits];
    for (bucket, slots) in buckets {
        let is_free = |by: &usize| slots.iter().all(|slot| !is_taken[slot ^ by]);
        let by = (0..1 << bits).find(is_free)?;
        hash.displacements[bucket] = by;
        for slot in slots {
            is_taken[slot ^ by] = true;
        }
    }
    Some(hash)
}

pub(super) fn cost(hash: &Perfect) -> Cost {
    if hash.displacements.is_empty() {
        Cost::straight(2, 4)
    } else {
        Cost::straight(7, 6 + LOAD)
    }
}

/// Odd numbers with well-mixed bits, the same on every run.
fn multipliers() -> impl Iterator<Item = u64> {
    const GOLDEN: u64 = 0x9E37_79B9_7F4A_7C15;
    (1..).map(|seed: u64| {
        let mixed = seed.wrapping_mul(GOLDEN);
        (mixed ^ (mixed >> 29)).wrapping_mul(GOLDEN) | 1
    })
}
