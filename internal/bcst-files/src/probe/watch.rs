//! Measures how predictable a stream of keys is, by guessing each key as a branch predictor would.
//!
//! The predictor remembers which key followed each sequence of 1, 2, 4 and 8 keys, and guesses from
//! the longest sequence whose entry has been right before. In `a b c a b c …` it soon predicts
//! every key. In a shuffled stream it does no better than always guessing the most common key.

use crate::order::Order;

/// The lengths of the runs that are remembered, shortest first.
const RUNS: [u32; 4] = [1, 2, 4, 8];

/// Each run length has `1 << INDEX_BITS` entries. All of them together take 192 KiB.
const INDEX_BITS: u32 = 13;

/// The cap on `Memory::trust`: how many wrong guesses in a row an entry survives before it is replaced.
const MAX_TRUST: u8 = 3;

/// With fewer queries than this, the result mostly reflects the predictor's warm-up.
const MIN_WATCHED: u64 = 1000;

const MIXER: u64 = 0x9e37_79b9_7f4a_7c15;

/// What came after one run of keys.
#[derive(Clone, Copy, Default)]
struct Memory {
    /// Tells the run from others that have the same index.
    tag: u16,
    next: u16,
    trust: u8,
}

/// Watches the keys of one table go by, in bounded memory. It keeps only hashes of them.
pub struct OrderWatch {
    memories: Box<[Memory]>,
    /// The hashes of the last eight keys, with the latest in the low bits.
    history: u128,
    order: Order,
}

impl Default for OrderWatch {
    fn default() -> Self {
        Self {
            memories: vec![Memory::default(); RUNS.len() << INDEX_BITS].into(),
            history: 0,
            order: Order::default(),
        }
    }
}

impl OrderWatch {
    /// Takes the next key, as any bytes that tell it from the other keys.
    pub fn see_bytes(&mut self, key: &[u8]) {
        let step = |hash: u64, &byte: &u8| (hash ^ u64::from(byte)).wrapping_mul(MIXER);
        self.see(key.iter().fold(MIXER, step).into());
    }

    /// Takes the next key, as any number that tells it from the other keys.
    pub fn see(&mut self, key: u128) {
        let key = (mix(key) >> 48) as u16;
        let mut guess = None;
        for (table, run) in RUNS.into_iter().enumerate() {
            let hash = mix(self.history & u128::MAX >> (u128::BITS - run * u16::BITS));
            // `| 1` keeps the tag from being 0, which marks an empty entry.
            let (index, tag) = (hash >> (u64::BITS - INDEX_BITS), (hash >> 32) as u16 | 1);
            let memory = &mut self.memories[table << INDEX_BITS | index as usize];
            let is_known = memory.tag == tag;
            if is_known && (guess.is_none() || memory.trust > 0) {
                guess = Some(memory.next);
            }
            if is_known && memory.next == key {
                memory.trust = MAX_TRUST.min(memory.trust + 1);
            } else if memory.trust > 0 {
                memory.trust -= 1;
            } else {
                (memory.tag, memory.next) = (tag, key);
            }
        }
        self.history = self.history << u16::BITS | u128::from(key);
        self.order.watched += 1;
        self.order.foreseen += u64::from(guess == Some(key));
    }

    /// Returns and resets the counts of guesses, or returns `None` if there are fewer than
    /// `MIN_WATCHED`.
    pub fn take(&mut self) -> Option<Order> {
        (self.order.watched >= MIN_WATCHED).then(|| std::mem::take(&mut self.order))
    }
}

/// A hash whose high bits depend on all of `bits`.
fn mix(bits: u128) -> u64 {
    let high = ((bits >> 64) as u64).wrapping_mul(MIXER).rotate_left(32);
    let mixed = (bits as u64 ^ high).wrapping_mul(MIXER);
    (mixed ^ mixed >> 32).wrapping_mul(MIXER)
}
