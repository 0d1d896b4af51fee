//! The exact solver's items in key order, with prefix sums and other data computed once.

use crate::item::{self, Item};

pub(super) struct Row {
    /// The items, with each weight replaced by `weight * scale + 1`.
    pub items: Box<[Item]>,
    /// Exceeds the sum of all items' depths in any tree. The `+ 1` in the scaled weights therefore
    /// only breaks ties, in favour of the least total depth. It also makes every weight positive.
    pub scale: u128,
    /// For each item, the total weight of the items before it.
    pub before_item: Box<[u128]>,
    /// The index of the first item of each cell, followed by `items.len()`.
    pub borders: Box<[usize]>,
    /// The weight before each border.
    pub before_border: Box<[u128]>,
    /// The weight after each border, or `u128::MAX` for the last.
    pub after_border: Box<[u128]>,
    /// The cell of each item.
    pub cell: Box<[usize]>,
    /// For each item, how many times the class changes from one item to the next, up to that item.
    pub changes: Box<[usize]>,
    /// Whether every pair of keys (single values that `==` may test) can be separated by an allowed
    /// `<` test. The solver can prune far more when this holds.
    pub is_regular: bool,
}

impl Row {
    pub fn new(items: &[Item]) -> Self {
        let count = items.len();
        let borders = item::borders(items);
        let mut row = Self {
            items: items.into(),
            scale: (count * (count + 1) / 2 + 1) as u128,
            before_item: vec![0; count + 1].into(),
            before_border: vec![0; borders.len()].into(),
            after_border: vec![u128::MAX; borders.len()].into(),
            borders,
            cell: vec![0; count].into(),
            changes: vec![0; count].into(),
            is_regular: true,
        };
        let (mut cell, mut cell_has_key, mut i) = (0, false, 0);
        while i < count {
            if i == row.borders[cell + 1] {
                (cell, cell_has_key) = (cell + 1, false);
            }
            if items[i].is_key {
                row.is_regular &= !cell_has_key;
                cell_has_key = true;
            }
            if i > 0 {
                let is_change = items[i].class != items[i - 1].class;
                row.changes[i] = row.changes[i - 1] + usize::from(is_change);
            }
            row.cell[i] = cell;
            row.items[i].weight = items[i].weight * row.scale + 1;
            row.before_item[i + 1] = row.before_item[i] + row.items[i].weight;
            row.before_border[cell + 1] = row.before_item[i + 1];
            i += 1;
        }
        while cell > 0 {
            row.after_border[cell] = row.before_item[count] - row.before_border[cell];
            cell -= 1;
        }
        row
    }

    pub fn cells(&self) -> usize {
        self.borders.len() - 1
    }
}
