//! The user's Rust, as the front ends read it and the emitter writes it back.

mod arms;
mod held;
mod literal;
mod order;
mod outline;
mod pattern;
pub(crate) mod tokens;
pub(crate) mod value;
mod wrapper;

pub(crate) use arms::{Match, MatchArm, Role, lenient};
pub(crate) use held::Held;
pub(crate) use literal::LiteralType;
pub(crate) use order::{End, Order, Rank};
pub(crate) use outline::outline;
pub(crate) use pattern::{Alternatives, KeyPattern, seems_catch_all};
pub(crate) use wrapper::Wrapper;
