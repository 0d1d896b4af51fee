//! The sites in the user's source, and the edits that wrap them.

mod edits;
mod files;
mod parts;
mod scan;
mod site;
mod tokens;
mod wrap;

pub use edits::Edits;
pub use files::Sources;
pub use site::{Form, Site};
pub use wrap::wrap;

#[cfg(test)]
mod tests;
