//! `chain`: a string's length and words are compared with `==` alone, likeliest first.
//!
//! That takes more tests than the tree, but each nearly always fails, and so is easy to predict.

use crate::ir::{Step, Strings};
use crate::model::Tests;
use crate::plan::cost::Cost;
use crate::plan::offer::{Offer, QUICK, Unfit};
use crate::plan::words;

/// A test that fails jumps to the next. That costs about as much as this many instructions.
const TAKEN: u32 = 2;

pub(super) fn offer(strings: &Strings) -> Result<Offer, Unfit> {
    let equal = Tests {
        equal: true,
        ..Tests::default()
    };
    let step = words::grow(strings, equal, QUICK);
    let step = step.map_err(|_| "its chains would be too long")?;
    let total = strings.weight();
    Ok(Offer {
        cost: Cost::tree(&step, total) + Cost::straight(TAKEN, 0).on(failures(&step), total),
        step,
        table_bytes: 0,
    })
}

/// The sum over all queries of their weight times the tests that they fail.
fn failures(step: &Step) -> u128 {
    match step {
        Step::Branch(branch) => {
            branch.no.weight + failures(&branch.yes.step) + failures(&branch.no.step)
        }
        Step::Read(_, then) => failures(then),
        _ => 0,
    }
}
