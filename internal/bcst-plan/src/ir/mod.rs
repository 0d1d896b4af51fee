//! The plain data that the stages hand on: a checked table, and the plan for it.

mod checked;
#[cfg(feature = "eval")]
mod eval;
mod packed;
mod part;
mod perfect;
mod plan;
mod row;
mod signature;
mod step;
mod strings;

pub use checked::{Checked, Class, Keys, QueryOrder, WeighedArm};
pub use packed::{MIXERS, Packed, PackedSlot};
pub use part::{Part, case_bits};
pub use perfect::Perfect;
pub use plan::{Choice, Compiled, Estimate, Pick, Plan, Proof, ResultTable};
pub use row::{Row, Segment, distance};
pub use signature::{Layout, fingerprint};
pub use step::{
    Branch, Fingerprint, Hint, HotTest, Index, IntHash, Outside, Run, Side, Slot, Step, Storage,
    StringHash, Switch, Test, spread,
};
pub use strings::{StringKey, Strings};
