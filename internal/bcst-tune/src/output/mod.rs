//! The patch, `--apply`, and the report.

mod apply;
mod deliver;
mod json;
mod patch;
mod report;

pub use deliver::deliver;
pub use report::false_gains;
