//! Chooses how a checked table is searched. Everything that has a price is decided here.

mod candidates;
mod cost;
mod hints;
mod holding;
mod hot;
mod offer;
mod pieces;
mod shapes;
mod smooth;
mod staying;
mod strategy;
mod surprise;
mod tree;
mod words;
mod written;

pub use strategy::plan;
