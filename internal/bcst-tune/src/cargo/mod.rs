//! Copies the user's workspace, and builds and runs the copy as Cargo would.
//!
//! Cargo itself builds the copy, from the user's folder and with the user's flags. To see its calls
//! and add flags to them, this program acts as rustc's wrapper and as the runner: see [`wrapper`].

mod calls;
mod check;
mod config;
mod diagnostics;
mod disk;
mod git;
mod manifest;
mod mirror;
mod named;
mod project;
mod redirect;
mod scratch;
mod target;
mod units;
pub mod wrapper;

pub use calls::Cargo;
pub use check::{Check, Checked, Features, Scope};
pub use diagnostics::Diagnostic;
pub use disk::{ensure_not_full, link_or_copy};
pub use manifest::{with_included, without_dots};
pub use project::{Project, folder_of};
pub use scratch::Scratch;
pub use target::Role;
pub use units::Unit;
pub use wrapper::{Counting, Launch};
