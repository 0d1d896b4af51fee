//! The [`Lab`](crate::search::Lab) of real builds and real runs.

mod baseline;
mod builds;
mod cargo_lab;
mod checks;
mod saved_build;

pub use baseline::Baseline;
pub use cargo_lab::CargoLab;
pub use checks::Checks;
