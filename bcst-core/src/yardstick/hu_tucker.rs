//! The cost of an optimal alphabetic tree: the first phase of Hu and Tucker's algorithm.
//!
//! It joins the lightest pair of nodes with no unjoined leaf between them, again and again. The
//! cost is the sum of the joined weights, so the tree itself is never built.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

/// The joined nodes between two unjoined leaves. Stretch `i` starts after leaf `i - 1`.
struct Stretch {
    heap: usize,
    previous: usize,
    /// The index of the next stretch. Leaf `next - 1` ends this one.
    next: usize,
    /// The weight of its lightest pair, if it has a pair and still exists.
    pair: Option<u128>,
}

#[inline]
pub(super) fn cost(leaves: Vec<u128>) -> u128 {
    let count = leaves.len();
    let mut heaps = SkewHeaps(vec![(ABSENT, EMPTY, EMPTY)]);
    let mut stretches = Vec::new();
    let mut queue = BinaryHeap::new();
    for i in 0..=count {
        let pair = (0 < i && i < count).then(|| leaves[i - 1] + leaves[i]);
        queue.extend(pair.map(|pair| Reverse((pair, i))));
        stretches.push(Stretch {
            heap: EMPTY,
            previous: i.saturating_sub(1),
            next: i + 1,
            pair,
        });
    }
    let leaf_before = |stretch: usize| *leaves.get(stretch.wrapping_sub(1)).unwrap_or(&ABSENT);

    let mut cost = 0;
    while let Some(Reverse((pair, mut i))) = queue.pop() {
        if stretches[i].pair != Some(pair) {
            continue;
        }
        cost += pair;
        let (mut left, mut right) = (leaf_before(i), leaf_before(stretches[i].next));
        let (mut takes_left, mut takes_right) = (false, false);
        for _ in 0..2 {
            let inner = heaps.least(stretches[i].heap);
            if left <= inner && left <= right {
                (takes_left, left) = (true, ABSENT);
            } else if inner <= right {
                stretches[i].heap = heaps.without_least(stretches[i].heap);
            } else {
                (takes_right, right) = (true, ABSENT);
            }
        }
        if takes_right {
            absorb_next(&mut stretches, &mut heaps, i);
        }
        if takes_left {
            i = stretches[i].previous;
            absorb_next(&mut stretches, &mut heaps, i);
        }

        let stretch = &mut stretches[i];
        stretch.heap = heaps.with(stretch.heap, pair);
        let [first, second] = heaps.least_two(stretch.heap);
        let mut lightest = [leaf_before(i), leaf_before(stretch.next), first, second];
        lightest.sort_unstable();
        stretch.pair = (lightest[1] != ABSENT).then(|| lightest[0] + lightest[1]);
        queue.extend(stretch.pair.map(|pair| Reverse((pair, i))));
    }
    cost
}

/// Makes one stretch of two, once the leaf between them is joined.
#[inline]
fn absorb_next(stretches: &mut [Stretch], heaps: &mut SkewHeaps, i: usize) {
    let gone = stretches[i].next;
    stretches[gone].pair = None;
    stretches[i].heap = heaps.merge(stretches[i].heap, stretches[gone].heap);
    stretches[i].next = stretches[gone].next;
    if let Some(next) = stretches.get_mut(stretches[i].next) {
        next.previous = i;
    }
}

/// The weight of a node that is not there.
const ABSENT: u128 = u128::MAX;

/// The heap with nothing in it.
const EMPTY: usize = 0;

/// Heaps that merge in amortised O(log n). A heap is the index of its root: a weight and two heaps.
struct SkewHeaps(Vec<(u128, usize, usize)>);

impl SkewHeaps {
    #[inline]
    fn least(&self, heap: usize) -> u128 {
        self.0[heap].0
    }

    #[inline]
    fn least_two(&self, heap: usize) -> [u128; 2] {
        let (least, left, right) = self.0[heap];
        [least, self.least(left).min(self.least(right))]
    }

    #[inline]
    fn with(&mut self, heap: usize, weight: u128) -> usize {
        self.0.push((weight, EMPTY, EMPTY));
        self.merge(heap, self.0.len() - 1)
    }

    #[inline]
    fn without_least(&mut self, heap: usize) -> usize {
        self.merge(self.0[heap].1, self.0[heap].2)
    }

    #[inline]
    fn merge(&mut self, a: usize, b: usize) -> usize {
        let (root, mut other) = self.lighter_first(a, b);
        let mut node = root;
        while other != EMPTY {
            let (weight, left, right) = self.0[node];
            let (child, rest) = self.lighter_first(right, other);
            self.0[node] = (weight, child, left);
            (node, other) = (child, rest);
        }
        root
    }

    #[inline]
    fn lighter_first(&self, a: usize, b: usize) -> (usize, usize) {
        if self.least(a) <= self.least(b) {
            (a, b)
        } else {
            (b, a)
        }
    }
}
