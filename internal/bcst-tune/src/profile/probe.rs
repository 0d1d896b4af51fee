//! What the counted copy calls. It is built with the recorder's counter, and with a module `sites`
//! that is written for each run.
//!
//! At exit it writes a file with lines of fields between tabs: `COUNTER TIMES` for a function or a
//! branch, `SITE WATCHED FORESEEN` for the order of keys, and `SITE TYPE KIND KEY TIMES` for a key.
//! A key of the kind `bytes` is in hexadecimal.

use std::fmt::Write;
use std::sync::OnceLock;
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering::Relaxed};

use super::counter::{Counter, Seen};
use super::sites::{COUNTERS, FOLDER, LISTINGS, SITES};
use super::sync::{at_exit, unless_nested};

static HITS: [AtomicU64; COUNTERS] = [const { AtomicU64::new(0) }; COUNTERS];
static KEYS: [OnceLock<(&str, Counter)>; SITES] = [const { OnceLock::new() }; SITES];

pub fn hit(counter: usize) {
    if HITS[counter].fetch_add(1, Relaxed) == 0 {
        start();
    }
}

/// Counts a `matches!`, whose second branch follows its first.
pub fn either(counter: usize, is_true: bool) -> bool {
    hit(counter + usize::from(!is_true));
    is_true
}

pub fn seen<K: Key + ?Sized>(site: usize, key: &K) -> &K {
    count(site, std::any::type_name::<K>(), &|counter| {
        key.count(counter)
    });
    key
}

/// Counts the keys of the closure that the table form of `dispatch!` gives.
pub fn seeing<K: Key, R>(site: usize, table: impl Fn(K) -> R + Copy) -> impl Fn(K) -> R + Copy {
    move |key| {
        seen(site, &key);
        table(key)
    }
}

fn count(site: usize, type_name: &'static str, add: &dyn Fn(&Counter)) {
    unless_nested(|| {
        let first = || {
            start();
            (type_name, Counter::new(LISTINGS[site], false))
        };
        add(&KEYS[site].get_or_init(first).1);
    });
}

pub trait Key {
    fn count(&self, counter: &Counter);
}

macro_rules! numbers {
    ($($number:ty)*) => {$(
        impl Key for $number {
            fn count(&self, counter: &Counter) {
                counter.number((*self).into());
            }
        }
    )*};
}
numbers!(u8 u16 u32 u64 u128 usize i8 i16 i32 i64 i128 isize);

impl Key for char {
    fn count(&self, counter: &Counter) {
        u32::from(*self).count(counter);
    }
}

impl Key for [u8] {
    fn count(&self, counter: &Counter) {
        counter.string(self);
    }
}

impl<const N: usize> Key for [u8; N] {
    fn count(&self, counter: &Counter) {
        counter.string(self);
    }
}

impl Key for str {
    fn count(&self, counter: &Counter) {
        counter.string(self.as_bytes());
    }
}

impl<K: Key + ?Sized> Key for &K {
    fn count(&self, counter: &Counter) {
        K::count(self, counter);
    }
}

impl<K: Key + ?Sized> Key for &mut K {
    fn count(&self, counter: &Counter) {
        K::count(self, counter);
    }
}

fn start() {
    static STARTED: AtomicBool = AtomicBool::new(false);
    if !STARTED.swap(true, Relaxed) {
        at_exit(write);
    }
}

extern "C" fn write() {
    unless_nested(|| {
        let mut text = String::new();
        for (counter, times) in HITS.iter().map(|it| it.load(Relaxed)).enumerate() {
            if times > 0 {
                let _ = writeln!(text, "{counter}\t{times}");
            }
        }
        for (site, keys) in KEYS.iter().enumerate() {
            let Some((type_name, counter)) = keys.get() else {
                continue;
            };
            if let Some(order) = counter.take_order() {
                let _ = writeln!(text, "{site}\t{}\t{}", order.watched, order.foreseen);
            }
            for (key, times) in counter.take() {
                let key = match key {
                    Seen::Number(number) => format!("number\t{number}"),
                    Seen::Char(character) => format!("number\t{}", u32::from(character)),
                    Seen::Length(length) => format!("length\t{length}"),
                    Seen::Bytes(bytes) => bytes
                        .iter()
                        .fold("bytes\t".into(), |text, byte| format!("{text}{byte:02x}")),
                };
                let _ = writeln!(text, "{site}\t{type_name}\t{key}\t{times}");
            }
        }
        // Each shared library of a process has a probe of its own, at another address.
        let _ = std::fs::write(format!("{FOLDER}/{}-{:p}", std::process::id(), &HITS), text);
    });
}
