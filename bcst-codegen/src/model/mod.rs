//! What every front end produces: patterns, arms, weights and options, with nothing checked yet.

mod counts;
mod fault;
mod key;
mod map;
mod options;
mod sort;
mod table;
mod weight;

#[cfg(feature = "cli")]
pub(crate) use counts::counts_of;
pub(crate) use counts::{Count, Query, read_profile};
pub(crate) use fault::{Fault, Place};
pub(crate) use key::{IntType, KeyType};
pub(crate) use map::Map;
pub(crate) use options::{Options, Setting, ShapeName, Strategy, Tests, Variant, unknown};
pub(crate) use sort::{sort_by, sort_by_key};
pub(crate) use table::{
    Bodies, Constants, Matcher, Misses, Overlap, Pattern, Sight, Table, TableArm,
};
pub(crate) use weight::{Scale, Weight};
