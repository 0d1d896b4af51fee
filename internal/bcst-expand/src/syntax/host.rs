//! Tells which tool is expanding the macro.
//!
//! Clippy and editors study code and never run it. They know a plain `match` well, and would be
//! misled by the code that stands for one, so that is what they get.

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Host {
    Compiler,
    Clippy,
    /// rust-analyzer expands a call twice, with and without a marker at the cursor. It completes
    /// only where both expansions agree up to the cursor, which two different plans do not.
    Editor,
}

impl Host {
    pub fn current() -> Self {
        let program = std::env::current_exe().unwrap_or_default();
        let name = program.file_name().unwrap_or_default().to_string_lossy();
        if name.starts_with("clippy-driver") {
            Self::Clippy
        } else if name.contains("rust-analyzer") || name.contains("proc-macro-srv") {
            Self::Editor
        } else {
            Self::Compiler
        }
    }
}
