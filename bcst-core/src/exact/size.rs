//! Estimates how long a table takes to fill, from a few of its columns.

use super::roots::{Roots, SpineLeaf};
use super::row::Row;
use super::spine;
use super::subproblem::Subproblem;

/// The work that every subproblem takes. A unit of work is about the time that an unoptimised build
/// takes to try [`CUTS_PER_UNIT`] cuts.
pub(super) const SUBPROBLEM_WORK: u64 = 56;
const CUTS_PER_UNIT: u64 = 2;

/// Work added to `SUBPROBLEM_WORK` for each stretch of candidate cuts. Holes divide a subproblem's
/// cuts into stretches, and each stretch needs a loop of its own.
const STRETCH_WORK: u64 = 44;

/// The work of a cut in a stretch so short that its cuts are tried one by one.
const SINGLE_CUT_WORK: u64 = 2;

/// Work added to `SUBPROBLEM_WORK` when a subproblem must also try spines: chains of at most
/// `spine::MAX_TESTS` tests above one heavy leaf. `spine::long_spine_work` estimates longer ones.
const SPINE_WORK: u64 = 80;

/// The most columns of the table that are sampled for the estimate.
const SAMPLES: usize = 6;

pub(super) struct Size {
    pub work: u64,
    pub subproblems: u64,
}

impl Size {
    /// `None` if the work is more than `budget`.
    pub fn within(row: &Row, budget: u64) -> Option<Self> {
        let cells = row.cells();
        if (cells * cells / 2) as u64 * SUBPROBLEM_WORK > budget {
            return None;
        }
        let samples = SAMPLES.min(cells.div_ceil(16));
        let scale = |sampled: u64| sampled * cells as u64 / samples as u64;
        let (mut subproblems, mut work) = (0, 0);
        let mut sub = Subproblem::new(row);
        for sample in 0..samples {
            sub.restart(1 + cells * (2 * sample + 1) / (2 * samples));
            while sub.start > 0 {
                sub.widen();
                subproblems += sub.heavy_count as u64 + 1;
                work += interval_work(&mut sub);
                if scale(work) > budget {
                    return None;
                }
            }
        }
        Some(Self {
            work: scale(work),
            subproblems: scale(subproblems),
        })
    }
}

/// The work of an interval, with every number of holes.
fn interval_work(sub: &mut Subproblem) -> u64 {
    let mut work = subproblem_work(sub);
    while sub.hole_count < sub.heavy_count {
        sub.punch_hole();
        work += subproblem_work(sub);
    }
    while sub.hole_count > 0 {
        sub.fill_hole();
    }
    work
}

fn subproblem_work(sub: &mut Subproblem) -> u64 {
    let holes = sub.hole_count as u64;
    let mut work = SUBPROBLEM_WORK + 2 * holes;
    if sub.is_one_key_at_most() {
        return work;
    }
    let roots = Roots::of(sub);
    for (first, stop) in roots.cuts {
        if first < stop {
            let holes_within = sub.holes_before(stop - 1) - sub.holes_before(first);
            let cuts = (stop - first) as u64;
            let in_stretches = STRETCH_WORK * holes_within as u64 + cuts / CUTS_PER_UNIT;
            work += STRETCH_WORK + 2 * holes + in_stretches.min(SINGLE_CUT_WORK * cuts);
        }
    }
    work + match roots.spine_leaf {
        SpineLeaf::None => 0,
        SpineLeaf::Holds(key) if !sub.row.is_regular => spine::long_spine_work(sub, key),
        _ => SPINE_WORK,
    }
}
