//! The optimal tree where no cut is allowed: a chain of `==` tests.

use crate::builder::{Builder, Part};
use crate::item::{self, Item};
use crate::sort::{MAX_KEY, sorted};

/// Keys are tested heaviest first, except that some lightest keys of one class are left to the last
/// leaf. This tries every such choice.
pub(crate) fn grow(builder: &mut Builder, part: Part) {
    let items = builder.items(part);
    let range = items.iter().find(|item| !item.is_key).copied();
    let keys: Vec<Item> = items.iter().filter(|item| item.is_key).copied().collect();
    let keys = sorted(&keys, |key| MAX_KEY - key.weight);

    // A saving is `(cost, number of tests)`, relative to a chain that tests every key. `best` holds
    // the greatest saving, then the index in `keys` of the heaviest untested item, then that item.
    let mut best = range.map(|range| ((0, 0), keys.len(), range));
    // The saving of a class is kept at the position of its first key in `by_class`.
    let by_class = sorted(&keys, |key| key.class as u128);
    let mut savings = vec![(0i128, 0usize); keys.len()];
    let mut reaching = item::total_weight(items) - item::total_weight(&keys);
    for (index, key) in keys.iter().enumerate().rev() {
        reaching += key.weight;
        if range.is_some_and(|range| range.class != key.class) {
            continue;
        }
        let (cost, tests) = &mut savings[by_class.partition_point(|other| other.class < key.class)];
        let later_tests = keys.len() - 1 - index - *tests;
        *cost += reaching as i128 - (key.weight * later_tests as u128) as i128;
        *tests += 1;
        if best.is_none_or(|(saving, ..)| (*cost, *tests) > saving) {
            best = Some(((*cost, *tests), index, *key));
        }
    }

    let (_, first_left, rest) = best.expect("a part has a range or a key");
    let tested: Vec<usize> = (keys.iter().enumerate())
        .filter(|(index, key)| *index < first_left || key.class != rest.class)
        .map(|(_, key)| key.at)
        .collect();
    builder.chain(part, &tested, rest.at);
}
