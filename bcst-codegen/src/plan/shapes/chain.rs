//! `chain`: a string's length and words are compared with `==` alone, likeliest first.
//!
//! That takes more tests than the tree, but each nearly always fails, and so is easy to predict.

use crate::ir::Strings;
use crate::model::Tests;
use crate::plan::cost::Cost;
use crate::plan::offer::{Offer, QUICK, Unfit};
use crate::plan::words;

pub(super) fn offer(strings: &Strings) -> Result<Offer, Unfit> {
    let equal = Tests {
        equal: true,
        ..Tests::default()
    };
    let step = words::grow(strings, equal, QUICK);
    let step = step.map_err(|_| "its chains would be too long")?;
    Ok(Offer {
        cost: Cost::tree(&step, strings.weight()),
        step,
        table_bytes: 0,
    })
}
