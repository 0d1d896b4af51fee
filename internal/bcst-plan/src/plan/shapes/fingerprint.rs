//! `fingerprint`: a string's length and three of its bytes pick the few keys that it can be.
//!
//! Most misses are rejected by a single comparison of the fingerprint. The indirect jump comes
//! before the full comparison of the key, so the CPU detects a misprediction early.

use super::perfect;
use crate::ir::{Checked, Fingerprint, Step, Strings, fingerprint};
use crate::model::{ClassId, Map};
use crate::plan::cost::{Cost, LOAD};
use crate::plan::offer::{Offer, Unfit, string_tree};

/// A slot holds a fingerprint and the number of its group.
const SLOT_BYTES: usize = 8;

pub(super) fn offer(table: &Checked, strings: &Strings) -> Result<Offer, Unfit> {
    let print = |bytes: &[u8]| fingerprint(bytes, strings.ignore_case);
    let mut groups = Map::default();
    for key in &strings.keys {
        let group = groups.entry(print(&key.bytes), strings.without_keys());
        group.keys.push(key.clone());
    }
    for miss in &strings.missed {
        if let Some(group) = groups.get_mut(&print(&miss.0)) {
            group.missed.push(miss.clone());
        }
    }
    let groups = groups.into_entries();
    let values: Vec<_> = groups.iter().map(|(print, _)| u64::from(*print)).collect();
    let hash = perfect::find(&values, SLOT_BYTES, table.options.max_table_bytes)?;

    let (weights, total): (Vec<_>, _) = (
        groups.iter().map(|(_, group)| group.weight()).collect(),
        strings.weight(),
    );
    let passing: u128 = weights.iter().sum();
    let mut cost = Cost::straight(13, 2 * LOAD + 4) + perfect::cost(&hash);
    cost = cost.then(Cost::test(passing, total - passing, total) + Cost::jump(&weights, total));
    let mut trees = Vec::new();
    for (print, group) in groups {
        let tree = string_tree(&group)?;
        cost = cost + Cost::tree(&tree, total);
        trees.push((print, tree));
    }
    let bytes = hash.table_bytes(SLOT_BYTES);
    let (miss, ignore_case) = (strings.miss.unwrap_or(ClassId::FIRST), strings.ignore_case);
    let prints = Fingerprint {
        hash,
        groups: trees,
        miss,
        ignore_case,
    };
    Ok(Offer::new(Step::Fingerprint(Box::new(prints)), cost, bytes))
}
