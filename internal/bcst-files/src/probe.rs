//! Counts keys in a running program, for the recorder and for `bcst tune`.
//!
//! `bcst tune` compiles the files in `probe/` with rustc, outside this crate. So they may use only
//! `std`, each other, `int.rs` and `order.rs`.

#![allow(missing_docs)]

mod counter;
mod sparse;
mod sync;
mod watch;
mod watcher;

pub use counter::{Counter, Listing, Seen};
pub use sync::{at_exit, lock, unless_nested};
pub use watch::OrderWatch;

use crate::CountedKey;

/// The module name and source text of each file that `bcst tune` compiles outside this crate.
pub const SOURCES: [(&str, &str); 7] = [
    ("counter", include_str!("probe/counter.rs")),
    ("int", include_str!("int.rs")),
    ("order", include_str!("order.rs")),
    ("sparse", include_str!("probe/sparse.rs")),
    ("sync", include_str!("probe/sync.rs")),
    ("watch", include_str!("probe/watch.rs")),
    ("watcher", include_str!("probe/watcher.rs")),
];

impl From<Seen> for CountedKey {
    fn from(seen: Seen) -> Self {
        match seen {
            Seen::Number(number) => Self::Text(number.to_string()),
            Seen::Char(c) => Self::from_char(c),
            Seen::Bytes(bytes) => Self::from_bytes(&bytes),
            Seen::Length(length) => Self::Length(length),
        }
    }
}
