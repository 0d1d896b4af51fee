//! What every front end produces: patterns, arms, weights and options, with nothing checked yet.

mod counts;
mod fault;
mod key;
mod options;
mod table;
mod weight;

#[cfg(feature = "cli")]
pub(crate) use counts::counts_of;
pub(crate) use counts::{Count, Query, read_profile};
pub(crate) use fault::{Fault, Place};
pub(crate) use key::{IntType, KeyType};
pub(crate) use options::{Options, Setting, ShapeName, Strategy, Tests, Variant, unknown};
pub(crate) use table::{
    Bodies, Constants, Matcher, Misses, Overlap, Pattern, Sight, Table, TableArm,
};
pub(crate) use weight::{Scale, Weight};
