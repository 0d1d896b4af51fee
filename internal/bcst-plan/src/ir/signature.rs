//! The numbers that stand for a string in a hash table.

use super::part::Part;

/// The bit in which the two cases of a letter differ, in each byte.
const CASE_BITS: u64 = 0x2020_2020_2020_2020;

/// The layout of a string's signature, the list of `u64`s that is hashed and compared in its place:
/// a word made of its first and last four bytes, its length, and `middles` words from between.
///
/// Reading a signature needs no branch on the length. A string of up to `8 + 8 * middles` bytes is
/// fully determined by its signature.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Layout {
    /// Whether any key is [short](Self::SHORT).
    pub has_short: bool,
    pub middles: usize,
    /// How many numbers from the start of the signature are hashed: enough to tell the keys apart.
    pub hashed: usize,
    /// Number `i` is rotated left by `turn * i` bits before the numbers are summed, so that
    /// differences in two of them do not cancel out.
    pub turn: u32,
    pub ignore_case: bool,
}

impl Layout {
    /// The position of the length in a signature. The word for the ends comes before it.
    pub const LENGTH: usize = 1;

    /// A string shorter than this has no first and last four bytes, so its ends are read differently.
    pub const SHORT: usize = 4;

    /// Whether the signature has every byte of a key.
    pub fn covers(self, key: &[u8]) -> bool {
        key.len() <= 8 + 8 * self.middles
    }

    pub fn signature(self, key: &[u8]) -> Vec<u64> {
        let length = key.len();
        let word = |at, width| Part::Word { at, width }.of(key);
        let ends = match length {
            Self::SHORT.. => word(0, 4) | word(length - 4, 4) << 32,
            _ if self.has_short => three_bytes(key),
            _ => 0,
        };
        let middle = |at| word(Self::middle_end(at).min(length).saturating_sub(8), 8);
        let middles = (0..self.middles).map(middle);
        [ends, length as u64].into_iter().chain(middles).collect()
    }

    /// The number that is hashed.
    pub fn value(self, signature: &[u64]) -> u64 {
        let parts = signature[..self.hashed].iter().enumerate();
        parts.fold(0, |value, (at, part)| {
            value.wrapping_add((part | self.blind(at)).rotate_left(self.turn * at as u32))
        })
    }

    /// The bits to set in number `part` of a signature before hashing, so that the hash ignores case.
    pub fn blind(self, part: usize) -> u64 {
        if self.ignore_case && part != Self::LENGTH {
            CASE_BITS
        } else {
            0
        }
    }

    /// Where a word of the middle ends. The first begins after the string's first four bytes.
    pub fn middle_end(middle: usize) -> usize {
        12 + 8 * middle
    }

    /// How many words a slot has: those of a signature, and where case is ignored, a mask for each.
    pub fn slot_words(self) -> usize {
        (1 + self.middles) << usize::from(self.ignore_case)
    }
}

/// The first, middle and last byte as a little-endian number, or 0 if there are none.
fn three_bytes(key: &[u8]) -> u64 {
    let byte = |at: usize| u64::from(key.get(at).copied().unwrap_or(0));
    byte(0) | byte(key.len() / 2) << 8 | byte(key.len().wrapping_sub(1)) << 16
}

/// Three bytes of a string, and the low byte of its length.
pub fn fingerprint(key: &[u8], ignore_case: bool) -> u32 {
    let blind = if ignore_case { CASE_BITS >> 40 } else { 0 };
    (three_bytes(key) | blind) as u32 | u32::from(key.len() as u8) << 24
}
