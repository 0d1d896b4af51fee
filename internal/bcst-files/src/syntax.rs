//! Reads the TOML of a counts file, so that the macro's users compile no TOML library.
//!
//! It takes every way that TOML 1.1 has to spell tables, keys, strings and numbers. Booleans, dates
//! and arrays are never counts, so it only finds where they end. `tests/against_toml.rs` compares it
//! with the `toml` crate.

mod cursor;
mod document;
mod strings;
mod tree;

pub(crate) use cursor::SyntaxError;
pub(crate) use document::{MAX_DEPTH, parse};
pub(crate) use tree::{Item, Table, Value};
