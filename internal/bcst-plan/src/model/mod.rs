//! What every front end produces: patterns, arms, weights and options, with nothing checked yet.

mod counts;
mod error;
mod id;
mod key;
mod map;
mod options;
mod sort;
mod table;
mod weight;

pub use counts::counts_of;
pub use counts::{Count, Profile, Query, read_profile};
pub use error::{Place, TableError};
pub use id::{ArmId, ClassId, Id, Per, PerArm, PerClass, PerSlot, SlotId};
pub use key::{IntType, KeyType};
pub use map::Map;
pub use options::{Options, Setting, ShapeName, Strategy, Tests, Variant, unknown};
pub use sort::{sort_by, sort_by_key};
pub use table::{Bodies, Constants, KeyInfo, Matcher, Misses, Overlap, Pattern, Table, TableArm};
pub use weight::{Scale, Weight};
