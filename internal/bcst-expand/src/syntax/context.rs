//! What a call of the macro takes from around it.

use std::path::{Path, PathBuf};

use proc_macro2::{Span, TokenStream, TokenTree};

use super::caller;
use super::scan::Surroundings;
use super::tokens::is_punct;
use crate::source::PlaceExpression;

/// Finds the file, line and column of a span, which only the compiler can.
pub type Locate = fn(Span) -> Option<(PathBuf, usize, usize)>;

pub(super) struct Context {
    /// The folder to which `profile` is relative.
    pub package: PathBuf,
    /// The path of the crate `bcst`, while it records.
    pub runtime: Option<TokenStream>,
    locate: Locate,
}

/// The function in which a table's code will stand.
#[derive(Clone, Copy)]
pub(super) enum Caller {
    /// The table form writes the function itself.
    Own { is_const: bool },
    /// Whatever surrounds the `match` keyword at this span.
    Around(Span),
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

    /// The context of a call that is only read, in the package at this folder.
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

    /// Whether the table's code seems to stand in a `const fn` or another constant.
    pub fn is_const(&self, caller: Caller) -> bool {
        self.surroundings(caller).is_const
    }

    /// Whether that cannot be ruled out.
    pub fn may_be_const(&self, caller: Caller) -> bool {
        self.surroundings(caller).may_be_const()
    }

    /// Whether the file of the call declares a packed struct that seems to hold this place.
    pub fn has_packed(&self, caller: Caller, place: &PlaceExpression) -> bool {
        let Caller::Around(span) = caller else {
            return false;
        };
        (self.locate)(span)
            .is_some_and(|(file, line, column)| caller::has_packed(&file, (line, column), place))
    }

    fn surroundings(&self, caller: Caller) -> Surroundings {
        match caller {
            Caller::Own { is_const } => Surroundings {
                is_const,
                is_in_item: true,
                ..Surroundings::default()
            },
            Caller::Around(span) => (self.locate)(span)
                .and_then(|(file, line, column)| caller::surroundings(&file, (line, column)))
                .unwrap_or_default(),
        }
    }
}
