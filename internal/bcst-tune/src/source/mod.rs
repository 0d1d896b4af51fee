//! Finds the sites of source files: each function, branch and `match`, with its bytes. And edits those bytes.

mod branches;
mod constant;
mod context;
mod edits;
mod files;
mod functions;
mod heap;
mod ids;
pub mod layout;
mod macros;
mod matches;
mod pattern;
mod predicates;
mod scan;
mod sites;
mod tokens;
mod words;

pub use branches::{Body, Branch};
pub use constant::Constant;
pub use context::{Place, Within};
pub use edits::{Edit, Edited, Piece};
pub use files::{Crate, Sources};
pub use functions::{Call, Callee, Function, Hint};
pub use ids::*;
pub use matches::{Arm, Form, Key, Match, Setting};
pub use pattern::{KEY_TYPES, Pattern};
pub use sites::Sites;
pub use words::words;

#[cfg(test)]
mod tests;
