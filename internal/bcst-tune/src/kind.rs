//! The kinds of edit that a patch can have.

use std::fmt;

use clap::ValueEnum;

/// A kind of edit. Each has a file in `candidates`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, ValueEnum)]
pub enum Kind {
    /// Inlining hints on hot functions, and `#[cold]` on rare ones
    Inline,
    /// `cold_path()` in rare branches
    Cold,
    /// The hot arms of a `match` first
    Order,
    /// A table that the compiler fills from a `match` or a chain of tests
    Table,
    /// A search tree for the hot keys, before a binary search or a `match` on ranges
    Tree,
    /// A call of `bcst::dispatch!`
    Dispatch,
}

impl fmt::Display for Kind {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let value = self.to_possible_value().unwrap_or_default();
        f.write_str(value.get_name())
    }
}
