//! Optimal search trees with two-way comparisons.
//!
//! Say how often each key is sought, and get the nested `==` and `<` tests with the least expected
//! cost. The crate has no dependencies, and gives the same tree on every machine.
//!
//! ```
//! use bcst_core::{Effort, Problem, Tests};
//!
//! let keys = ["DELETE", "GET", "POST", "PUT"];
//! let problem = Problem::successful(&[5, 900, 90, 5], Tests::EQUAL | Tests::LESS)?;
//! let solution = problem.solve(Effort::Auto)?;
//! assert_eq!(solution.cost(), 1110); // 1.11 tests a query
//! assert!(solution.is_optimal());
//! assert_eq!(solution.tree().search(&keys, &"POST"), 2);
//! # Ok::<(), bcst_core::Error>(())
//! ```
//!
//! [`Problem::full`] and [`Problem::successful`] pose the two variants of Chrobak, Golin, Munro and
//! Young, "A Simple Algorithm for Optimal Search Trees with Two-Way Comparisons". [`Problem::new`]
//! also takes ranges and answers that several keys share, as the arms of a `match` do.

// Cargo builds macros and build scripts unoptimised. There, indexing a `Vec`, stepping an iterator
// and even `min` are calls, so the hot loops are `while` loops over slices and boxed slices.

mod approximate;
mod bound;
mod builder;
mod chain;
mod error;
mod exact;
mod greedy;
mod item;
mod problem;
mod solve;
mod sort;
mod tree;
mod variant;
pub mod yardstick;

pub use error::Error;
pub use problem::{Problem, Segment};
pub use solve::{AUTO_BUDGET, Effort, Solution};
pub use tree::{Node, NodeId, Tree};
pub use variant::Tests;
