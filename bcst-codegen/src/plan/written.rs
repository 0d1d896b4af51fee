//! Plans for a `match` that stays as it was written, which fit every kind of pattern.

use super::hints;
use crate::ir::{Checked, HotTest};
use crate::model::Matcher;

/// An arm is tested first if it takes one in this many of the queries still left.
const HOT: u128 = 5;
const MOST_HOT: usize = 4;

/// The arms to test first, hottest first.
pub(super) fn hot_arms(table: &Checked) -> Vec<HotTest> {
    let weight = |arm: usize| table.arms[arm].weight;
    let mut arms: Vec<_> = (0..table.arms.len()).collect();
    arms.sort_by_key(|arm| std::cmp::Reverse(weight(*arm)));
    let mut left = table.weight();
    let is_hot = |arm: &usize| {
        let is_hot = weight(*arm) > 0 && weight(*arm) * HOT >= left;
        left -= weight(*arm);
        is_hot
    };
    let is_testable = |arm: &usize| table.arms[*arm].matcher == Matcher::Testable;
    let hot = arms.into_iter().take_while(is_hot).filter(is_testable);
    let mut untested = table.weight();
    let tests = hot.take(MOST_HOT).map(|class| {
        untested -= weight(class);
        let otherwise = hints::apart(untested, weight(class));
        HotTest { class, otherwise }
    });
    tests.collect()
}
