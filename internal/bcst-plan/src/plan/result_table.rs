//! Decides whether a lookup table stores the results, or only the classes.

use crate::ir::{Checked, ResultTable, Step, Storage};
use crate::model::{ShapeName, Strategy};

/// The most bytes for a table with one result per key. Beyond that, a one-byte class per key and a
/// second load use the cache better.
const MAX_BY_KEY: usize = 8 << 10;

/// With integer results and up to this many classes, LLVM builds the lookup table itself, or
/// computes the result from the class's number where it can. With more classes, it compiles slowly.
const MAX_LEFT_TO_LLVM: usize = 600;

pub(super) fn of(root: &Step, table: &Checked) -> ResultTable {
    let is_cold = table.options.strategy == Strategy::Shape(ShapeName::Cold);
    let Some(constants) = table.constants.filter(|_| !is_cold) else {
        return ResultTable::None;
    };
    let fits = |entries: usize| {
        let bytes = (entries + table.classes.len()) * constants.bytes;
        constants.are_all && bytes <= MAX_BY_KEY.min(table.options.max_table_bytes)
    };
    match root {
        Step::Index(index) => match index.storage {
            Storage::Flat { entries, .. } if fits(entries) => return ResultTable::ByKey,
            Storage::Bits { .. } => return ResultTable::None,
            _ => {}
        },
        Step::Packed(_) => return ResultTable::ByClass,
        // In these plans each leaf returns its result directly, so no table is needed.
        Step::Switch(_) | Step::Fingerprint(_) => return ResultTable::None,
        _ if root.is_tree() => return ResultTable::None,
        _ => {}
    }
    if constants.are_integers && table.classes.len() <= MAX_LEFT_TO_LLVM {
        ResultTable::None
    } else {
        ResultTable::ByClass
    }
}
