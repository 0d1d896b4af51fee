//! What the compiler made of the program: its functions, their stack frames, and what it inlined.

mod names;
pub mod remarks;
mod symbols;

pub use names::SymbolPath;
pub use symbols::{Symbol, functions_in, symbols};

use std::collections::BTreeMap;
use std::path::PathBuf;

use self::remarks::{Calls, Frames};

/// One build of the program. Functions are known by their demangled names.
#[derive(Default)]
pub struct MachineCode {
    /// The size in bytes of each linked function. For a generic function, that of its largest instance.
    pub sizes: BTreeMap<String, u64>,
    pub frames: Frames,
    pub calls: Vec<Calls>,
}

impl MachineCode {
    /// `functions` are from [`functions_in`], and `records` were given to [`remarks::run_rustc`].
    pub fn new(mut functions: Vec<(String, u64)>, records: &[PathBuf]) -> Self {
        functions.sort();
        Self {
            sizes: functions.into_iter().collect(),
            frames: remarks::frames(records),
            calls: remarks::calls(records),
        }
    }
}
