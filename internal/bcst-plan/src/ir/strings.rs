//! String and byte string keys, with the misses that were seen beside them.

use crate::model::{ClassId, Map};

#[derive(Clone)]
pub struct Strings {
    /// Ascending and distinct, and in lower case where case is ignored.
    pub keys: Vec<StringKey>,
    /// The class of every other string, unless none can come.
    pub miss: Option<ClassId>,
    /// The misses whose bytes were recorded, with their weights.
    pub missed: Vec<(Vec<u8>, u128)>,
    /// The weight of the other misses, by their length.
    pub missed_lengths: Map<usize, u128>,
    pub ignore_case: bool,
}

#[derive(Clone)]
pub struct StringKey {
    pub bytes: Vec<u8>,
    pub class: ClassId,
    pub weight: u128,
}

impl Strings {
    /// Returns `bytes` in lower case if the table ignores case, and unchanged otherwise.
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
        keys.sum::<u128>() + self.miss_weight()
    }

    /// A copy with only some of the keys, and no weight on misses.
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

    /// A copy with only the queries of fewer than `length` bytes.
    pub fn shorter_than(&self, length: usize) -> Self {
        let mut short = self.clone();
        short.keys.retain(|key| key.bytes.len() < length);
        short.missed.retain(|(bytes, _)| bytes.len() < length);
        short.missed_lengths.truncate(&length);
        short
    }

    pub fn without_keys(&self) -> Self {
        Self {
            keys: Vec::new(),
            missed: Vec::new(),
            missed_lengths: Map::default(),
            ..*self
        }
    }

    /// The weight of all misses.
    pub fn miss_weight(&self) -> u128 {
        let whole: u128 = self.missed.iter().map(|(_, weight)| weight).sum();
        whole
            + self
                .missed_lengths
                .entries()
                .iter()
                .map(|(_, weight)| weight)
                .sum::<u128>()
    }
}
