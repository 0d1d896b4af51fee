//! Keeps threads, and the counting itself, from getting in each other's way.

use std::cell::Cell;
use std::sync::{Mutex, MutexGuard, PoisonError};

pub fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Runs `work`, unless this thread is already in the recorder.
///
/// The recorder allocates while it holds locks, and the program's allocator may have a table too.
pub fn unless_nested<T>(work: impl FnOnce() -> T) -> Option<T> {
    // Having no destructor, it can be used while a thread or the process ends.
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
