//! Plans for a `match` that stays as it was written, which fit every kind of pattern.

use super::hints;
use crate::ir::{Checked, HotTest};
use crate::model::{ArmId, Matcher, sort_by, sort_by_key};

/// The most arms that are tested first.
const MAX_HOT: usize = 4;

/// Under the default strategy, an arm is tested first if it takes this percentage of the queries
/// still left.
pub(super) const WARM: u128 = 20;

/// Under `fastest`, an arm is tested first if it takes this percentage of the queries still left.
pub(super) const DOMINANT: u128 = 80;

/// The rarest arms are marked cold, as long as together they take at most this many queries in 1,000.
const COLD_IN_1000: u128 = 10;

/// The arms to test first, hottest first. Each takes `percent` of the queries that are left.
pub(super) fn hot_arms(table: &Checked, percent: u128) -> Vec<HotTest<ArmId>> {
    let weight = |arm: ArmId| table.arms[arm].weight;
    let mut arms: Vec<_> = table.arms.ids().collect();
    sort_by_key(&mut arms, |arm| std::cmp::Reverse(weight(*arm)));
    let total: u128 = table.arms.iter().map(|arm| arm.weight).sum();
    let mut left = total;
    let is_hot = |arm: &ArmId| {
        let is_hot = weight(*arm) > 0 && weight(*arm) * 100 >= left * percent;
        left -= weight(*arm);
        is_hot
    };
    let is_testable = |arm: &ArmId| table.arms[*arm].matcher == Matcher::Testable;
    let hot = arms.into_iter().take_while(is_hot).filter(is_testable);
    let mut untested = total;
    let tests = hot.take(MAX_HOT).map(|target| {
        untested -= weight(target);
        let otherwise = hints::with_barrier(untested, weight(target));
        HotTest { target, otherwise }
    });
    tests.collect()
}

/// The arms to mark cold, in their order. Arms of equal weight are all cold, or none is.
pub(super) fn cold_arms(table: &Checked) -> Vec<ArmId> {
    let mut weights: Vec<_> = table.arms.iter().map(|arm| arm.weight).collect();
    sort_by(&mut weights, Ord::cmp);
    let mut room = weights.iter().sum::<u128>() * COLD_IN_1000 / 1000;
    let lightest_warm = weights.into_iter().find(|weight| {
        let fits = *weight <= room;
        room = room.saturating_sub(*weight);
        !fits
    });
    let is_cold = |arm: &ArmId| {
        table.arms[*arm].may_be_cold && table.arms[*arm].weight < lightest_warm.unwrap_or(0)
    };
    table.arms.ids().filter(is_cold).collect()
}
