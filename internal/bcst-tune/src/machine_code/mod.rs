//! What the compiler made of the program.

mod symbols;

pub use symbols::functions_in;
