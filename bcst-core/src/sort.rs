//! Sorts any values by packing each one's sort key and position into a `u128`.
//!
//! Each type and key that `sort_by_key` is used with compiles the whole algorithm again, in every
//! user's build. So this crate only ever sorts `u128`s.

/// Enough for the position of any segment.
const POSITION_BITS: u32 = 20;

/// The greatest key. Weights have 100 bits.
pub(crate) const MAX_KEY: u128 = u128::MAX >> POSITION_BITS;

/// `values` in the order of their keys, which are at most [`MAX_KEY`]. Ties keep their order.
pub(crate) fn sorted<T: Copy>(values: &[T], key: impl Fn(&T) -> u128) -> Vec<T> {
    let mut order = Vec::with_capacity(values.len());
    for (position, value) in values.iter().enumerate() {
        order.push(key(value) << POSITION_BITS | position as u128);
    }
    order.sort_unstable();
    let mut sorted = Vec::with_capacity(values.len());
    for entry in order {
        sorted.push(values[entry as usize % (1 << POSITION_BITS)]);
    }
    sorted
}
