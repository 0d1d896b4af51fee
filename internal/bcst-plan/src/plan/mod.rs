//! Chooses how a checked table is searched. Every choice that affects speed is made here.

mod candidates;
mod compat;
mod cost;
mod hints;
mod hot;
mod misprediction;
mod offer;
mod outlining;
mod result_table;
mod shapes;
mod smooth;
mod strategy;
mod tree;
mod words;
mod written;

pub use strategy::plan;
