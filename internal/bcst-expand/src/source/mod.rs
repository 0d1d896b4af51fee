//! The user's Rust, as the front ends read it and the emitter writes it back.

mod arms;
pub mod freeing;
pub mod guard;
mod held;
mod literal;
mod mentions;
mod order;
mod outline;
mod pattern;
mod place;
pub mod tokens;
pub mod value;
mod wrapper;

pub use arms::{Match, MatchArm, Role, lenient};
pub use held::Held;
pub use literal::LiteralType;
pub use order::{End, Order, Rank};
pub use outline::{outline, quiet_copy};
pub use pattern::{Alternatives, KeyPattern, seems_catch_all};
pub use place::PlaceExpression;
pub use wrapper::Wrapper;
