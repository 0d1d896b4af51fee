//! Runs the user's program as Cargo would, and checks its exit status and output.

mod harness;
mod input;
mod run;
mod suite;
mod workload;

pub use input::Input;
pub use run::{Measured, Program, RunError};
pub use workload::{Mix, WorkloadId};
