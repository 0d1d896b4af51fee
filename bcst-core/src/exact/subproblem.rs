//! A cursor over the subproblems. A subproblem is the cells between the borders `start` and `end`,
//! minus its `hole_count` heaviest keys.

use super::row::Row;

pub(super) struct Subproblem<'a> {
    pub row: &'a Row,
    pub start: usize,
    pub end: usize,
    /// The weight of the items, without the holes.
    pub weight: u128,
    /// The keys that may become holes, heaviest first, with ties leftmost first. In a regular row,
    /// each has at least a quarter of the weight that remains once the earlier ones are removed.
    pub heavy: Box<[usize]>,
    pub heavy_count: usize,
    /// The weight of the heaviest key that is not in `heavy`, or 0.
    pub light: u128,
    /// The first `hole_count` of `heavy`, from left to right.
    pub holes: Box<[usize]>,
    pub hole_count: usize,
    pub is_hole: Box<[bool]>,
    /// The weight before the interval or after it, whichever is less. An end of the row counts as
    /// `u128::MAX`, since no test made that border.
    outside: u128,
    /// The borders that [`Self::cuts`] last gave, two for each [`Search`] and number of holes. They
    /// move little as the interval widens.
    last_found: Box<[usize]>,
}

/// How many borders are remembered for each number of holes.
const SLOTS: usize = 6;

/// Which of its three searches a caller of [`Subproblem::cuts`] is making. The discriminant is the
/// offset of that search's two cached borders in `last_found`.
#[derive(Clone, Copy)]
pub(super) enum Search {
    Any = 0,
    Least = 2,
    TooEven = 4,
}

impl<'a> Subproblem<'a> {
    pub fn new(row: &'a Row) -> Self {
        let count = row.items.len();
        Self {
            row,
            start: 0,
            end: 0,
            weight: 0,
            heavy: vec![0; count].into(),
            heavy_count: 0,
            light: 0,
            holes: vec![0; count].into(),
            hole_count: 0,
            is_hole: vec![false; count].into(),
            outside: 0,
            last_found: vec![0; SLOTS * (count + 1)].into(),
        }
    }

    /// Moves to the empty interval at the border `end`.
    pub fn restart(&mut self, end: usize) {
        while self.hole_count > 0 {
            self.fill_hole();
        }
        (self.start, self.end) = (end, end);
        (self.weight, self.heavy_count, self.light) = (0, 0, 0);
    }

    /// Extends the interval one cell to the left. There must be no holes.
    ///
    /// A key that is not heavy in an interval is not heavy in a wider one, so it can be forgotten.
    pub fn widen(&mut self) {
        let row = self.row;
        let items = &*row.items;
        self.start -= 1;
        self.weight = row.before_border[self.end] - row.before_border[self.start];
        self.outside = row.after_border[self.end];
        if self.start > 0 && row.before_border[self.start] < self.outside {
            self.outside = row.before_border[self.start];
        }
        let mut new = row.borders[self.start + 1];
        while new > row.borders[self.start] {
            new -= 1;
            if items[new].is_key && items[new].weight >= self.light {
                let mut slot = self.heavy_count;
                while slot > 0 && items[self.heavy[slot - 1]].weight <= items[new].weight {
                    self.heavy[slot] = self.heavy[slot - 1];
                    slot -= 1;
                }
                self.heavy[slot] = new;
                self.heavy_count += 1;
            }
        }
        if row.is_regular {
            let (mut kept, mut rest) = (0, self.weight);
            while kept < self.heavy_count && items[self.heavy[kept]].weight << 2 >= rest {
                rest -= items[self.heavy[kept]].weight;
                kept += 1;
            }
            if kept < self.heavy_count && items[self.heavy[kept]].weight > self.light {
                self.light = items[self.heavy[kept]].weight;
            }
            self.heavy_count = kept;
        }
    }

    /// Removes the heaviest remaining key, which becomes a hole.
    pub fn punch_hole(&mut self) {
        let key = self.heavy[self.hole_count];
        let mut slot = self.hole_count;
        while slot > 0 && self.holes[slot - 1] > key {
            self.holes[slot] = self.holes[slot - 1];
            slot -= 1;
        }
        self.holes[slot] = key;
        self.hole_count += 1;
        self.is_hole[key] = true;
        self.weight -= self.row.items[key].weight;
    }

    /// Puts back the lightest hole.
    pub fn fill_hole(&mut self) {
        self.hole_count -= 1;
        let key = self.heavy[self.hole_count];
        let mut slot = 0;
        while slot < self.hole_count {
            if self.holes[slot] >= key {
                self.holes[slot] = self.holes[slot + 1];
            }
            slot += 1;
        }
        self.is_hole[key] = false;
        self.weight += self.row.items[key].weight;
    }

    /// Whether the subproblem is empty or holds just one key.
    #[inline(always)]
    pub fn is_one_key_at_most(&self) -> bool {
        self.weight == 0
            || (self.hole_count < self.heavy_count
                && self.row.items[self.heavy[self.hole_count]].weight == self.weight)
    }

    #[inline(always)]
    pub fn holes_before(&self, border: usize) -> usize {
        let mut holes = 0;
        while holes < self.hole_count && self.holes[holes] < self.row.borders[border] {
            holes += 1;
        }
        holes
    }

    /// The number of holes and the weight on the left of a border.
    pub fn left_of(&self, border: usize) -> (usize, u128) {
        let row = self.row;
        let mut weight = row.before_border[border] - row.before_border[self.start];
        let mut holes = 0;
        while holes < self.hole_count && self.holes[holes] < row.borders[border] {
            weight -= row.items[self.holes[holes]].weight;
            holes += 1;
        }
        (holes, weight)
    }

    /// An upper bound on the weight of the root test's side, if this subproblem occurs in an
    /// optimal tree for the whole row. Sides never get heavier down such a tree, and the side of
    /// each test above is either a hole or lies outside the interval.
    #[inline(always)]
    pub fn max_side(&self) -> u128 {
        if self.hole_count > 0 {
            let hole = self.row.items[self.heavy[self.hole_count - 1]].weight;
            if hole < self.outside {
                return hole;
            }
        }
        self.outside
    }

    /// The first and the last border with at least `side` on both sides. If there is none, the
    /// last comes before the first. `side` is from 1 to `self.weight`.
    #[inline(always)]
    pub fn cuts(&mut self, side: u128, search: Search) -> (usize, usize) {
        let slot = self.hole_count * SLOTS + search as usize;
        let first = self.border_after(side, self.last_found[slot]);
        let after = self.border_after(self.weight - side + 1, self.last_found[slot + 1]);
        (self.last_found[slot], self.last_found[slot + 1]) = (first, after);
        (first, after - 1)
    }

    /// The first border with at least `weight` on its left, found by walking from `near`.
    #[inline(always)]
    fn border_after(&self, weight: u128, near: usize) -> usize {
        let row = self.row;
        let before = &*row.before_border;
        let mut target = before[self.start] + weight;
        let mut hole = 0;
        while hole < self.hole_count && row.before_item[self.holes[hole]] < target {
            target += row.items[self.holes[hole]].weight;
            hole += 1;
        }
        let mut border = if near < self.end { near } else { self.end };
        while before[border] < target {
            border += 1;
        }
        while before[border - 1] >= target {
            border -= 1;
        }
        border
    }
}
