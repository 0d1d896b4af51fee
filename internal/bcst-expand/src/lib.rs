//! Reads the syntax of `dispatch!`, and writes planned tables as Rust. The macro, `bcst-codegen`
//! and the command build on it. It has no stable interface.

#![allow(missing_docs, reason = "an internal crate")]

mod compat;
#[cfg(feature = "explain")]
pub mod described;
pub mod driver;
pub mod emit;
#[cfg(feature = "explain")]
pub mod explain;
pub mod memory;
pub mod recording;
#[cfg(feature = "explain")]
pub mod report;
pub mod source;
pub mod stack;
mod syntax;

use bcst_plan::{check, ir, model, plan};

pub use syntax::expand;
