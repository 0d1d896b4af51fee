//! Generates dispatch functions from key frequencies, for `build.rs` and other programs.
//!
//! [`build`] turns a TOML file into a source file, and [`Builder`] does the same from a program.
//! For the `dispatch!` macro, depend on the crate `bcst`.
//!
//! ```no_run
//! // build.rs
//! fn main() -> Result<(), bcst_codegen::Error> {
//!     bcst_codegen::build("dispatch.toml")
//! }
//! ```
//!
//! The crate's code then has `include!(concat!(env!("OUT_DIR"), "/dispatch.rs"));`.

#[cfg(feature = "build")]
mod build;
#[cfg(feature = "command")]
#[doc(hidden)]
pub mod cli;
#[cfg(feature = "command")]
#[doc(hidden)]
pub mod report;

#[doc(hidden)]
pub use bcst_expand::expand;
#[cfg(feature = "build")]
pub use build::*;
