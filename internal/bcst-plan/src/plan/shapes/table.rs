//! `table`: the key is an index into a table of classes.

use super::window::Window;
use crate::ir::{Checked, Row, Storage, spread};
use crate::plan::cost::{Cost, LOAD};
use crate::plan::offer::{Offer, Unfit, cheapest, class_bytes};

pub(super) fn offer(table: &Checked, row: &Row) -> Result<Offer, Unfit> {
    let most = (table.options.max_table_bytes / class_bytes(table)).saturating_sub(1);
    let lengths = [1 << 8, 1 << 12, most].into_iter();
    let lengths = lengths.filter(|longest| (1..=most).contains(longest));
    let offers = lengths.map(|longest| {
        let window = Window::heaviest(table, row, longest, 1)?;
        let (runs, entries) = window.runs(row);
        let (storage, bytes) = (
            Storage::Flat { runs, entries },
            entries * class_bytes(table),
        );
        Ok(window.offer(storage, Cost::straight(1, LOAD), bytes))
    });
    cheapest(offers.chain(mask(table, row).map(Ok)).collect(), table)
}

/// Offers a `u64` bitmask in place of an array: bit `key - first` picks one of two outcomes, as in
/// a test for vowels. Returns `None` unless the keys that the mask covers (63 at most) have exactly
/// two outcomes.
fn mask(table: &Checked, row: &Row) -> Option<Offer> {
    // 63 rather than 64, since out-of-range keys may be clamped to one extra bit.
    let window = Window::heaviest(table, row, u64::BITS as usize - 1, 1).ok()?;
    let (runs, entries) = window.runs(row);
    let classes = [runs.first()?.1, runs.get(1)?.1];
    let mut mask = 0;
    for (offset, class) in spread(&runs, entries).iter().enumerate() {
        mask |= (classes.iter().position(|one| one == class)? as u64) << offset;
    }
    Some(window.offer(Storage::Bits { mask, classes }, Cost::straight(1, 2), 0))
}
