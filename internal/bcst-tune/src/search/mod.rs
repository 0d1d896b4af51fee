//! Finds a short set of candidates that makes the program faster, by trials in a [`Lab`].
//!
//! The order of the trials depends on the candidates and on the measurements. The budget only
//! decides where they stop, and the order is such that a short patch is at hand wherever that is.
//! So a second run with saved measurements retraces the first at no cost, and then goes on.

mod bench;
mod confirm;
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
pub use job::{Estimate, Job, Pacing};
pub use lab::{Build, BuildId, Dropped, Lab, Refusal, Round, Sample};
pub use outcome::{Alternative, Confirmation, Doubt, Found, Trial, Verdict};
pub use steps::search;

#[cfg(test)]
mod tests;
#[cfg(test)]
mod world;
