//! The patch, `--apply`, and the report.

mod apply;
mod command_line;
mod deliver;
mod json;
mod patch;
mod plan;
mod report;

pub use deliver::deliver;
pub use plan::{announce, list};
pub use report::{Run, false_gains};
