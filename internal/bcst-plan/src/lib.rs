//! Checks and plans the tables of [bcst](https://docs.rs/bcst). It reads and writes no Rust, so it
//! compiles while syn does.
//!
//! This crate is internal to bcst, and its interface may change in any release.

#![allow(missing_docs, reason = "an internal crate")]

pub mod check;
pub mod ir;
pub mod model;
pub mod plan;
