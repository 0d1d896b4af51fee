//! Tells which tool is expanding the macro.
//!
//! Clippy and editors analyse code and never run it. They understand a plain `match`, and would be
//! misled by the generated code, so the macro gives them the plain `match`.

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
