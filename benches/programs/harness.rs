// What every driver includes. A driver's one argument is the path of its input.

use std::hash::{Hash, Hasher};
use std::hint::black_box;
use std::time::{Duration, Instant};

/// Repeats `work`, which gives a checksum, for about 60 ms. Prints the checksum and the best time
/// in nanoseconds. If the variable `ONCE` is set, as it is for training, `work` runs only once.
fn bench(mut work: impl FnMut() -> u64) {
    let once = std::env::var_os("ONCE").is_some();
    let (start, mut best, mut sums) = (Instant::now(), Duration::MAX, Vec::new());
    loop {
        let pass = Instant::now();
        sums.push(black_box(work()));
        best = best.min(pass.elapsed());
        if once || (sums.len() >= 2 && start.elapsed() >= Duration::from_millis(60)) {
            break;
        }
    }
    assert!(sums.iter().all(|sum| *sum == sums[0]), "the passes differ");
    println!("{:016x} {}", sums[0], best.as_nanos());
}

fn input() -> Vec<u8> {
    let path = std::env::args().nth(1).expect("the path of the input");
    std::fs::read(path).unwrap()
}

fn text() -> String {
    String::from_utf8(input()).unwrap()
}

/// Adds a value to a checksum.
fn mix(sum: u64, value: u64) -> u64 {
    sum.rotate_left(5).wrapping_add(value)
}

fn mix_bytes(sum: u64, bytes: &[u8]) -> u64 {
    bytes.iter().copied().map(u64::from).fold(sum, mix)
}

/// Adds which variant of an enum `value` is to a checksum.
fn mix_variant<T>(sum: u64, value: &T) -> u64 {
    struct Checksum(u64);

    impl Hasher for Checksum {
        fn finish(&self) -> u64 {
            self.0
        }

        fn write(&mut self, bytes: &[u8]) {
            self.0 = mix_bytes(self.0, bytes);
        }

        fn write_isize(&mut self, value: isize) {
            self.0 = mix(self.0, value as u64);
        }
    }

    let mut checksum = Checksum(sum);
    std::mem::discriminant(value).hash(&mut checksum);
    checksum.finish()
}

/// Random numbers that are the same on every machine, from a linear congruential generator.
struct Random(u64);

impl Random {
    fn below(&mut self, bound: usize) -> usize {
        self.0 = self.0.wrapping_mul(6364136223846793005).wrapping_add(1);
        (((self.0 >> 32) * bound as u64) >> 32) as usize
    }

    fn pick<'a, T>(&mut self, items: &'a [T]) -> &'a T {
        &items[self.below(items.len())]
    }
}
