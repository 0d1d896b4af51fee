//! Adds a little weight to every key and gap.
//!
//! A profile never contains every possible query, and a weight of 0 would let the planner make the
//! missing ones arbitrarily slow.

use crate::ir::{Checked, Keys};

/// One query in this many is taken to be unlike those of the profile.
const UNSEEN: u128 = 32;

pub(super) fn smoothed(table: &Checked) -> Checked {
    let total = table.weight();
    // Scale small counts up first, so that the added weight, which is at least 1, stays small
    // beside them.
    let factor = ((1 << 40) / total.max(1)).max(1);
    let mut smooth = table.clone();
    let weights: Vec<_> = match &mut smooth.keys {
        Keys::Hidden => Vec::new(),
        Keys::Row(row) => row
            .segments
            .iter_mut()
            .map(|segment| &mut segment.weight)
            .collect(),
        Keys::Strings(strings) => {
            let missed = strings.missed.iter_mut().map(|(_, weight)| weight);
            for weight in missed.chain(strings.missed_lengths.values_mut()) {
                *weight *= factor;
            }
            strings.keys.iter_mut().map(|key| &mut key.weight).collect()
        }
    };
    let added = (total * factor / UNSEEN / weights.len().max(1) as u128).max(1);
    for weight in weights {
        *weight = *weight * factor + added;
    }
    smooth
}
