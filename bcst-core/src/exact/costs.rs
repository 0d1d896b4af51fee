//! Where the costs of the subproblems are kept.

/// The cost of a subproblem that is in no optimal tree. It is above the cost of every optimal tree,
/// and two of them can be added.
pub(super) const UNREACHED: u128 = u128::MAX >> 1;

/// The fewest costs that a [`Run`] makes room for.
const MIN_RUN: usize = 16;

/// The costs of the intervals that share a start and a number of holes, in the order of their ends.
/// Those that it leaves out are [`UNREACHED`].
#[derive(Clone, Default)]
pub(super) struct Run {
    pub first_end: usize,
    pub costs: Box<[u128]>,
}

pub(super) struct Costs {
    /// Indexed as `runs[start][number of holes]`.
    pub runs: Box<[Box<[Run]>]>,
    /// One [`UNREACHED`] per border. In an unoptimised build, copying this is far faster than
    /// filling a new slice.
    pub blank: Box<[u128]>,
}

impl Costs {
    pub fn new(cells: usize) -> Self {
        Self {
            runs: vec![Box::default(); cells].into(),
            blank: vec![UNREACHED; cells + 1].into(),
        }
    }

    pub fn get(&self, start: usize, end: usize, holes: usize) -> u128 {
        if holes < self.runs[start].len() {
            let run = &self.runs[start][holes];
            if run.first_end <= end && end - run.first_end < run.costs.len() {
                return run.costs[end - run.first_end];
            }
        }
        UNREACHED
    }

    /// Stores a cost. Calls with the same `start` must come in ascending order of `end`.
    pub fn set(&mut self, start: usize, end: usize, holes: usize, cost: u128) {
        let runs = &mut self.runs[start];
        if holes >= runs.len() {
            let mut more = std::mem::take(runs).into_vec();
            more.resize(holes + 1, Run::default());
            *runs = more.into();
        }
        let run = &mut runs[holes];
        if run.first_end == 0 {
            run.first_end = end;
        }
        let at = end - run.first_end;
        if at >= run.costs.len() {
            let room = (at + at / 2 + MIN_RUN).min(self.blank.len() - run.first_end);
            let mut costs: Box<[u128]> = self.blank[..room].into();
            costs[..run.costs.len()].copy_from_slice(&run.costs);
            run.costs = costs;
        }
        run.costs[at] = cost;
    }
}

/// The least `left[i] + right[i]` and the first `i` that gives it, if that sum is below `bound`.
///
/// The solver spends most of its time here. The bound is usually close, so four sums are checked
/// with branches that are rarely taken. Slice patterns spare an unoptimised build the bounds checks.
pub(super) fn least_sum(left: &[u128], right: &[u128], mut bound: u128) -> Option<(u128, usize)> {
    let (mut lefts, mut rights, mut least) = (left, right, None);
    loop {
        while let [a, b, c, d, more_lefts @ ..] = lefts {
            let [e, f, g, h, more_rights @ ..] = rights else {
                break;
            };
            if *a + *e < bound || *b + *f < bound || *c + *g < bound || *d + *h < bound {
                break;
            }
            (lefts, rights) = (more_lefts, more_rights);
        }
        let ([a, more_lefts @ ..], [e, more_rights @ ..]) = (lefts, rights) else {
            return least;
        };
        if *a + *e < bound {
            bound = *a + *e;
            least = Some((bound, left.len() - lefts.len()));
        }
        (lefts, rights) = (more_lefts, more_rights);
    }
}
