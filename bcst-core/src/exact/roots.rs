//! The pruning: which tests can stand at the root of a subproblem in an optimal tree.
//! `docs/solver.md` proves each rule.

use super::spine::MAX_TESTS;
use super::subproblem::{Search, Subproblem};

/// What is known of the leaf of a spine.
#[derive(Clone, Copy)]
pub(super) enum SpineLeaf {
    /// No spine is needed.
    None,
    /// This item reaches the leaf.
    Holds(usize),
    /// This item lies within the leaf's interval, but the spine may test for it before the leaf.
    Spans(usize),
}

/// The roots that are worth trying.
pub(super) struct Roots {
    /// Whether to try `==` on the heaviest key.
    pub has_equal: bool,
    pub spine_leaf: SpineLeaf,
    /// A root test whose side weighs less than this can be optimal only as the first test of a spine.
    pub least_side: u128,
    /// Two half-open ranges of borders to cut at. The cuts between them are skipped, because their
    /// lighter half outweighs `Subproblem::max_side`.
    pub cuts: [(usize, usize); 2],
}

impl Roots {
    /// `sub` must hold some weight other than that of its heaviest key.
    #[inline(always)]
    pub fn of(sub: &mut Subproblem) -> Self {
        let (row, weight, max_side) = (sub.row, sub.weight, sub.max_side());
        let mut roots = Self {
            has_equal: false,
            spine_leaf: SpineLeaf::None,
            least_side: 1,
            cuts: [(0, 0); 2],
        };
        let mut cuts;
        if sub.hole_count < sub.heavy_count {
            let key = sub.heavy[sub.hole_count];
            let side = row.items[key].weight;
            (roots.has_equal, roots.least_side) = (side <= max_side, side);
            let leaves_cuts = side << 1 <= weight;
            if row.items[key].is_alone {
                if !leaves_cuts || side > max_side {
                    return roots;
                }
                cuts = sub.cuts(side, Search::Least);
            } else {
                cuts = sub.cuts(side, Search::Least);
                if !leaves_cuts || !row.is_regular || leaf_can_span(sub, cuts) {
                    roots.spine_leaf = SpineLeaf::Holds(key);
                }
            }
        } else {
            if row.is_regular {
                roots.least_side = (weight - sub.light).div_ceil(3);
            }
            cuts = sub.cuts(roots.least_side, Search::Least);
            if leaf_can_span(sub, cuts) {
                roots.spine_leaf = SpineLeaf::Spans(row.borders[cuts.0 - 1]);
            }
        }

        if !matches!(roots.spine_leaf, SpineLeaf::None) {
            cuts = sub.cuts(1, Search::Any);
        } else if roots.least_side > max_side {
            return roots;
        }
        if max_side < weight >> 1 {
            let too_even = sub.cuts(max_side + 1, Search::TooEven);
            roots.cuts = [(cuts.0, too_even.0), (too_even.1 + 1, cuts.1 + 1)];
        } else {
            roots.cuts[0] = (cuts.0, cuts.1 + 1);
        }
        roots
    }
}

/// Whether one leaf, below at most `MAX_TESTS` tests, could cover the cells on both sides of all
/// `cuts`. An item of another class there must be a hole or a tested key, and each of those
/// accounts for at most two changes of class.
fn leaf_can_span(sub: &Subproblem, cuts: (usize, usize)) -> bool {
    let row = sub.row;
    let (first, last) = (row.borders[cuts.0 - 1], row.borders[cuts.1 + 1] - 1);
    row.changes[last] - row.changes[first] <= (sub.hole_count + MAX_TESTS) << 1
}
