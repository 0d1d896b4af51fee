//! The plain data that the stages hand on: a checked table, and the plan for it.

mod checked;
#[cfg(any(test, feature = "cli"))]
mod eval;
mod packed;
mod part;
mod perfect;
mod plan;
mod row;
mod signature;
mod step;
mod strings;

pub(crate) use checked::{Checked, Class, Keys, WeighedArm};
pub(crate) use packed::{MIXERS, Packed, PackedSlot};
pub(crate) use part::{Part, case_bits};
pub(crate) use perfect::Perfect;
pub(crate) use plan::{Choice, Compiled, Estimate, Holding, Pick, Plan, Proof};
pub(crate) use row::{Row, Segment, distance};
pub(crate) use signature::{Layout, fingerprint};
pub(crate) use step::{
    Branch, Fingerprint, Hint, HotTest, Index, IntHash, Outside, Run, Side, Slot, Step, Storage,
    StringHash, Switch, Test, spread,
};
pub(crate) use strings::{StringKey, Strings};
