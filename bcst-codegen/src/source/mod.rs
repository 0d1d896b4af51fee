//! The user's Rust, as the front ends read it and the emitter writes it back.

mod arms;
mod order;
mod outline;
mod pattern;
pub(crate) mod tokens;
pub(crate) mod value;

pub(crate) use arms::{Match, MatchArm, Role, lenient};
pub(crate) use order::{End, Order, Rank};
pub(crate) use outline::outline;
pub(crate) use pattern::{Alternatives, KeyPattern, seems_catch_all};
