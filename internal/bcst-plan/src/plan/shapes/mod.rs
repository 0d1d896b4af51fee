//! The shapes other than the tree. Each offers steps for a table, with their price.

mod chain;
mod fingerprint;
mod int_hash;
mod native;
mod packed;
mod pages;
mod perfect;
mod string_hash;
mod table;
mod window;

use super::offer::{Offer, TOO_LARGE, Unfit, cheapest};
use crate::ir::{Checked, Keys, Strings};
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

/// Beyond this many strings, or this many bytes in them, rustc takes too long over code for each.
const MAX_AS_CODE: (usize, usize) = (1024, 64 << 10);

/// Whether a table has so many strings that it can only be built as data.
pub(super) fn is_large(table: &Checked) -> bool {
    let Keys::Strings(strings) = &table.keys else {
        return false;
    };
    let bytes: usize = strings.keys.iter().map(|key| key.bytes.len()).sum();
    strings.keys.len() > MAX_AS_CODE.0 || bytes > MAX_AS_CODE.1
}

pub(super) fn offer(name: ShapeName, table: &Checked) -> Result<Offer, Unfit> {
    if table.classes.iter().all(|class| class.arms().is_empty()) {
        return Err("there are no keys");
    }
    match (name, &table.keys) {
        (ShapeName::Match, Keys::Row(row)) => native::offer(table, row),
        (ShapeName::Table, Keys::Row(row)) => table::offer(table, row),
        (ShapeName::Pages, Keys::Row(row)) => pages::offer(table, row),
        (ShapeName::Hash, Keys::Row(row)) => int_hash::offer(table, row),
        (ShapeName::Hash, Keys::Strings(strings)) => hash_of_strings(table, strings),
        (ShapeName::Fingerprint, Keys::Strings(strings)) => fingerprint::offer(table, strings),
        (ShapeName::Chain, Keys::Strings(strings)) => chain::offer(strings),
        (ShapeName::Cold, _) => Err("it is no lookup"),
        (_, Keys::Row(_)) => Err("it is for strings"),
        (_, Keys::Strings(_)) => Err("it is for integers and `char`s"),
        (_, Keys::Hidden) => Err("it needs to see the keys"),
    }
}

/// The cheaper of the two hash tables for strings. A large table always gets the packed one, even
/// above `max_table_bytes`, since no other shape would be smaller.
fn hash_of_strings(table: &Checked, strings: &Strings) -> Result<Offer, Unfit> {
    let packed = packed::offer(strings);
    if is_large(table) {
        return packed;
    }
    let fits = |offer: &Offer| offer.table_bytes <= table.options.max_table_bytes;
    let packed = packed.ok().filter(fits).ok_or(TOO_LARGE);
    cheapest(vec![string_hash::offer(table, strings), packed], table)
}
