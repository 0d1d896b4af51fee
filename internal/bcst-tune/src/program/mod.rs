//! Runs the user's program as Cargo would, and checks its exit status and output.

mod harness;
mod input;
mod measured;
mod run;
mod suite;
mod workload;

pub use input::Input;
pub use measured::{Measured, RunError};
pub use run::Program;
pub use workload::{Mix, WorkloadId};
