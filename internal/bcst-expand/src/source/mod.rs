//! The user's Rust, as the front ends read it and the emitter writes it back.

mod arms;
mod call_site;
mod const_results;
mod literal;
mod order;
mod pattern;
pub(crate) mod scan;
pub mod tokens;
pub mod value;
mod without_bindings;
mod wrapper;

pub use arms::{Match, MatchArm, Role, expect_as_allow};
pub(crate) use call_site::{CallSite, scan_with_positions};
pub use const_results::ConstResults;
pub use literal::LiteralType;
pub use order::{End, Order, Rank};
pub use pattern::{Alternatives, KeyPattern, seems_catch_all};
pub use without_bindings::{quiet_copy, without_bindings};
pub use wrapper::Wrapper;
