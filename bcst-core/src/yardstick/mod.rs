//! What other ways of searching cost, in the units of the weights.
//!
//! ```
//! use bcst_core::{Problem, Tests, yardstick};
//!
//! let problem = Problem::successful(&[5, 900, 90, 5], Tests::EQUAL | Tests::LESS)?;
//! assert_eq!(yardstick::greedy(&problem), 1110);
//! assert_eq!(yardstick::less_only(&problem), Some(2000));
//! assert_eq!(yardstick::source_order(&problem, &[0, 1, 2, 3]), Some(2090));
//! # Ok::<(), bcst_core::Error>(())
//! ```

// Every function here is `#[inline]`, so that only a crate that calls one has to compile it.
// The macro never does.

mod hu_tucker;
mod knuth;

use crate::builder::Builder;
use crate::{Problem, Segment};

/// The least cost with `<` alone, by Hu and Tucker's algorithm, in O(n log n).
///
/// It is `None` if the problem forbids a cut between two classes.
#[must_use]
#[inline]
pub fn less_only(problem: &Problem) -> Option<u128> {
    let has_cuts = runs(problem.segments()).skip(1).all(|run| run[0].has_cut);
    has_cuts.then(|| hu_tucker::cost(runs(problem.segments()).map(weigh).collect()))
}

/// The least number of three-way comparisons with keys, by Knuth's algorithm, in O(n²).
///
/// Every key gets a node, whatever its class. It is `None` for more than 2,048 keys, and if two
/// ranges of different classes have no key between them.
#[must_use]
#[inline]
pub fn three_way(problem: &Problem) -> Option<u128> {
    let segments = problem.segments();
    let keys: Vec<u128> = segments
        .iter()
        .filter(|s| s.is_key)
        .map(|s| s.weight)
        .collect();
    let gaps = || segments.split(|segment| segment.is_key);
    (keys.len() <= knuth::MAX_KEYS && gaps().all(|gap| runs(gap).count() <= 1))
        .then(|| knuth::cost(&keys, &gaps().map(weigh).collect::<Vec<_>>()))
}

/// The cost of a greedy tree, which tests for a heavy key or else makes the most even cut.
#[must_use]
#[inline]
pub fn greedy(problem: &Problem) -> u128 {
    let (mut builder, root) = Builder::new(problem);
    crate::greedy::grow(&mut builder, root);
    builder.finish().1
}

/// The cost of a binary search that ignores weights. It searches the runs of neighbouring segments
/// that share a class, and may use `<` or `<=` anywhere.
#[must_use]
#[inline]
pub fn binary_search(problem: &Problem) -> u128 {
    let weights: Vec<u128> = runs(problem.segments()).map(weigh).collect();
    let mut cost = 0;
    let mut pending = vec![(weights.as_slice(), 0)];
    while let Some((weights, depth)) = pending.pop() {
        if let [weight] = weights {
            cost += weight * depth;
        } else {
            let (before, after) = weights.split_at(weights.len() / 2);
            pending.extend([(before, depth + 1), (after, depth + 1)]);
        }
    }
    cost
}

/// The cost of testing for the segments at the positions in `order`, one after another.
///
/// A key takes one test. A range takes one test for its lower bound and, if that passes, one for
/// its upper bound. A bound at either end of the key space needs no test. If `order` lists every
/// segment, the last one needs no test either.
///
/// It is `None` if a position is repeated or out of range, or if the segments that are not listed
/// are of several classes.
#[must_use]
#[inline]
pub fn source_order(problem: &Problem, order: &[usize]) -> Option<u128> {
    let segments = problem.segments();
    let count = segments.len();
    let mut is_listed = vec![false; count];
    for &at in order {
        if std::mem::replace(is_listed.get_mut(at)?, true) {
            return None;
        }
    }
    let mut rest = (0..count)
        .filter(|&at| !is_listed[at])
        .map(|at| segments[at].class);
    let default = rest.next();
    if rest.any(|class| Some(class) != default) {
        return None;
    }

    // Going backwards, the segments that reach each test only grow in number.
    let mut reaching = PrefixSums(vec![0; count + 1]);
    for at in (0..count).filter(|&at| !is_listed[at]) {
        reaching.add(at, segments[at].weight);
    }
    let mut cost = 0;
    for (later, &at) in order.iter().rev().enumerate() {
        reaching.add(at, segments[at].weight);
        if later > 0 || default.is_some() {
            cost += reaching.before(count);
            if !segments[at].is_key && 0 < at && at + 1 < count {
                cost += reaching.before(count) - reaching.before(at);
            }
        }
    }
    Some(cost)
}

/// The entropy of the classes in bits, times the total weight. No two-way tree costs less.
#[must_use]
#[inline]
pub fn entropy(problem: &Problem) -> f64 {
    let mut segments = problem.segments().to_vec();
    segments.sort_by_key(|segment| segment.class);
    let total = weigh(&segments) as f64;
    let weights = runs(&segments).map(weigh).filter(|&weight| weight > 0);
    weights.fold(0.0, |sum, weight| {
        sum + weight as f64 * log2(total / weight as f64)
    })
}

/// The logarithm of `x >= 1`, by squaring. `f64::log2` may round differently on another machine.
#[inline]
fn log2(mut x: f64) -> f64 {
    let (mut log, mut bit) = (0.0, 1.0);
    for _ in 0..f64::MANTISSA_DIGITS {
        while x >= 2.0 {
            x /= 2.0;
            log += bit;
        }
        x *= x;
        bit /= 2.0;
    }
    log
}

#[inline]
fn runs(segments: &[Segment]) -> impl Iterator<Item = &[Segment]> {
    segments.chunk_by(|a, b| a.class == b.class)
}

#[inline]
fn weigh(segments: &[Segment]) -> u128 {
    segments.iter().map(|segment| segment.weight).sum()
}

/// A Fenwick tree.
struct PrefixSums(Vec<u128>);

impl PrefixSums {
    #[inline]
    fn add(&mut self, at: usize, weight: u128) {
        let mut slot = at + 1;
        while slot < self.0.len() {
            self.0[slot] += weight;
            slot += slot & slot.wrapping_neg();
        }
    }

    #[inline]
    fn before(&self, mut end: usize) -> u128 {
        let mut sum = 0;
        while end > 0 {
            sum += self.0[end];
            end &= end - 1;
        }
        sum
    }
}
