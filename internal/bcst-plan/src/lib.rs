//! Checks and plans the tables of [bcst](https://docs.rs/bcst). This crate neither parses nor emits
//! Rust, so it does not depend on syn, and Cargo can compile the two in parallel.
//!
//! This crate is internal to bcst, and its interface may change in any release.

#![allow(missing_docs, reason = "an internal crate")]

pub mod check;
pub mod ir;
pub mod model;
pub mod plan;
