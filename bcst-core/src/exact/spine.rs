//! Spines: chains of tests that each split a light key or range off one heavy leaf, heaviest first.
//! The search starts from the anchor, an item that is assumed to reach that leaf.
//!
//! Only a spine makes an `==` test for a key outside `Subproblem::heavy`. The leaf's interval has
//! at most one cut at each end, and every key of another class within it (a "stray") is tested.

use super::costs::{Costs, UNREACHED};
use super::subproblem::{Search, Subproblem};
use crate::item::NO_CUT;

/// The most tests on a spine in a regular row.
pub(super) const MAX_TESTS: usize = 3;

/// A test on a spine.
#[derive(Clone, Copy)]
pub(super) enum Strip {
    /// An `==` test for the item at this index.
    Key(usize),
    /// A cut that splits off everything before this border.
    Left(usize),
    /// A cut that splits off everything after this border.
    Right(usize),
}

/// One way to end the leaf's interval, on its left or its right.
#[derive(Clone, Copy, Default)]
struct End {
    border: usize,
    /// How many keys of other classes lie between the anchor and the border.
    strays: usize,
    /// The weight beyond the border. It is 0 if no cut is needed.
    weight: u128,
    /// The least cost of what is beyond the border.
    cost: u128,
}

/// The strays and the candidate ends on one side of the anchor, nearest first.
struct Flank {
    strays: Box<[usize]>,
    ends: Box<[End]>,
    end_count: usize,
}

/// Scratch space for the search, and its result.
pub(super) struct Spines {
    left: Flank,
    right: Flank,
    /// The tests of the spine last priced, with their side weights, heaviest first.
    tests: Box<[(u128, Strip)]>,
    test_count: usize,
    max_tests: usize,
}

impl Spines {
    pub fn new(max_tests: usize, max_ends: usize) -> Self {
        let flank = || Flank {
            strays: vec![0; max_tests].into(),
            ends: vec![End::default(); max_ends].into(),
            end_count: 0,
        };
        Self {
            left: flank(),
            right: flank(),
            tests: vec![(0, Strip::Key(0)); max_tests].into(),
            test_count: 0,
            max_tests,
        }
    }

    /// The least cost of a spine whose leaf holds the item `anchor` and whose cuts each split off a
    /// weight of at most `max_side`, or `u128::MAX` if there is none. A spine that starts with a
    /// cut may be missed, since the caller's loop over cuts covers those.
    pub fn best(&mut self, sub: &Subproblem, costs: &Costs, anchor: usize, max_side: u128) -> u128 {
        self.left.explore(sub, costs, anchor, max_side, true);
        if self.left.end_count == 0 {
            return u128::MAX;
        }
        self.right.explore(sub, costs, anchor, max_side, false);
        let (mut best, mut best_ends) = (u128::MAX, (0, 0));
        let mut l = 0;
        while l < self.left.end_count {
            let mut r = 0;
            while r < self.right.end_count {
                let cost = self.price(sub, l, r);
                if cost < best {
                    (best, best_ends) = (cost, (l, r));
                }
                r += 1;
            }
            l += 1;
        }
        if best < u128::MAX {
            self.price(sub, best_ends.0, best_ends.1);
        }
        best
    }

    /// The tests of the spine that [`Self::best`] last found, from the root down.
    pub fn tests(&self) -> &[(u128, Strip)] {
        &self.tests[..self.test_count]
    }

    fn price(&mut self, sub: &Subproblem, l: usize, r: usize) -> u128 {
        let (left, right) = (self.left.ends[l], self.right.ends[r]);
        let cuts = (left.weight > 0) as usize + (right.weight > 0) as usize;
        let strays = left.strays + right.strays;
        let is_reached = left.cost < UNREACHED && right.cost < UNREACHED;
        if cuts + strays > self.max_tests || (strays == 0 && cuts > 0) || !is_reached {
            return u128::MAX;
        }
        self.test_count = 0;
        let mut i = 0;
        while i < strays {
            let key = if i < left.strays {
                self.left.strays[i]
            } else {
                self.right.strays[i - left.strays]
            };
            self.add(sub.row.items[key].weight, Strip::Key(key));
            i += 1;
        }
        if left.weight > 0 {
            self.add(left.weight, Strip::Left(left.border));
        }
        if right.weight > 0 {
            self.add(right.weight, Strip::Right(right.border));
        }
        let (mut cost, mut reaching, mut i) = (left.cost + right.cost, sub.weight, 0);
        while i < self.test_count {
            cost += reaching;
            reaching -= self.tests[i].0;
            i += 1;
        }
        cost
    }

    fn add(&mut self, weight: u128, strip: Strip) {
        let mut slot = self.test_count;
        while slot > 0 && self.tests[slot - 1].0 < weight {
            self.tests[slot] = self.tests[slot - 1];
            slot -= 1;
        }
        self.tests[slot] = (weight, strip);
        self.test_count += 1;
    }
}

impl Flank {
    /// Collects strays and candidate ends, walking outwards from the anchor. Stops early at a range
    /// of another class, or when there are more strays than a spine may test.
    fn explore(&mut self, sub: &Subproblem, costs: &Costs, anchor: usize, max: u128, left: bool) {
        let row = sub.row;
        let items = &*row.items;
        let last_border = if left { sub.start } else { sub.end };
        // `edge` is the index of the item on the right of the boundary that the walk has reached.
        let mut edge = if left { anchor } else { anchor + 1 };
        let (mut strays, mut untried_border) = (0, None);
        self.end_count = 0;
        while edge != row.borders[last_border] {
            if items[edge].cut != NO_CUT {
                untried_border = Some(row.cell[edge]);
            }
            let next = if left { edge - 1 } else { edge };
            let is_stray = items[next].class != items[anchor].class && !sub.is_hole[next];
            // In a regular row only the last cut before each stray is worth trying.
            if let (Some(border), true) = (untried_border, is_stray || !row.is_regular) {
                untried_border = None;
                let (holes, before) = sub.left_of(border);
                let weight = if left { before } else { sub.weight - before };
                if 0 < weight && weight <= max {
                    let cost = if left {
                        costs.get(sub.start, border, holes)
                    } else {
                        costs.get(border, sub.end, sub.hole_count - holes)
                    };
                    self.push(End {
                        border,
                        strays,
                        weight,
                        cost,
                    });
                }
            }
            if is_stray {
                if !items[next].is_key || strays == self.strays.len() {
                    return;
                }
                self.strays[strays] = next;
                strays += 1;
            }
            edge = if left { edge - 1 } else { edge + 1 };
        }
        self.push(End {
            border: last_border,
            strays,
            weight: 0,
            cost: 0,
        });
    }

    fn push(&mut self, end: End) {
        self.ends[self.end_count] = end;
        self.end_count += 1;
    }
}

/// The work of the spines whose leaf holds the heaviest `key`, in a row that is not regular.
pub(super) fn long_spine_work(sub: &mut Subproblem, key: usize) -> u64 {
    let (first, last) = sub.cuts(sub.row.items[key].weight + 1, Search::Least);
    let ends = (first - sub.start) * (sub.end - last);
    let tests = (sub.heavy_count - sub.hole_count) as u64;
    ends as u64 * tests * (4 + tests / 4) + 8 * (sub.end - sub.start) as u64
}
