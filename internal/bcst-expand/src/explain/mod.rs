//! Describes a compiled table. It renders the plan that `emit` gets, and plans nothing.

mod figures;
mod labels;
mod nodes;
mod report;
mod trials;
mod words;
mod yardsticks;

pub use figures::{Comparisons, report};
pub use labels::Labels;
pub use report::{ArmUse, Kind, Newer, Node, Report, Value};
pub use trials::trials;
