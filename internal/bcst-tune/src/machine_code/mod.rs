//! What the compiler made of the program: its functions, their stack frames, and what it inlined.

mod names;
pub mod remarks;
mod symbols;

pub use names::SymbolPath;
pub use symbols::{Symbol, functions_in, symbols};
