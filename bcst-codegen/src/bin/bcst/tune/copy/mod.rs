//! The scratch copy, in which sites are wrapped while the user's files stay as they are.

mod manifest;
mod mirror;
mod scratch;

pub use manifest::{with_dependency, with_included, without_dots};
pub use scratch::Scratch;
