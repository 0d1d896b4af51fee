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

    /// Hands over the counts. The keys stay, so that frequent flushes do not fill the file with
    /// ever new ones.
    pub(super) fn take(&self, mut each: impl FnMut(&K, u64)) {
        for (key, count) in lock(&self.0).iter_mut().filter(|(_, count)| **count > 0) {
            each(key, std::mem::take(count));
        }
    }
}

impl Sparse<Int> {
    /// Counts `key`, or with no room a neighbour in `segment`, which weighs on the tree alike.
    ///
    /// The first key of a segment always gets room.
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
