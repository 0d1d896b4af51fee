// The start of each generated program.

use std::fmt::Debug;
use std::hash::{Hash, Hasher};

macro_rules! same {
    ($value:expr) => {
        $value
    };
}

/// A digest of the side effects so far, and of their order.
#[derive(Debug, PartialEq)]
struct Log(u64);

impl Log {
    fn note(&mut self, event: u64) -> u64 {
        self.0 = (self.0.rotate_left(23) ^ event).wrapping_mul(0x9e37_79b9_7f4a_7c15);
        event
    }

    /// Passes about half the time.
    fn guard(&mut self, guard: u64) -> bool {
        self.note(guard + 1000);
        self.0 >> 63 == 0
    }

    /// Passes seven times in eight.
    fn mostly(&mut self) -> bool {
        self.note(0);
        self.0 >> 61 != 0
    }

    fn pass<T: Hash>(&mut self, value: T) -> T {
        value.hash(self);
        value
    }
}

impl Hasher for Log {
    fn write(&mut self, bytes: &[u8]) {
        for byte in bytes {
            self.note(u64::from(*byte));
        }
    }

    fn finish(&self) -> u64 {
        self.0
    }
}

fn digest<T: Hash>(value: T) -> u64 {
    let mut log = Log(1);
    log.pass(value);
    log.0 >> 8
}

#[derive(Hash)]
enum Token<T> {
    Key(T),
    End,
}

/// Checks each function against the first, and gives the number of answers that it checked.
#[track_caller]
fn compare<K: Copy + Debug>(
    inputs: impl IntoIterator<Item = K>,
    functions: &[(&str, fn(K, &mut Log) -> u64)],
) -> usize {
    let mut answers = 0;
    for (seed, input) in (1..).zip(inputs) {
        let run = |function: fn(K, &mut Log) -> u64| {
            let mut log = Log(seed);
            (function(input, &mut log), log)
        };
        let expected = run(functions[0].1);
        for (strategy, function) in &functions[1..] {
            assert_eq!(run(*function), expected, "{strategy}, on {input:?}");
            answers += 1;
        }
    }
    answers
}
