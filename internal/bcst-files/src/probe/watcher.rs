//! Watches the order of a table's queries, in one thread at a time.
//!
//! A processor predicts each thread by itself, so the keys of two threads must not be interleaved.

use std::sync::Mutex;

use super::sync::lock;
use super::watch::OrderWatch;
use crate::order::Order;

/// After this many queries in a row from other threads, the watched thread is assumed idle or finished.
const PATIENCE: u32 = 256;

#[derive(Default)]
pub(super) struct Watcher(Mutex<State>);

#[derive(Default)]
struct State {
    watch: OrderWatch,
    thread: usize,
    /// How many more queries of other threads are ignored before one of them takes over.
    patience: u32,
}

impl Watcher {
    /// Records `key` without blocking. If another thread holds the lock, the key is skipped.
    pub(super) fn see(&self, key: u128) {
        let Ok(mut state) = self.0.try_lock() else {
            return;
        };
        let thread = thread_id();
        if state.thread != thread && state.patience > 0 {
            state.patience -= 1;
        } else {
            (state.thread, state.patience) = (thread, PATIENCE);
            state.watch.see(key);
        }
    }

    pub(super) fn take(&self) -> Option<Order> {
        lock(&self.0).watch.take()
    }
}

/// Differs between threads that run at the same time. Unlike `thread::current`, it never allocates.
fn thread_id() -> usize {
    thread_local!(static MARK: u8 = const { 0 });
    MARK.with(|mark| std::ptr::from_ref(mark).addr())
}
