//! The patch, `--apply`, and the report.

mod apply;
mod json;
mod patch;
mod report;

pub use apply::apply;
pub use patch::Patch;
pub use report::{Report, false_gains};
