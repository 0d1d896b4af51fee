//! Finds the sites in source files, and edits their text. A site is something that tune can count or
//! edit, such as a function, a branch or a `match`.

mod branches;
mod comparator;
mod context;
mod declarations;
mod edits;
mod enclosing;
mod files;
mod functions;
mod heap;
mod ids;
pub mod layout;
mod lookups;
mod macros;
mod matches;
mod modules;
mod pattern;
mod predicates;
mod results;
mod scan;
mod searches;
mod sites;
mod tokens;
mod words;

pub use branches::{Body, Branch};
pub use context::{Place, Within};
pub use edits::{Edit, Edited, Piece};
pub use enclosing::Item;
pub use files::{Crate, Sources};
pub use functions::{Callee, Function, Hint, Inlining, WholeBody};
pub use ids::*;
pub use lookups::Lookup;
pub use matches::{Arm, Form, Key, Match, Setting};
pub use pattern::Pattern;
pub use results::{portable_values_of, values_of};
pub use searches::{Method, Search};
pub use sites::Sites;
pub use tokens::tokenize;
pub use words::words;

#[cfg(test)]
mod tests;
