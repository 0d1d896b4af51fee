//! The exact solver: the dynamic program of Chrobak, Golin, Munro and Young, with pruning.
//! `docs/solver.md` proves the pruning. The terms used in this module are:
//!
//! - row: the items to search, in key order.
//! - cut: a `<` test, which splits the row between two neighbouring items.
//! - cell: a run of items with no allowed cut inside. A border is where a cell starts or ends.
//! - hole: a key that an `==` test higher in the tree has removed from an interval.
//! - side of a test: the key of an `==` test, or the lighter half of a cut.
//! - spine: a chain of tests that each split a light side off one heavy leaf.
//! - regular row: one in which no cell holds two keys.

mod column;
mod costs;
mod roots;
mod row;
mod size;
mod spine;
mod subproblem;
mod table;

use crate::Tree;
use crate::builder::{Builder, Part};
use crate::item::Item;
use row::Row;
use size::{SUBPROBLEM_WORK, Size};
use table::Table;

/// The most items in a row. It keeps the scaled costs of a [`Row`] within a `u128`.
pub(crate) const MAX_ITEMS: usize = 4096;

/// The most items in a row that is not regular. A tree for such a row can be one level deep per item.
const MAX_IRREGULAR_ITEMS: usize = 512;

/// The most subproblems in a table: a gigabyte of costs.
const MAX_SUBPROBLEMS: u64 = 1 << 26;

/// A row of items that the solver can finish, and the work that it will take.
pub(crate) struct Job {
    row: Row,
    pub work: u64,
}

impl Job {
    /// `None` if solving `items` would take more than `budget`, or too much memory.
    pub fn within(items: &[Item], budget: u64) -> Option<Self> {
        if items.len() > MAX_ITEMS || budget < SUBPROBLEM_WORK {
            return None;
        }
        let row = Row::new(items);
        if !row.is_regular && items.len() > MAX_IRREGULAR_ITEMS {
            return None;
        }
        let Size { work, subproblems } = Size::within(&row, budget)?;
        (subproblems <= MAX_SUBPROBLEMS).then_some(Self { row, work })
    }

    /// Calls `make(size)` with shrinking sizes in `least..=most`, and returns a job for the first
    /// row that can be solved within `budget`.
    pub fn largest_within(
        budget: u64,
        (least, most): (usize, usize),
        make: &mut dyn FnMut(usize) -> Vec<Item>,
    ) -> Option<Self> {
        let affordable = (budget / SUBPROBLEM_WORK * 2).isqrt().min(MAX_ITEMS as u64);
        let mut size = most.min(affordable as usize);
        while size >= least {
            let items = make(size);
            if let Some(job) = Self::within(&items, budget) {
                return Some(job);
            }
            size = size.min(items.len()) * 7 / 8;
        }
        None
    }

    pub fn items(&self) -> &[Item] {
        &self.row.items
    }

    /// The least cost.
    pub fn cost(&self) -> u128 {
        Table::fill(&self.row).root_cost() / self.row.scale
    }

    /// The tests of an optimal tree. Its leaves do not hold their classes.
    pub fn plan(&self) -> Tree {
        Table::fill(&self.row).plan()
    }

    /// Builds the optimal subtree for `part`, which must be the part that this job was made from.
    pub fn grow(&self, builder: &mut Builder, part: Part) {
        for leaf in builder.follow(part, &self.plan(), &|_| false) {
            builder.leaf(leaf);
        }
    }
}
