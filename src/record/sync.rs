//! Keeps threads, and the recorder itself, from getting in each other's way.

use std::cell::Cell;
use std::sync::{Mutex, MutexGuard, PoisonError};

pub(super) fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Runs `work`, unless this thread is already in the recorder.
///
/// The recorder allocates while it holds locks, and the program's allocator may have a table too.
pub(super) fn unless_nested<T>(work: impl FnOnce() -> T) -> Option<T> {
    // Having no destructor, it can be used while a thread or the process ends.
    thread_local!(static INSIDE: Cell<bool> = const { Cell::new(false) });
    if INSIDE.replace(true) {
        return None;
    }
    let result = work();
    INSIDE.set(false);
    Some(result)
}
