//! The user's Rust, as the front ends read it and the emitter writes it back.

mod arms;
mod call_site;
mod held;
mod literal;
mod order;
mod outline;
mod pattern;
pub(crate) mod scan;
pub mod tokens;
pub mod value;
mod wrapper;

pub use arms::{Match, MatchArm, Role, lenient};
pub(crate) use call_site::{CallSite, scan_with_positions};
pub use held::Held;
pub use literal::LiteralType;
pub use order::{End, Order, Rank};
pub use outline::{outline, quiet_copy};
pub use pattern::{Alternatives, KeyPattern, seems_catch_all};
pub use wrapper::Wrapper;
