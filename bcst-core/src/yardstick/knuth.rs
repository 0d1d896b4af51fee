//! The cost of an optimal tree of three-way comparisons.

/// The table for this many keys takes 67 MB.
pub(super) const MAX_KEYS: usize = 2048;

/// `gaps` has one weight more than `keys`.
#[inline]
pub(super) fn cost(keys: &[u128], gaps: &[u128]) -> u128 {
    let width = gaps.len();
    // `costs[i * width + j]` is for the keys `i..j` and the gaps around them.
    let mut costs = vec![0; width * width].into_boxed_slice();
    // `weights[i]` and `roots[i]` describe the interval that starts at `i` and has the previous length.
    let mut weights: Box<[u128]> = gaps.into();
    let mut roots: Box<[usize]> = (0..width).collect();
    for length in 1..width {
        for i in 0..width - length {
            let j = i + length;
            weights[i] += keys[j - 1] + gaps[j];
            // An optimal root lies between those of the two intervals that are one key shorter.
            let (mut root, last) = if length == 1 {
                (i, i)
            } else {
                (roots[i], roots[i + 1])
            };
            let mut best = u128::MAX;
            while root <= last {
                let cost = costs[i * width + root] + costs[(root + 1) * width + j];
                if cost < best {
                    (best, roots[i]) = (cost, root);
                }
                root += 1;
            }
            costs[i * width + j] = weights[i] + best;
        }
    }
    costs[keys.len()]
}
