//! The plan that a shape proposes for a table, with its cost.

use bcst_core::Effort;

use super::cost::Cost;
use super::{misprediction, words};
use crate::ir::{Checked, Step, Strings};
use crate::model::Tests;

/// A shape that fits a table.
pub(super) struct Offer {
    pub step: Step,
    pub cost: Cost,
    pub table_bytes: usize,
}

/// Why a shape does not fit a table.
pub(super) type Unfit = &'static str;

pub(super) const TOO_LARGE: Unfit = "its tables would take more than `max_table_bytes`";

/// The effort for trees that are only priced, or that few queries reach.
pub(super) const QUICK: Effort = Effort::Budget(20_000);

impl Offer {
    pub fn new(step: Step, cost: Cost, table_bytes: usize) -> Self {
        Self {
            step,
            cost,
            table_bytes,
        }
    }
}

/// Returns the cheapest offer (the first, on a tie). If none fits, returns the first one's reason.
pub(super) fn cheapest(offers: Vec<Result<Offer, Unfit>>, table: &Checked) -> Result<Offer, Unfit> {
    let (mut fitting, mut costs, mut reason) = (Vec::new(), Vec::new(), None);
    for offer in offers {
        match offer {
            Ok(offer) => {
                costs.push(offer.cost.with_bytes(offer.table_bytes));
                fitting.push(offer);
            }
            Err(unfit) => reason = reason.or(Some(unfit)),
        }
    }
    if fitting.is_empty() {
        return Err(reason.unwrap_or(TOO_LARGE));
    }
    Ok(fitting.swap_remove(misprediction::safest(&costs, table)))
}

/// A tree for some of a table's strings.
pub(super) fn string_tree(strings: &Strings) -> Result<Step, Unfit> {
    words::grow(strings, Tests::ALL, QUICK).map_err(|_| "some of its keys fit no tree")
}

/// The size of the enum of classes.
pub(super) fn class_bytes(table: &Checked) -> usize {
    match table.classes.len() {
        ..=0x100 => 1,
        0x101..=0x1_0000 => 2,
        _ => 4,
    }
}
