//! The exact solver: the paper's recurrence, pruned. `docs/solver.md` proves the pruning.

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

/// The most items in a row that is not regular, whose trees can be as deep as it is long.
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

    /// The largest of the rows that `make` gives which can be solved within `budget`. `make` is
    /// asked for a number of items, from `most` at most down to `least`.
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

    /// Closes the part that this job was made from.
    pub fn grow(&self, builder: &mut Builder, part: Part) {
        for leaf in builder.follow(part, &self.plan(), &|_| false) {
            builder.leaf(leaf);
        }
    }
}
