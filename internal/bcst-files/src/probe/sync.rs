//! Locking, a guard against re-entrancy, and an exit hook for the counters.

use std::cell::Cell;
use std::sync::{Mutex, MutexGuard, PoisonError};

pub fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Runs `work`, unless this thread is already in the recorder.
///
/// The recorder allocates while it holds locks. If the program's allocator uses a recorded table
/// too, re-entering the recorder could deadlock.
pub fn unless_nested<T>(work: impl FnOnce() -> T) -> Option<T> {
    // `INSIDE` has no destructor, so it stays usable while the thread or the process is exiting.
    thread_local!(static INSIDE: Cell<bool> = const { Cell::new(false) });
    if INSIDE.replace(true) {
        return None;
    }
    let result = work();
    INSIDE.set(false);
    Some(result)
}

/// Has `callback` run when the process exits, for which Rust has no hook of its own. Gives whether
/// that worked.
#[allow(unsafe_code)]
pub fn at_exit(callback: extern "C" fn()) -> bool {
    unsafe extern "C" {
        // SAFETY: this is the signature in the C standard, and any such function may be passed.
        safe fn atexit(callback: extern "C" fn()) -> std::ffi::c_int;
    }
    !cfg!(any(unix, windows, target_os = "wasi")) || atexit(callback) == 0
}
