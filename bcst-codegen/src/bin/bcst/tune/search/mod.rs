//! Spends the budget on finding the fastest set of candidates, and then confirms that set.

mod lab;
mod outcome;
mod steps;

pub use lab::{BuildId, Candidate, Dropped, Lab};
pub use outcome::{Confirmation, Found, Trial};
pub use steps::search;

#[cfg(test)]
mod tests;
