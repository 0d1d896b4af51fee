//! Counts of keys that no table lists, of which there may be any number.

use std::borrow::Borrow;
use std::collections::BTreeMap;
use std::ops::RangeInclusive;
use std::sync::Mutex;

use super::sync::lock;
use crate::int::Int;

/// How many distinct keys are told apart.
const DISTINCT: usize = 4096;

pub(super) struct Sparse<K>(Mutex<BTreeMap<K, u64>>);

impl<K> Default for Sparse<K> {
    fn default() -> Self {
        Self(Mutex::default())
    }
}

impl<K: Ord> Sparse<K> {
    /// Counts `key`, unless it is new and there is no room.
    pub(super) fn try_count<Q>(&self, key: &Q) -> bool
    where
        K: Borrow<Q>,
        Q: Ord + ToOwned<Owned = K> + ?Sized,
    {
        let mut counts = lock(&self.0);
        if let Some(count) = counts.get_mut(key) {
            *count += 1;
        } else if counts.len() < DISTINCT {
            counts.insert(key.to_owned(), 1);
        } else {
            return false;
        }
        true
    }

    /// Passes each non-zero count to `each`, and resets it. The keys stay in the map and keep counting
    /// towards `DISTINCT`, so frequent flushes cannot add ever more keys to the counts file.
    pub(super) fn take(&self, mut each: impl FnMut(&K, u64)) {
        for (key, count) in lock(&self.0).iter_mut().filter(|(_, count)| **count > 0) {
            each(key, std::mem::take(count));
        }
    }
}

impl Sparse<Int> {
    /// Counts `key`. If the map is full, counts a neighbouring key in the same `segment` instead,
    /// which has the same effect on the tree.
    ///
    /// If the map has no key in `segment` yet, `key` is inserted even when the map is full.
    pub(super) fn count_within(&self, key: Int, segment: RangeInclusive<Int>) {
        if self.try_count(&key) {
            return;
        }
        let mut counts = lock(&self.0);
        let below = counts.range(..=key).next_back().into_iter();
        let mut neighbours = below
            .chain(counts.range(key..).next())
            .map(|(&near, _)| near);
        let stand_in = neighbours
            .find(|near| segment.contains(near))
            .unwrap_or(key);
        *counts.entry(stand_in).or_default() += 1;
    }
}
