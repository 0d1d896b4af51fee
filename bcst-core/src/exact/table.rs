//! Fills in the least cost of every subproblem, and reads an optimal tree back.

use super::column::{Column, Root};
use super::costs::Costs;
use super::row::Row;
use super::spine::Strip;
use crate::Tree;

/// How many neighbouring columns are filled together. For a given start they all read the same
/// costs, which are then fetched from memory only once.
const COLUMNS_AT_ONCE: usize = 4;

/// A cost in the table is that of some tree, or `UNREACHED`. It is the least cost for every
/// subproblem that an optimal tree for the whole row has.
pub(super) struct Table<'a> {
    row: &'a Row,
    costs: Costs,
}

impl<'a> Table<'a> {
    pub fn fill(row: &'a Row) -> Self {
        let cells = row.cells();
        let mut costs = Costs::new(cells);
        // A small table fits in the CPU cache anyway, so it needs fewer columns at once.
        let at_once = COLUMNS_AT_ONCE.min(1 + cells / 128);
        let mut columns: Box<[Column]> = (0..at_once).map(|_| Column::new(row)).collect();
        for first_end in (1..=cells).step_by(at_once) {
            let count = at_once.min(cells + 1 - first_end);
            for index in 0..count {
                columns[index].sub.restart(first_end + index);
            }
            let mut start = first_end + count - 1;
            while start > 0 {
                start -= 1;
                let mut index = 0;
                while index < count {
                    if start < first_end + index {
                        columns[index].solve_wider(&mut costs);
                    }
                    index += 1;
                }
            }
        }
        Self { row, costs }
    }

    pub fn root_cost(&self) -> u128 {
        self.costs.get(0, self.row.cells(), 0)
    }

    pub fn plan(&self) -> Tree {
        let row = self.row;
        let mut column = Column::new(row);
        let cut_at = |border: usize| row.items[row.borders[border]].cut;
        let mut plan = Tree::stump(0);
        let mut pending = vec![(plan.root(), 0, row.cells(), 0)];
        while let Some((mut node, start, end, holes)) = pending.pop() {
            let root = column.revisit(&self.costs, start, end, holes);
            let sub = &column.sub;
            let before = |node, cut| (node, start, cut, sub.holes_before(cut));
            let after = |node, cut| (node, cut, end, holes - sub.holes_before(cut));
            match root {
                Root::Leaf => {}
                Root::Equal => {
                    let no = plan.set_equal(node, row.items[sub.heavy[holes]].at, 0);
                    pending.push((no, start, end, holes + 1));
                }
                Root::Less(cut) => {
                    let (yes, no) = plan.set_less(node, cut_at(cut));
                    pending.push(before(yes, cut));
                    pending.push(after(no, cut));
                }
                Root::Spine { anchor, max_side } => {
                    column.spines.best(sub, &self.costs, anchor, max_side);
                    for &(_, strip) in column.spines.tests() {
                        node = match strip {
                            Strip::Key(key) => plan.set_equal(node, row.items[key].at, 0),
                            Strip::Left(cut) => {
                                let (yes, no) = plan.set_less(node, cut_at(cut));
                                pending.push(before(yes, cut));
                                no
                            }
                            Strip::Right(cut) => {
                                let (yes, no) = plan.set_less(node, cut_at(cut));
                                pending.push(after(no, cut));
                                yes
                            }
                        };
                    }
                }
            }
        }
        plan
    }
}
