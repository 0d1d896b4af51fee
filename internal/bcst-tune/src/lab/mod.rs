//! The [`Lab`](crate::search::Lab) of real builds and real runs.

mod baseline;
mod builds;
mod checks;
mod kept;
mod trials;

pub use baseline::Baseline;
pub use checks::Checks;
pub use trials::Trials;
