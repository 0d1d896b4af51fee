//! An ordered map that is quick to compile.
//!
//! Each kind of `BTreeMap` adds a tenth of a second to every user's clean build, and the generator
//! needs over a dozen. This one is a sorted list, so inserting takes time in proportion to its
//! size unless the key is the greatest. Large maps are therefore made with [`Map::grouping`].

use super::sort::sort_by;

#[derive(Clone, Debug, PartialEq)]
pub struct Map<K, V>(Vec<(K, V)>);

impl<K, V> Default for Map<K, V> {
    fn default() -> Self {
        Self(Vec::new())
    }
}

impl<K: Ord, V> Map<K, V> {
    fn find(&self, key: &K) -> Result<usize, usize> {
        self.0.binary_search_by(|(other, _)| other.cmp(key))
    }

    pub fn get(&self, key: &K) -> Option<&V> {
        Some(&self.0[self.find(key).ok()?].1)
    }

    pub fn get_mut(&mut self, key: &K) -> Option<&mut V> {
        let at = self.find(key).ok()?;
        Some(&mut self.0[at].1)
    }

    /// Returns the value of `key`, after inserting `first` if the key is absent.
    pub fn entry(&mut self, key: K, first: V) -> &mut V {
        let found = self.find(&key);
        let (Ok(at) | Err(at)) = found;
        if found.is_err() {
            self.0.insert(at, (key, first));
        }
        &mut self.0[at].1
    }

    /// The keys and their values, in the order of the keys.
    pub fn entries(&self) -> &[(K, V)] {
        &self.0
    }

    pub fn into_entries(self) -> Vec<(K, V)> {
        self.0
    }

    pub fn values_mut(&mut self) -> impl Iterator<Item = &mut V> {
        self.0.iter_mut().map(|(_, value)| value)
    }

    /// Removes the keys from `key` on.
    pub fn truncate(&mut self, key: &K) {
        let (Ok(at) | Err(at)) = self.find(key);
        self.0.truncate(at);
    }
}

impl<K: Ord, V> Map<K, Vec<V>> {
    /// Lists the values of each key, in the order in which they come.
    pub fn grouping(mut pairs: Vec<(K, V)>) -> Self {
        sort_by(&mut pairs, |one, other| one.0.cmp(&other.0));
        let mut groups: Vec<(K, Vec<V>)> = Vec::new();
        for (key, value) in pairs {
            match groups.last_mut() {
                Some((last, values)) if *last == key => values.push(value),
                _ => groups.push((key, vec![value])),
            }
        }
        Self(groups)
    }
}

#[test]
fn it_agrees_with_the_standard_map() {
    let mut random = fastrand::Rng::with_seed(1);
    let pairs: Vec<_> = (0..200).map(|value| (random.u8(..40), value)).collect();
    let (mut ours, mut expected) = (Map::default(), std::collections::BTreeMap::new());
    for (key, value) in pairs.clone() {
        ours.entry(key, Vec::new()).push(value);
        expected.entry(key).or_insert_with(Vec::new).push(value);
    }
    assert_eq!(ours, Map::grouping(pairs));
    ours.truncate(&30);
    expected.retain(|key, _| *key < 30);
    assert!((0..50).all(|key| ours.get(&key) == expected.get(&key)));
    assert_eq!(ours.into_entries(), Vec::from_iter(expected));
}
