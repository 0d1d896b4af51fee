//! A hash table for any number of strings of any length, held as a few strings of bytes.
//!
//! The generated code is the same few lines whatever the table, so rustc has next to nothing to
//! do for each key.

use super::part::Part;
use crate::model::{ClassId, Id, PerSlot, SlotId};

/// Multipliers with well-mixed bits.
pub const MIXERS: [u64; 2] = [0x9E37_79B9_7F4A_7C15, 0xD6E8_FEB8_6659_FD93];

#[derive(Clone, Debug, PartialEq)]
pub struct Packed {
    pub seed: u64,
    /// One number per bucket. A key's hash picks a bucket, and that bucket's number (its "pilot")
    /// is mixed into the hash to pick the slot. The pilots are chosen so that no two keys collide.
    pub pilots: Vec<u16>,
    /// A free slot holds the empty string, as a miss.
    pub slots: PerSlot<PackedSlot>,
    /// For each key of over 16 bytes, the [chunks](Self::chunks) between its ends.
    pub middles: Vec<u8>,
    pub miss: ClassId,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct PackedSlot {
    pub ends: [u64; 2],
    pub length: u32,
    pub class: ClassId,
    /// Where the key's chunks begin in `middles`.
    pub middle: u32,
}

impl Packed {
    pub const SLOT_BYTES: usize = 28;

    /// Two words that hold the first and last 8 bytes. Those of a shorter string overlap.
    pub fn ends(key: &[u8]) -> [u64; 2] {
        let (length, word) = (key.len(), |at, width| Part::Word { at, width }.of(key));
        if length < 4 {
            let last = length.saturating_sub(1);
            return [word(0, 1) | word(length / 2, 1) << 32, word(last, 1)];
        }
        let step = if length < 8 { 0 } else { 4 };
        [
            word(0, 4) | word(step, 4) << 32,
            word(length - 4, 4) | word(length - 4 - step, 4) << 32,
        ]
    }

    /// The pieces of 16 bytes that cover what lies between the ends. The last may overlap.
    pub fn chunks(key: &[u8]) -> impl Iterator<Item = &[u8]> {
        let starts = (8..key.len().saturating_sub(8)).step_by(16);
        starts.map(|at| &key[at.min(key.len() - 16)..][..16])
    }

    pub fn hash(key: &[u8], seed: u64) -> u64 {
        let mix = |hash: u64, [low, high]: [u64; 2]| fold(low ^ hash, high ^ seed);
        let words = |chunk| [0, 8].map(|at| Part::Word { at, width: 8 }.of(chunk));
        let start = (key.len() as u64)
            .wrapping_add(seed)
            .wrapping_mul(MIXERS[0]);
        Self::chunks(key)
            .map(words)
            .fold(mix(start, Self::ends(key)), mix)
    }

    pub fn bucket(hash: u64, buckets: usize) -> usize {
        ((u64::from(hash as u32) * buckets as u64) >> 32) as usize
    }

    pub fn slot(hash: u64, pilot: u16, slots: usize) -> SlotId {
        let mixed = (hash ^ u64::from(pilot)).wrapping_mul(MIXERS[1]);
        SlotId::new((((mixed >> 32) * slots as u64) >> 32) as usize)
    }

    pub fn table_bytes(&self) -> usize {
        size_of_val(&self.pilots[..]) + self.slots.len() * Self::SLOT_BYTES + self.middles.len()
    }
}

/// The high and low halves of the 128-bit product, XORed together.
fn fold(one: u64, other: u64) -> u64 {
    let product = u128::from(one) * u128::from(other);
    product as u64 ^ (product >> 64) as u64
}
