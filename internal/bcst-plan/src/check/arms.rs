//! Works out how often each arm may be taken.

use crate::ir::{Checked, WeighedArm};
use crate::model::{Matcher, PerArm, Scale, Table, Weight};

/// The scale that fits the weights written on the arms.
pub(super) fn scale(table: &Table) -> Scale {
    Scale::fitting(table.arms.iter().filter_map(|arm| arm.weight))
}

pub(super) fn weigh(table: &Table, checked: &Checked) -> PerArm<WeighedArm> {
    let weights = if table.counts.is_some() {
        from_classes(table, checked)
    } else {
        let (scale, arms) = (scale(table), table.arms.iter());
        arms.map(|arm| scale.apply(arm.weight.unwrap_or(Weight::ZERO)))
            .collect()
    };
    let arms = table.arms.iter().zip(weights.iter().copied());
    let weighed = arms.map(|(arm, weight)| WeighedArm {
        weight,
        matcher: arm.matcher,
        falls_through: arm.falls_through,
        may_be_cold: arm.may_be_cold,
    });
    weighed.collect()
}

/// Weighs the arms from recorded counts. An arm whose keys are known gets the weight of every class that
/// includes it. Any other arm gets the weight of all queries that no earlier arm is sure to take.
fn from_classes(table: &Table, checked: &Checked) -> PerArm<u128> {
    let mut weights = PerArm::from(vec![0; table.arms.len()]);
    let mut left = 0;
    let mut taken = weights.clone();
    for (class, weight) in checked.classes.iter().zip(checked.class_weights().iter()) {
        left += weight;
        for arm in class.arms() {
            weights[*arm] += weight;
            if !table.arms[*arm].falls_through {
                taken[*arm] += weight;
            }
        }
    }
    for (at, arm) in table.arms.entries() {
        if arm.matcher != Matcher::Keys {
            weights[at] = left;
        }
        left -= taken[at];
    }
    weights
}
