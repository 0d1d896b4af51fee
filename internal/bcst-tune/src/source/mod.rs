//! Files to sites: each function, branch and `match`, with its bytes. And edits of those bytes.

mod branches;
mod constant;
mod edits;
mod files;
mod functions;
pub mod layout;
mod macros;
mod matches;
mod messages;
mod pattern;
mod predicates;
mod scan;
mod sites;
mod words;

pub use edits::{Edit, Edited, Piece};
pub use files::{Crate, Sources};
pub use pattern::{KEY_TYPES, Pattern};
pub use sites::{
    Arm, Body, Branch, Call, Callee, Constant, Form, Function, Hint, Key, Match, Place, Setting,
    Sites, Within,
};
pub use words::words;

#[cfg(test)]
mod tests;
