//! Turns a plan into tokens. Nothing here can fail, and every choice that affects speed is the
//! planner's.

mod compiler;
mod emitter;
mod function;
mod hashes;
mod helpers;
mod index;
mod key;
mod literals;
mod match_form;
mod names;
mod packed;
pub mod record;
mod steps;
mod string_hash;
mod switch;
mod values;

pub(crate) use emitter::Emitter;
pub use function::{Results, function_body};
pub use key::bind as bind_key;
pub use literals::{number, position_type, primitive};
pub(crate) use match_form::arm::rewritten;
pub(crate) use match_form::{Analysis, Extras, match_block, pattern_check};
pub use names::Names;
