//! `hash` for integers: one slot for each key, compared without a branch.

use bcst_files::Int;

use super::perfect;
use crate::ir::{Checked, IntHash, Row, Step, distance};
use crate::model::{ClassId, PerSlot, sort_by};
use crate::plan::cost::{Cost, LOAD};
use crate::plan::offer::{Offer, Unfit, class_bytes};

/// A range of at most this many keys gets a slot for each.
const WIDEST_RANGE: u128 = 16;

pub(super) fn offer(table: &Checked, row: &Row) -> Result<Offer, Unfit> {
    let (least, greatest) = row.written;
    let is_listed =
        |from: Int, to: Int| least <= from && to <= greatest && distance(from, to) < WIDEST_RANGE;
    let wide = row
        .segments
        .iter()
        .find(|segment| segment.is_gap || !is_listed(segment.from, segment.to));
    let otherwise = wide.map_or(ClassId::FIRST, |segment| segment.class);
    let mut keys = Vec::new();
    for segment in row
        .segments
        .iter()
        .filter(|segment| segment.class != otherwise)
    {
        if !is_listed(segment.from, segment.to) {
            return Err("it takes single keys and short ranges only");
        }
        let all = std::iter::successors(Some(segment.from), |key| table.key_type.next(*key));
        keys.extend(
            all.take_while(|key| *key <= segment.to)
                .map(|key| (key, segment.class)),
        );
    }
    let filler = *keys.first().ok_or("all keys have one arm")?;
    let mut values: Vec<_> = keys.iter().map(|(key, _)| key.bits() as u64).collect();
    sort_by(&mut values, Ord::cmp);
    if values.windows(2).any(|pair| pair[0] == pair[1]) {
        return Err("two keys agree in their low 64 bits");
    }
    let slot_bytes = 2 * key_bytes(table, row).max(2 * class_bytes(table));
    let hash = perfect::find(&values, slot_bytes, table.options.max_table_bytes)?;
    let mut slots = PerSlot::from(vec![filler; hash.slots()]);
    for (key, class) in keys {
        slots[hash.slot(key.bits() as u64)] = (key, class);
    }
    let cost = perfect::cost(&hash) + Cost::straight(5, 2 * LOAD + 2) + Cost::LOADED_CLASS;
    let bytes = hash.table_bytes(slot_bytes);
    let step = Step::IntHash(Box::new(IntHash {
        hash,
        slots,
        otherwise,
    }));
    Ok(Offer::new(step, cost, bytes))
}

/// The size of a key. A type that only rustc knows counts as 64 bits, unless a key is wider.
fn key_bytes(table: &Checked, row: &Row) -> usize {
    let (least, greatest) = match table.key_type {
        crate::model::KeyType::Int(None) => (
            row.written.0.min(Int::ZERO),
            row.written.1.max(Int::from(1u64 << 32)),
        ),
        known => known.bounds(),
    };
    (distance(least, greatest).ilog2() as usize / 8 + 1).next_power_of_two()
}
