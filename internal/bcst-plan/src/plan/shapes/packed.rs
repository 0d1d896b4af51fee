//! `hash` for large tables of strings. Time and memory grow in proportion to the table.

use crate::ir::{MIXERS, Packed, PackedSlot, Step, Strings};
use crate::model::{ClassId, PerSlot, sort_by_key};
use crate::plan::cost::{Cost, LOAD};
use crate::plan::offer::{Offer, Unfit};

/// The average number of keys per bucket. More makes the search for each bucket's pilot slower, and
/// fewer makes the list of pilots larger.
const KEYS_A_BUCKET: usize = 3;
/// One slot in this many stays free, so that the last buckets soon find room.
const SPARE: usize = 12;
const SEEDS: u64 = 16;

pub(super) fn offer(strings: &Strings) -> Result<Offer, Unfit> {
    let mut seeds = (1..=SEEDS).map(|seed| seed.wrapping_mul(MIXERS[1]));
    let found = seeds.find_map(|seed| Some((seed, place(strings, seed)?)));
    let (seed, (pilots, places)) = found.ok_or("no hash was found that keeps its keys apart")?;
    let miss = strings.miss.unwrap_or(ClassId::FIRST);
    let mut middles = Vec::new();
    let slot = |place: Option<usize>| {
        let key = place.map(|key| &strings.keys[key]);
        let (bytes, middle) = (key.map_or(&[][..], |key| &key.bytes), middles.len() as u32);
        middles.extend(Packed::chunks(bytes).flatten());
        PackedSlot {
            ends: Packed::ends(bytes),
            length: bytes.len() as u32,
            class: key.map_or(miss, |key| key.class),
            middle,
        }
    };
    let slots = places.iter().copied().map(slot).collect();
    let table = Packed {
        seed,
        pilots,
        slots,
        middles,
        miss,
    };
    let bytes = table.table_bytes();
    Ok(Offer::new(
        Step::Packed(Box::new(table)),
        cost(strings),
        bytes,
    ))
}

/// The pilots, and the key in each slot. The fullest buckets go first, while there is most room.
fn place(strings: &Strings, seed: u64) -> Option<(Vec<u16>, PerSlot<Option<usize>>)> {
    let count = strings.keys.len();
    let mut pilots = vec![0; count.div_ceil(KEYS_A_BUCKET)];
    let mut buckets: Vec<_> = (0..pilots.len()).map(|at| (at, Vec::new())).collect();
    for (at, key) in strings.keys.iter().enumerate() {
        let hash = Packed::hash(&key.bytes, seed);
        buckets[Packed::bucket(hash, pilots.len())]
            .1
            .push((at, hash));
    }
    sort_by_key(&mut buckets, |(_, keys)| std::cmp::Reverse(keys.len()));
    let mut places = PerSlot::from(vec![None; count + count / SPARE + 1]);
    for (bucket, keys) in buckets {
        pilots[bucket] = (0..=u16::MAX).find(|pilot| try_pilot(&keys, *pilot, &mut places))?;
    }
    Some((pilots, places))
}

/// Puts all of a bucket's keys into their slots, or none of them.
fn try_pilot(keys: &[(usize, u64)], pilot: u16, places: &mut PerSlot<Option<usize>>) -> bool {
    let [(key, hash), rest @ ..] = keys else {
        return true;
    };
    let slot = Packed::slot(*hash, pilot, places.len());
    if places[slot].is_some() {
        return false;
    }
    places[slot] = Some(*key);
    let fits = try_pilot(rest, pilot, places);
    if !fits {
        places[slot] = None;
    }
    fits
}

/// The cost of a lookup: branch-free code, plus tests for strings under 4 bytes and over 16 bytes.
fn cost(strings: &Strings) -> Cost {
    let total = strings.weight();
    let short = strings.shorter_than(4).weight();
    let long = total - strings.shorter_than(17).weight();
    let tests = Cost::test(short, total - short, total) + Cost::test(long, total - long, total);
    let case = if strings.ignore_case { 16 } else { 0 };
    Cost::straight(45 + case, 3 * LOAD + 22)
        + Cost::straight(24 + 2 * case, 0).on(long, total)
        + tests
        + Cost::LOADED_CLASS
}
