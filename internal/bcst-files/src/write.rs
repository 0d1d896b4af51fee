//! Writes counts files, and replaces any file safely.

mod atomic;
mod document;
mod lock;
mod tally;

pub use atomic::replace;
pub use tally::Tally;
