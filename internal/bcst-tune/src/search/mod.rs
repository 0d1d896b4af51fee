//! Candidates and a [`Lab`] to the smallest set that is as fast as the best. It knows neither Cargo nor
//! the clock.

mod bench;
mod confirm;
mod grow;
mod lab;
mod outcome;
mod shrink;
mod state;
mod steps;

pub use confirm::count_false_gains;
pub use lab::{Build, BuildId, Dropped, Lab, Refusal};
pub use outcome::{Confirmation, Found, Trial};
pub use steps::search;

#[cfg(test)]
mod tests;
