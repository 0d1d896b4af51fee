//! The runtime that the instrumented program calls. It is built with the recorder's counter, and with a
//! module `sites` that is generated for each run.
//!
//! At exit it writes a file of lines like these, with tabs between the fields:
//!
//! ```text
//! calls    FUNCTION TIMES
//! caller   CALLEE CALLER TIMES
//! branch   BRANCH TIMES
//! key      MATCH TYPE number|length|bytes KEY TIMES    (bytes are in hexadecimal)
//! watched  MATCH TIMES                                 (keys checked against a prediction)
//! foreseen MATCH TIMES                                 (those that matched it)
//! outcome  SEARCH TABLE OUTCOME TIMES                  (`Err(i)` is 2i, and `Ok(i)` is 2i + 1)
//! disorder SEARCH TABLE LENGTH 0|1                     (1 if it is unsorted or has equal entries)
//! ```

use std::alloc::{GlobalAlloc, Layout, System};
use std::cell::Cell;
use std::fmt::Write;
use std::sync::OnceLock;
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering::Relaxed};

use super::counter::{Counter, Seen};
use super::sites::{BRANCHES, FOLDER, FUNCTIONS, LISTINGS, SITES};
use super::sync::{at_exit, unless_nested};

/// The size of the hash table of callers and callees.
const EDGES: usize = 1 << 17;
/// A call is left out of that table if this many slots in a row are taken.
const MAX_PROBES: usize = 64;

static CALLS: [AtomicU64; FUNCTIONS] = [const { AtomicU64::new(0) }; FUNCTIONS];
static TAKEN: [AtomicU64; BRANCHES] = [const { AtomicU64::new(0) }; BRANCHES];
static KEYS: [OnceLock<(&str, Counter)>; SITES] = [const { OnceLock::new() }; SITES];
/// A slot has a key and a count. The key is `(caller + 1) << 32 | callee`, or 0 in an empty slot.
static CALLERS: [[AtomicU64; 2]; EDGES] = [const { [const { AtomicU64::new(0) }; 2] }; EDGES];

thread_local! {
    /// The id of the running function plus one, or 0 if there is none.
    static RUNNING: Cell<u32> = const { Cell::new(0) };
}

/// A guard that, when dropped, makes the caller the running function again.
pub struct Call(u32);

impl Drop for Call {
    fn drop(&mut self) {
        RUNNING.set(self.0);
    }
}

pub fn enter(function: u32) -> Call {
    called(function);
    Call(RUNNING.replace(function + 1))
}

/// Counts a call without setting `RUNNING`. That is for an `async fn`, which would otherwise seem to be
/// running while it is suspended.
pub fn called(function: u32) {
    increment(&CALLS[function as usize]);
    let key = u64::from(RUNNING.get()) << 32 | u64::from(function);
    if key >> 32 == 0 {
        return;
    }
    let first = (key.wrapping_mul(0x9e37_79b9_7f4a_7c15) >> 40) as usize;
    for slot in first..first + MAX_PROBES {
        let [owner, count] = &CALLERS[slot % EDGES];
        let owner = match owner.load(Relaxed) {
            0 => owner.compare_exchange(0, key, Relaxed, Relaxed).err(),
            other => Some(other),
        };
        if owner.is_none_or(|owner| owner == key) {
            return increment(count);
        }
    }
}

pub fn hit(branch: usize) {
    increment(&TAKEN[branch]);
}

fn increment(count: &AtomicU64) {
    if count.fetch_add(1, Relaxed) == 0 {
        start();
    }
}

/// Wraps the program's global allocator, so that the probe's own memory comes from `System`. The probe
/// may run while that allocator holds its lock, and would otherwise deadlock.
pub struct Heap(pub &'static (dyn GlobalAlloc + Sync));

impl Heap {
    fn allocator(&self) -> &dyn GlobalAlloc {
        unless_nested(|| self.0).unwrap_or(&System)
    }
}

// SAFETY: a block goes back to the allocator that it came from, since the probe touches its own
// memory only inside `unless_nested`, and hands none to the program.
unsafe impl GlobalAlloc for Heap {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        unsafe { self.allocator().alloc(layout) }
    }

    unsafe fn alloc_zeroed(&self, layout: Layout) -> *mut u8 {
        unsafe { self.allocator().alloc_zeroed(layout) }
    }

    unsafe fn realloc(&self, block: *mut u8, layout: Layout, size: usize) -> *mut u8 {
        unsafe { self.allocator().realloc(block, layout, size) }
    }

    unsafe fn dealloc(&self, block: *mut u8, layout: Layout) {
        unsafe { self.allocator().dealloc(block, layout) }
    }
}

/// Counts a `matches!`: as `branch` if it is true, and as `branch + 1` if not.
pub fn either(branch: usize, is_true: bool) -> bool {
    hit(branch + usize::from(!is_true));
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
        for (kind, counts) in [("calls", &CALLS[..]), ("branch", &TAKEN[..])] {
            for (id, times) in counts.iter().map(|it| it.load(Relaxed)).enumerate() {
                if times > 0 {
                    let _ = writeln!(text, "{kind}\t{id}\t{times}");
                }
            }
        }
        for [key, times] in &CALLERS {
            let (key, times) = (key.load(Relaxed), times.load(Relaxed));
            if key != 0 {
                let _ = writeln!(text, "caller\t{}\t{}\t{times}", key as u32, (key >> 32) - 1);
            }
        }
        for (site, keys) in KEYS.iter().enumerate() {
            let Some((type_name, counter)) = keys.get() else {
                continue;
            };
            if let Some(order) = counter.take_order() {
                let _ = writeln!(text, "watched\t{site}\t{}", order.watched);
                let _ = writeln!(text, "foreseen\t{site}\t{}", order.foreseen);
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
                let _ = writeln!(text, "key\t{site}\t{type_name}\t{key}\t{times}");
            }
        }
        super::probe_search::write(&mut text);
        // Each shared library of a process has a probe of its own, at another address.
        let _ = std::fs::write(
            format!("{FOLDER}/{}-{:p}", std::process::id(), &CALLERS),
            text,
        );
    });
}
