//! The counts of one table in this process.

use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use super::sparse::Sparse;
use super::watcher::Watcher;
use crate::int::Int;
use crate::order::Order;

/// A missed string that is longer than this is counted by its length, even where misses are kept.
const LONGEST_KEPT: usize = 256;

/// What a table lists.
#[derive(Clone, Copy)]
pub enum Listing {
    Numbers {
        starts: &'static [(bool, u128)],
        chars: bool,
    },
    Strings {
        keys: &'static [&'static [u8]],
        ignore_case: bool,
    },
    Arms(&'static [&'static str]),
}

/// What was counted.
pub enum Seen {
    Number(Int),
    Char(char),
    /// A string, or the label of an arm.
    Bytes(Vec<u8>),
    /// Any missed string of this many bytes.
    Length(u64),
}

/// Counts queries in bounded memory. Counting a key that the table lists never waits for a lock.
pub struct Counter {
    keys: Listing,
    /// One count for each entry of `keys`.
    listed: Box<[AtomicU64]>,
    /// Counts of the numbers that `keys` does not list, or of the lengths of missed strings.
    numbers: Sparse<Int>,
    /// Missed strings, where they are kept.
    misses: Option<Sparse<Vec<u8>>>,
    /// Measures how predictable the queries are. It is `None` for `Listing::Arms`, where each
    /// pattern has a counter of its own.
    watcher: Option<Watcher>,
}

impl Counter {
    pub fn new(keys: Listing, keep_misses: bool) -> Self {
        let len = match keys {
            Listing::Numbers { starts, .. } => starts.len(),
            Listing::Strings { keys, .. } => keys.len(),
            Listing::Arms(labels) => labels.len(),
        };
        Self {
            keys,
            listed: (0..len).map(|_| AtomicU64::new(0)).collect(),
            numbers: Sparse::default(),
            misses: keep_misses.then(Sparse::default),
            watcher: (!matches!(keys, Listing::Arms(_))).then(Watcher::default),
        }
    }

    pub fn listed(&self, position: usize) {
        if let Some(count) = self.listed.get(position) {
            count.fetch_add(1, Relaxed);
        }
    }

    pub fn number(&self, query: Int) {
        let Listing::Numbers { starts, .. } = self.keys else {
            return;
        };
        self.watch(query.bits());
        match starts.binary_search_by_key(&query, int) {
            Ok(position) => self.listed(position),
            Err(next) => {
                let first = starts[..next].last().map_or(Int::MIN, int);
                let last = starts.get(next).and_then(|start| int(start).previous());
                self.numbers
                    .count_within(query, first..=last.unwrap_or(Int::MAX));
            }
        }
    }

    pub fn string(&self, query: &[u8]) {
        let Listing::Strings { keys, ignore_case } = self.keys else {
            return;
        };
        let found = if ignore_case {
            let lower = query.iter().map(u8::to_ascii_lowercase);
            keys.binary_search_by(|key| key.iter().copied().cmp(lower.clone()))
        } else {
            keys.binary_search(&query)
        };
        // The watcher sees a hit as its position and a miss as `keys.len() + length`, so the two
        // never collide, and all misses of one length look the same.
        self.watch(found.unwrap_or(keys.len() + query.len()) as u128);
        if let Ok(position) = found {
            return self.listed(position);
        }
        let misses = self.misses.as_ref().filter(|_| query.len() <= LONGEST_KEPT);
        if !misses.is_some_and(|misses| misses.try_count(query)) {
            self.numbers
                .count_within(query.len().into(), Int::MIN..=Int::MAX);
        }
    }

    fn watch(&self, key: u128) {
        if let Some(watcher) = &self.watcher {
            watcher.see(key);
        }
    }

    /// Returns and resets the prediction statistics, or returns `None` if there are too few so far.
    pub fn take_order(&self) -> Option<Order> {
        self.watcher.as_ref()?.take()
    }

    /// Takes the counts since the last call. Other threads may go on counting.
    pub fn take(&self) -> Vec<(Seen, u64)> {
        let listed = self
            .listed
            .iter()
            .map(|count| count.swap(0, Relaxed))
            .enumerate();
        let listed = listed.filter(|&(_, count)| count > 0);
        let mut counts: Vec<_> = listed
            .map(|(at, count)| (self.listed_key(at), count))
            .collect();
        self.numbers
            .take(|&number, count| counts.push((self.number_key(number), count)));
        if let Some(misses) = &self.misses {
            misses.take(|miss, count| counts.push((Seen::Bytes(miss.clone()), count)));
        }
        counts
    }

    fn listed_key(&self, position: usize) -> Seen {
        match self.keys {
            Listing::Numbers { starts, .. } => self.number_key(int(&starts[position])),
            Listing::Strings { keys, .. } => Seen::Bytes(keys[position].into()),
            Listing::Arms(labels) => Seen::Bytes(labels[position].into()),
        }
    }

    /// Converts a counted number back to a key. The casts lose nothing, since it came from a real query.
    fn number_key(&self, number: Int) -> Seen {
        match (self.keys, char::from_u32(number.bits() as u32)) {
            (Listing::Strings { .. }, _) => Seen::Length(number.bits() as u64),
            (Listing::Numbers { chars: true, .. }, Some(c)) => Seen::Char(c),
            _ => Seen::Number(number),
        }
    }
}

fn int(&(negative, bits): &(bool, u128)) -> Int {
    Int::new(negative, bits)
}
