//! Counts the queries of every site in one run of the program.
//!
//! Each site of the copy is wrapped in `dispatch!` as it is under the feature `record`, so the
//! macro itself settles what a key is. The counting is done by `probe`, a crate that builds in a
//! moment, where the feature would have a TOML editor fetched and optimised within the budget.

mod constness;
mod counts;
mod instrument;
#[cfg(test)]
#[allow(
    dead_code,
    unused_macros,
    reason = "it is built here only to be checked"
)]
mod probe;
mod probe_package;
mod run;

pub use counts::{Count, Counts};
pub use run::count;
