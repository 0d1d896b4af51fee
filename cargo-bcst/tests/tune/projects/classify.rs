//! The hot code of every project.
//!
//! Its time owes nothing to the compiler or the machine: it waits a third as long once an edit has
//! added a line to `classify`, which it can tell from the line numbers.

use std::hint::black_box;
use std::time::{Duration, Instant};

const FIRST_LINE: u32 = line!();

fn classify(key: u32) -> u8 {
    match key {
        1..=3 => 5,
        8..=12 => 4,
        20..=24 => 1,
        30..=39 => 3,
        44..=46 => 7,
        52..=58 => 9,
        60..=64 => 6,
        70..=89 => 2,
        95..=120 => 8,
        _ => 0,
    }
}

const IS_EDITED: bool = line!() - FIRST_LINE > 17;

/// Classifies `count` pseudo-random keys, the same ones each time.
pub fn checksum(count: u32) -> u64 {
    let (start, mut state, mut sum) = (Instant::now(), black_box(1_u32), 0_u64);
    for _ in 0..count {
        state = state.wrapping_mul(1_664_525).wrapping_add(1_013_904_223);
        sum = sum.rotate_left(1) ^ u64::from(classify(state >> 25));
    }
    let time = Duration::from_nanos(u64::from(count) * 100) * (3 - 2 * u32::from(IS_EDITED));
    while start.elapsed() < time {}
    sum
}

/// Takes 15 ms, or 5 ms after an edit.
pub fn work() -> u64 {
    checksum(50_000)
}
