//! Solves one column of the table: the subproblems whose intervals share an end, narrowest first.

use super::costs::{Costs, UNREACHED, least_sum};
use super::roots::{Roots, SpineLeaf};
use super::row::Row;
use super::spine::{MAX_TESTS, Spines};
use super::subproblem::Subproblem;

/// With fewer cuts than this, a plain loop is faster in an unoptimised build than slicing the costs
/// for [`least_sum`].
const LONG_STRETCH: usize = 16;

/// What the root of a subproblem's tree does.
#[derive(Clone, Copy)]
pub(super) enum Root {
    Leaf,
    /// Tests for the heaviest key.
    Equal,
    /// Cuts at this border.
    Less(usize),
    Spine {
        anchor: usize,
        max_side: u128,
    },
}

/// What a column keeps for one number of holes.
#[derive(Clone)]
struct Layer {
    /// A copy of the column's costs, by start, so that a loop over cuts reads them in order.
    costs: Box<[u128]>,
    /// The last cut that was best. It is usually close to the best for the next interval.
    good_cut: usize,
}

pub(super) struct Column<'a> {
    pub sub: Subproblem<'a>,
    pub spines: Spines,
    layers: Box<[Layer]>,
    /// The best root of `sub` so far, and its cost.
    root: Root,
    cost: u128,
}

impl<'a> Column<'a> {
    pub fn new(row: &'a Row) -> Self {
        let items = row.items.len();
        Self {
            sub: Subproblem::new(row),
            spines: Spines::new(if row.is_regular { MAX_TESTS } else { items }, row.cells()),
            layers: Box::default(),
            root: Root::Leaf,
            cost: 0,
        }
    }

    /// Extends the interval one cell to the left, and solves it with each number of holes.
    pub fn solve_wider(&mut self, costs: &mut Costs) {
        self.widen(costs);
        while self.sub.hole_count < self.sub.heavy_count {
            self.sub.punch_hole();
        }
        loop {
            self.solve(costs);
            let (start, holes) = (self.sub.start, self.sub.hole_count);
            self.layers[holes].costs[start] = self.cost;
            if self.cost < UNREACHED {
                costs.set(start, self.sub.end, holes, self.cost);
            }
            if holes == 0 {
                return;
            }
            self.sub.fill_hole();
        }
    }

    /// Goes back to a subproblem of the filled table, and finds its root again.
    pub fn revisit(&mut self, costs: &Costs, start: usize, end: usize, holes: usize) -> Root {
        self.sub.restart(end);
        while self.sub.start > start {
            self.widen(costs);
            let mut layer = 0;
            while layer <= self.sub.heavy_count {
                self.layers[layer].costs[self.sub.start] = costs.get(self.sub.start, end, layer);
                layer += 1;
            }
        }
        while self.sub.hole_count < holes {
            self.sub.punch_hole();
        }
        self.solve(costs);
        self.root
    }

    fn widen(&mut self, costs: &Costs) {
        self.sub.widen();
        if self.layers.len() <= self.sub.heavy_count {
            let mut layers = std::mem::take(&mut self.layers).into_vec();
            let layer = Layer {
                costs: costs.blank.clone(),
                good_cut: 0,
            };
            layers.resize(self.sub.heavy_count + 1, layer);
            self.layers = layers.into();
        }
    }

    /// Solves the current subproblem from the costs of smaller ones, and sets `root` and `cost`.
    fn solve(&mut self, costs: &Costs) {
        let sub = &mut self.sub;
        let (weight, holes) = (sub.weight, sub.hole_count);
        self.root = Root::Leaf;
        if sub.is_one_key_at_most() {
            self.cost = 0;
            return;
        }
        self.cost = UNREACHED;
        let roots = Roots::of(sub);
        if roots.has_equal {
            let without_key = self.layers[holes + 1].costs[sub.start];
            if without_key < UNREACHED - weight {
                (self.cost, self.root) = (weight + without_key, Root::Equal);
            }
        }
        match roots.spine_leaf {
            SpineLeaf::None => {}
            SpineLeaf::Holds(item) => self.try_spines(costs, item, roots.least_side),
            SpineLeaf::Spans(item) => self.try_spines_from(costs, item, roots.least_side),
        }
        let [low, high] = roots.cuts;
        if self.cost > weight && (low.0 < low.1 || high.0 < high.1) {
            let bound = self.try_cuts(costs, low, self.bound_on_sides(costs));
            if high.0 < high.1 {
                self.try_cuts(costs, high, bound);
            }
        }
    }

    /// Tries the spines whose leaf's interval includes the item `first`. Either that item reaches
    /// the leaf, or the spine tests for it and for every other key up to the first item that does.
    fn try_spines_from(&mut self, costs: &Costs, first: usize, max_side: u128) {
        let row = self.sub.row;
        let (mut anchor, mut keys) = (first, 0);
        while keys <= MAX_TESTS && anchor < row.borders[self.sub.end] {
            if !row.items[anchor].is_key {
                return self.try_spines(costs, anchor, max_side);
            }
            if !self.sub.is_hole[anchor] {
                if !row.items[anchor].is_alone {
                    self.try_spines(costs, anchor, max_side);
                }
                keys += 1;
            }
            anchor += 1;
        }
    }

    fn try_spines(&mut self, costs: &Costs, anchor: usize, max_side: u128) {
        let cost = self.spines.best(&self.sub, costs, anchor, max_side);
        if cost < self.cost {
            (self.cost, self.root) = (cost, Root::Spine { anchor, max_side });
        }
    }

    /// An exclusive upper bound on the summed cost of a cut's two subtrees. A cut below it beats
    /// the best root so far, and is no worse than `good_cut`.
    #[inline(always)]
    fn bound_on_sides(&self, costs: &Costs) -> u128 {
        let sub = &self.sub;
        let (bound, cut) = (self.cost - sub.weight, self.layers[sub.hole_count].good_cut);
        if sub.start < cut && cut < sub.end {
            let left_holes = sub.holes_before(cut);
            let sides = costs.get(sub.start, cut, left_holes)
                + self.layers[sub.hole_count - left_holes].costs[cut];
            if sides < bound {
                return sides + 1;
            }
        }
        bound
    }

    /// Makes the cheapest cut in `cuts.0..cuts.1` the root, if its two subtrees cost less than
    /// `bound`. The leftmost wins a tie. Returns the bound that further cuts must beat.
    fn try_cuts(&mut self, costs: &Costs, cuts: (usize, usize), mut bound: u128) -> u128 {
        let sub = &self.sub;
        let runs = &*costs.runs[sub.start];
        let (mut next, mut left_holes, mut best) = (cuts.0, 0, 0);
        while next < cuts.1 && left_holes < runs.len() {
            // All cuts up to the next hole have the same number of holes on their left.
            let (mut first, mut stop) = (next, cuts.1);
            let right_holes = sub.hole_count - left_holes;
            if right_holes > 0 && sub.row.cell[sub.holes[left_holes]] < stop {
                stop = sub.row.cell[sub.holes[left_holes]] + 1;
            }
            let run = &runs[left_holes];
            if first < run.first_end {
                first = run.first_end;
            }
            if next < stop {
                next = stop;
            }
            if stop > run.first_end + run.costs.len() {
                stop = run.first_end + run.costs.len();
            }
            let (left, right) = (&*run.costs, &*self.layers[right_holes].costs);
            if first + LONG_STRETCH <= stop {
                let left = &left[first - run.first_end..stop - run.first_end];
                if let Some((sides, index)) = least_sum(left, &right[first..stop], bound) {
                    (bound, best) = (sides, first + index);
                }
            } else {
                while first < stop {
                    let sides = left[first - run.first_end] + right[first];
                    if sides < bound {
                        (bound, best) = (sides, first);
                    }
                    first += 1;
                }
            }
            left_holes += 1;
        }
        if best > 0 {
            (self.cost, self.root) = (sub.weight + bound, Root::Less(best));
            self.layers[sub.hole_count].good_cut = best;
        }
        bound
    }
}
