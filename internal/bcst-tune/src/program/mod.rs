//! Runs the user's program as Cargo would, and judges what it did.

mod harness;
mod input;
mod run;
mod suite;
mod workload;

pub use input::Input;
pub use run::{Measured, Program, RunError};
pub use workload::{Mix, WorkloadId};
