//! What Cargo says, the scratch copy, and building and running as Cargo does.
//!
//! Cargo itself builds the copy, from the user's folder and with the user's flags. To learn what it
//! does, and to add to it, this program stands in for rustc and for the runner: see [`wrapper`].

mod calls;
mod config;
mod diagnostics;
mod disk;
mod git;
mod manifest;
mod mirror;
mod named;
mod project;
mod scratch;
mod target;
mod units;
pub mod wrapper;

pub use calls::{Cargo, Check};
pub use diagnostics::Diagnostic;
pub use disk::link_or_copy;
pub use manifest::{with_included, without_dots};
pub use project::{Project, folder_of};
pub use scratch::Scratch;
pub use target::Role;
pub use units::Unit;
pub use wrapper::{Counting, Launch};
