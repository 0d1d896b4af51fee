//! The shapes other than the tree. Each offers steps for a table, with their price.

mod chain;
mod fingerprint;
mod int_hash;
mod native;
mod pages;
mod perfect;
mod string_hash;
mod table;
mod window;

use super::offer::{Offer, Unfit};
use crate::ir::{Checked, Keys};
use crate::model::ShapeName;

/// Where estimates tie, the earlier shape wins.
pub(super) const ALL: [ShapeName; 6] = [
    ShapeName::Match,
    ShapeName::Table,
    ShapeName::Pages,
    ShapeName::Hash,
    ShapeName::Fingerprint,
    ShapeName::Chain,
];

pub(super) fn offer(name: ShapeName, table: &Checked) -> Result<Offer, Unfit> {
    if table.classes.iter().all(|class| class.arms().is_empty()) {
        return Err("there are no keys");
    }
    match (name, &table.keys) {
        (ShapeName::Match, Keys::Row(row)) => native::offer(row, table.bodies),
        (ShapeName::Table, Keys::Row(row)) => table::offer(table, row),
        (ShapeName::Pages, Keys::Row(row)) => pages::offer(table, row),
        (ShapeName::Hash, Keys::Row(row)) => int_hash::offer(table, row),
        (ShapeName::Hash, Keys::Strings(strings)) => string_hash::offer(table, strings),
        (ShapeName::Fingerprint, Keys::Strings(strings)) => fingerprint::offer(table, strings),
        (ShapeName::Chain, Keys::Strings(strings)) => chain::offer(strings),
        (_, Keys::Row(_)) => Err("it is for strings"),
        (_, Keys::Strings(_)) => Err("it is for integers and `char`s"),
        (_, Keys::Hidden) => Err("it needs to see the keys"),
    }
}
