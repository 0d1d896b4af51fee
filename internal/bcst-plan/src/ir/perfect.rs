//! Multiply-shift hashing that gives each of a set of numbers a slot of its own.

use crate::model::{Id, SlotId};

#[derive(Clone, Debug, PartialEq)]
pub struct Perfect {
    pub multiplier: u64,
    /// The table has `2^bits` slots.
    pub bits: u32,
    /// Empty if multiply-shift alone has no collisions. Otherwise the top bits of the product index
    /// this list, and that entry is XORed with the product's next bits to give the slot.
    pub displacements: Vec<usize>,
}

impl Perfect {
    /// The position of the displacement for `value`.
    pub fn bucket(&self, value: u64) -> usize {
        (value.wrapping_mul(self.multiplier) >> (65 - self.bits)) as usize
    }

    pub fn slot(&self, value: u64) -> SlotId {
        let product = value.wrapping_mul(self.multiplier);
        if self.displacements.is_empty() {
            return SlotId::new((product >> (64 - self.bits)) as usize);
        }
        let slot = (product >> (65 - 2 * self.bits)) as usize;
        SlotId::new((slot ^ self.displacements[self.bucket(value)]) & (self.slots() - 1))
    }

    pub fn slots(&self) -> usize {
        1 << self.bits
    }

    pub fn table_bytes(&self, slot_bytes: usize) -> usize {
        self.slots() * slot_bytes + size_of::<u16>() * self.displacements.len()
    }
}
