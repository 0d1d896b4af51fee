//! Decides whether a lookup table stores the results, or only the classes.

use crate::ir::{Checked, ResultTable, Step, Storage};
use crate::model::{ShapeName, Strategy};

/// A result for each key may take this much. Beyond that, a byte for each key and a second load
/// crowd the cache less.
const MAX_BY_KEY: usize = 8 << 10;

/// Up to this many, LLVM makes a table of integers by itself, or even does without one where they
/// follow the numbers of their classes. With more, it takes long.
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
        // Each leaf of these gives its result as it is.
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
