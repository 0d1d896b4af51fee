//! Finds a short set of candidates that makes the program faster, by trials in a [`Lab`].
//!
//! The order of the trials depends only on the candidates and the measurements. The budget decides only
//! when they stop, and the order ensures that a short patch is ready whenever that is. So a second run
//! replays the first from its saved measurements at no cost, and then continues.

mod comparer;
mod confirm;
mod estimate;
mod frontier;
mod grow;
mod job;
mod lab;
mod outcome;
mod ranking;
mod regressions;
mod shrink;
mod state;
mod steps;

pub use confirm::count_false_gains;
pub use estimate::Estimate;
pub use job::{Job, Pacing};
pub use lab::{Build, BuildId, Dropped, Lab, Refusal, Round, Sample};
pub use outcome::{Alternative, Confirmation, Doubt, Found, Trial, Verdict};
pub use steps::search;

#[cfg(test)]
mod tests;
#[cfg(test)]
mod world;
