//! What the macro needs from the build: the package's folder, the recorder's path and source
//! positions.

use std::path::{Path, PathBuf};

use proc_macro2::{Span, TokenStream, TokenTree};

use super::tokens::is_punct;
use crate::source::CallSite;

/// Finds the file, line and column of a span, which only the compiler can.
pub type Locate = fn(Span) -> Option<(PathBuf, usize, usize)>;

pub(super) struct Context {
    /// The folder to which `profile` is relative.
    pub package: PathBuf,
    /// The path of the crate `bcst`, while it records.
    pub runtime: Option<TokenStream>,
    locate: Locate,
}

impl Context {
    /// The context of a call that the compiler expands, and the user's part of its input.
    pub fn of_call(input: TokenStream, locate: Locate) -> (Self, TokenStream) {
        // While recording, `bcst` puts `@($crate)` ahead of the user's input.
        let (runtime, input) = match &input.into_iter().collect::<Vec<_>>()[..] {
            [at, TokenTree::Group(path), rest @ ..] if is_punct(at, '@') => {
                (Some(path.stream()), rest.iter().cloned().collect())
            }
            all => (None, all.iter().cloned().collect()),
        };
        let package = std::env::var_os("CARGO_MANIFEST_DIR").unwrap_or_default();
        let context = Self {
            package: package.into(),
            runtime,
            locate,
        };
        (context, input)
    }

    /// The context for a call that the `bcst` command reads without expanding it. `package` is the
    /// folder of the call's package.
    #[cfg(feature = "explain")]
    pub fn of_package(package: PathBuf) -> Self {
        Self {
            package,
            runtime: None,
            locate: |_| None,
        }
    }

    /// The absolute path of a file of the package. Bazel gives the package's folder as relative
    /// to the one in which the compiler runs.
    pub fn absolute(&self, file: &Path) -> PathBuf {
        let file = self.package.join(file);
        std::path::absolute(&file).unwrap_or(file)
    }

    /// Where the `match` keyword with this span stands.
    pub fn call_site(&self, keyword: Span) -> CallSite {
        (self.locate)(keyword).map_or(CallSite::Unknown, |(file, line, column)| {
            CallSite::InFile(file, (line, column))
        })
    }
}
