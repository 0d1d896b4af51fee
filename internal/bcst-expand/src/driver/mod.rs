//! Runs the stages. Every front end compiles its tables here.

#[cfg(feature = "explain")]
mod command;
mod compile;
#[cfg(test)]
mod tests;

#[cfg(feature = "explain")]
pub use command::{explain, trials};
pub use compile::compile;
