//! Reads and writes the files of [bcst](https://docs.rs/bcst).
//!
//! This crate is internal to bcst, and its interface may change in any release.

mod counts;
mod encoding;
mod error;
#[cfg(feature = "toml")]
mod full_toml;
mod int;
mod memory;
mod number;
mod order;
#[cfg(feature = "write")]
pub mod probe;
mod source;
mod spelling;
mod syntax;
#[cfg(feature = "write")]
mod write;

pub use counts::{CountedKey, Counts, Entry};
pub use encoding::Encoding;
pub use error::{Error, shorten};
pub use int::Int;
pub use memory::check_memory;
pub use order::Order;
pub use source::Source;
pub use spelling::{did_you_mean, parse_char, parse_hex};
/// The `toml` crate that [`Source::toml`] uses. A dependent crate should use this re-export, since
/// its own dependency on `toml` might resolve to a different version.
#[cfg(feature = "toml")]
pub use toml;
#[cfg(feature = "write")]
pub use write::{Tally, replace};

/// The name under which [`CountedKey`] was first released.
#[doc(hidden)]
pub type Key = CountedKey;
