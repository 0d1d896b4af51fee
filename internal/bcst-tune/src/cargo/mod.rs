//! What Cargo says, the scratch copy, and building and running as Cargo does.
//!
//! Cargo itself builds the copy, from the user's folder and with the user's flags. To learn what it
//! does, and to add to it, this program stands in for rustc and for the runner: see [`stand_in`].

mod calls;
mod config;
mod git;
mod manifest;
mod mirror;
mod named;
mod project;
mod remarks;
mod scratch;
pub mod stand_in;
mod target;
mod units;

pub use calls::{Cargo, Check};
pub use manifest::{with_included, without_dots};
pub use project::{Project, folder_of};
pub use remarks::Remark;
pub use scratch::Scratch;
pub use stand_in::{Counting, Launch};
pub use target::Role;
pub use units::Unit;
