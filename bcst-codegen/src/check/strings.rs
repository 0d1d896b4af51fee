//! String and byte string keys, with the misses that were seen beside them.

use std::collections::{BTreeMap, BTreeSet};

use super::classes::{Class, Classes, reached};
use super::shares::Shares;
use crate::model::{Fault, Misses, Pattern, Query, Scale, Table, Variant};

/// A miss of which only the length is known is shared among the gaps of each level of the
/// tree. Units are cut this fine so that the shares do not round to nothing.
const PARTS: u128 = 1 << 10;

#[derive(Clone)]
pub(crate) struct Strings {
    /// Ascending and distinct, and in lower case where case is ignored.
    pub keys: Vec<StringKey>,
    /// The class of every other string, unless none can come.
    pub miss: Option<usize>,
    /// Misses that are known whole, with their weights.
    pub missed: Vec<(Vec<u8>, u128)>,
    /// The weight of the other misses, by their length.
    pub missed_lengths: BTreeMap<usize, u128>,
    pub ignore_case: bool,
}

#[derive(Clone)]
pub(crate) struct StringKey {
    pub bytes: Vec<u8>,
    pub class: usize,
    pub weight: u128,
}

impl Strings {
    pub(super) fn new(
        table: &Table,
        classes: &mut Classes,
        shares: &mut Shares,
        faults: &mut Vec<Fault>,
    ) -> Self {
        let mut strings = Self {
            keys: Vec::new(),
            miss: None,
            missed: Vec::new(),
            missed_lengths: BTreeMap::new(),
            ignore_case: table.options.ignore_case,
        };
        let mut matching = BTreeMap::<_, Vec<_>>::new();
        for (id, pattern) in table.numbered_patterns() {
            if let Pattern::Bytes(bytes) = pattern {
                matching.entry(strings.fold(bytes)).or_default().push(id);
            }
        }
        for (bytes, matching) in matching {
            let patterns = reached(
                table,
                matching,
                || table.key_type.show_bytes(&bytes),
                faults,
            );
            shares.reach(strings.keys.len(), &patterns);
            let class = Class::Arms(patterns.iter().map(|(arm, _)| *arm).collect());
            strings.keys.push(StringKey {
                bytes,
                class: classes.number(class),
                weight: 0,
            });
        }
        if table.options.variant != Variant::Successful && !matches!(table.misses, Misses::Never) {
            strings.miss = Some(classes.number(Class::MISS));
        }
        strings
    }

    pub(super) fn weigh(&mut self, table: &Table, mut shares: Shares) -> Scale {
        if let Some(counts) = &table.counts {
            for count in counts {
                self.count(&count.query, u128::from(count.times) * PARTS);
            }
            let mut scale = Scale::fitting([]);
            scale.parts = PARTS;
            return scale;
        }
        // Nothing is known of the misses, so they are as long as any key, or longer than all.
        let mut lengths: BTreeSet<_> = self.keys.iter().map(|key| key.bytes.len()).collect();
        lengths.insert(lengths.last().map_or(0, |longest| longest + 1));
        let slots = self.keys.len()..self.keys.len() + lengths.len();
        shares.miss(&slots.clone().collect::<Vec<_>>());
        let (weights, scale) = shares.resolve(slots.end, PARTS);
        for (key, weight) in self.keys.iter_mut().zip(&weights) {
            key.weight = *weight;
        }
        if self.miss.is_some() {
            self.missed_lengths = lengths
                .into_iter()
                .zip(weights[slots].iter().copied())
                .collect();
        }
        scale
    }

    fn count(&mut self, query: &Query, weight: u128) {
        match query {
            Query::Bytes(bytes) => {
                let bytes = self.fold(bytes);
                match self.keys.binary_search_by(|key| key.bytes.cmp(&bytes)) {
                    Ok(key) => self.keys[key].weight += weight,
                    Err(_) if self.miss.is_some() => self.missed.push((bytes, weight)),
                    Err(_) => {}
                }
            }
            Query::Length(length) if self.miss.is_some() => {
                *self.missed_lengths.entry(*length).or_default() += weight;
            }
            Query::Length(_) | Query::Int(_) => {}
        }
    }

    /// A string as it is compared.
    pub fn fold(&self, bytes: &[u8]) -> Vec<u8> {
        if self.ignore_case {
            bytes.to_ascii_lowercase()
        } else {
            bytes.to_vec()
        }
    }

    /// The weight of all queries.
    pub fn weight(&self) -> u128 {
        let keys = self.keys.iter().map(|key| key.weight);
        keys.chain(self.misses_by_length().into_values()).sum()
    }

    /// The same table with only some of its keys, and no weight on misses.
    pub fn only(&self, is_kept: impl Fn(&StringKey) -> bool) -> Self {
        Self {
            keys: self
                .keys
                .iter()
                .filter(|key| is_kept(key))
                .cloned()
                .collect(),
            ..self.without_keys()
        }
    }

    /// The same table for only the queries of fewer than `length` bytes.
    pub fn shorter_than(&self, length: usize) -> Self {
        let mut short = self.clone();
        short.keys.retain(|key| key.bytes.len() < length);
        short.missed.retain(|(bytes, _)| bytes.len() < length);
        short.missed_lengths.retain(|missed, _| *missed < length);
        short
    }

    pub fn without_keys(&self) -> Self {
        Self {
            keys: Vec::new(),
            missed: Vec::new(),
            missed_lengths: BTreeMap::new(),
            ..*self
        }
    }

    /// The weight of all misses of each length.
    pub fn misses_by_length(&self) -> BTreeMap<usize, u128> {
        let mut lengths = self.missed_lengths.clone();
        for (bytes, weight) in &self.missed {
            *lengths.entry(bytes.len()).or_default() += weight;
        }
        lengths
    }
}
