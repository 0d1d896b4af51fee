//! A drop-in for `match` that uses key frequencies to dispatch in the fewest expected comparisons.
//!
//! Wrap a `match` in [`dispatch!`], and say how often each arm is taken:
//!
//! ```
//! use bcst::dispatch;
//!
//! fn name(op: u8) -> &'static str {
//!     dispatch!(match op {
//!         #[weight(900)] 3 => "load",
//!         #[weight(90)] 5 | 6 => "store",
//!         0x10..=0x1f => "short",
//!         _ => "illegal",
//!     })
//! }
//! assert_eq!(name(3), "load");
//! ```
//!
//! Weights change speed and never results.
//!
//! # The manual
//!
//! The macro's reference follows. The other pages are in the `docs` folder of this package:
//! `tune.md` on tuning a whole program, `counts.md` on recording, `shapes.md`,
//! `command.md`, `algorithm.md`, and `reference.md` for rare options and refusals.
//!
// The first definition of a link holds, and these pages are not part of rustdoc's output.
//! [shape]: #the-manual
//! [counts file]: #the-manual
//! [recording]: #the-manual
//! [`bcst explain`]: #the-manual
//! [rare options]: #the-manual
//! [refusals]: #the-manual
//!
#![doc = include_str!("../docs/macro.md")]
#![cfg_attr(not(feature = "record"), no_std)]

mod flush;
#[cfg(feature = "record")]
#[doc(hidden)]
pub mod record;

/// The [crate's page](crate) has both forms and every option.
///
#[cfg(not(feature = "record"))]
pub use bcst_macros::dispatch;
#[cfg(feature = "record")]
#[doc(hidden)]
pub use bcst_macros::dispatch as __dispatch;
pub use flush::{FlushError, flush};

#[cfg(doctest)]
#[doc = include_str!("../README.md")]
struct Readme;

#[cfg(doctest)]
#[doc = include_str!("../docs/reference.md")]
struct Reference;

/// Dispatches on a key in the fewest expected comparisons, and counts the queries.
///
/// This is the macro as the feature `record` makes it. See the [crate's documentation](crate).
#[cfg(feature = "record")]
#[macro_export]
macro_rules! dispatch {
    // `$crate` finds this crate under whatever name it has, and through any re-export.
    ($($input:tt)*) => {
        $crate::__dispatch! { @($crate) $($input)* }
    };
}

/// Keeps the statements by which generated code counts a query.
#[cfg(feature = "record")]
#[doc(hidden)]
#[macro_export]
macro_rules! __if_recording {
    ($($statements:tt)*) => { $($statements)* };
}

/// Drops the statements by which generated code counts a query.
///
/// A build script writes them whenever its own `bcst-codegen` has the feature `record`. That may
/// come from a build dependency or a procedural macro, and leave this crate without it.
#[cfg(not(feature = "record"))]
#[doc(hidden)]
#[macro_export]
macro_rules! __if_recording {
    ($($statements:tt)*) => {};
}
