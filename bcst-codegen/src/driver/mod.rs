//! Runs the stages. Every front end compiles its tables here.

#[cfg(feature = "cli")]
mod command;
mod compile;
#[cfg(test)]
mod tests;

#[cfg(feature = "cli")]
pub(crate) use command::{explain, trials};
pub(crate) use compile::compile;
