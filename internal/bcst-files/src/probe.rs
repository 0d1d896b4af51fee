//! Counts keys in a running program, for the recorder and for `bcst tune`.
//!
//! Tune has rustc build the files in `probe/` by themselves, so they may use only `std`, each other,
//! `int.rs` and `order.rs`.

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

/// Those files, by the names of their modules.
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
