//! Sorting that is compiled once.
//!
//! Each use of `sort_by` compiles the whole algorithm again, in every user's build. These sort
//! positions instead, through one `dyn` comparison.

use std::cmp::Ordering;

/// A stable sort, as `slice::sort_by`.
pub fn sort_by<T>(values: &mut [T], compare: impl Fn(&T, &T) -> Ordering) {
    for (at, other) in swaps(values.len(), &|a, b| compare(&values[a], &values[b])) {
        values.swap(at, other);
    }
}

/// A stable sort, as `slice::sort_by_key`.
pub fn sort_by_key<T, K: Ord>(values: &mut [T], key: impl Fn(&T) -> K) {
    sort_by(values, |a, b| key(a).cmp(&key(b)));
}

/// The swaps that put `count` values in order.
fn swaps(count: usize, compare: &dyn Fn(usize, usize) -> Ordering) -> Vec<(usize, usize)> {
    let mut order: Vec<_> = (0..count).collect();
    order.sort_by(|a, b| compare(*a, *b));
    let mut swaps = Vec::new();
    for start in 0..count {
        // Follows one cycle of the permutation, and marks its positions as done.
        let mut at = start;
        loop {
            let from = std::mem::replace(&mut order[at], at);
            if from == start {
                break;
            }
            swaps.push((at, from));
            at = from;
        }
    }
    swaps
}

#[test]
fn it_agrees_with_the_standard_sort() {
    let mut random = fastrand::Rng::with_seed(1);
    for count in 0..60 {
        let mut ours: Vec<_> = (0..count).map(|at| (random.u8(..9), at)).collect();
        let mut expected = ours.clone();
        sort_by_key(&mut ours, |value| value.0);
        expected.sort_by_key(|value| value.0);
        assert_eq!(ours, expected);
    }
}
