//! The warnings and errors of a build, with their places.

use std::collections::BTreeMap;
use std::iter::successors;
use std::path::{Path, PathBuf};

use bcst_timing::Built;
use cargo_metadata::CompilerMessage;
use cargo_metadata::diagnostic::{DiagnosticLevel, DiagnosticSpan};

use super::scratch::Scratch;

/// A warning or an error.
#[derive(Clone)]
pub struct Diagnostic {
    /// Its first line.
    pub message: String,
    pub is_error: bool,
    /// Its spans, the primary one first: the user's file, and the byte offset in its edited copy.
    pub places: Vec<(PathBuf, usize)>,
    /// The target that has it, such as ``bench `parse` ``. An error of Cargo's own has none.
    pub target: Option<String>,
    /// The crate's root and the lint's name. Unlike the message and the line, no edit changes them.
    topic: (PathBuf, String),
}

impl Diagnostic {
    /// The diagnostics of a build. `root` is the workspace's folder in the copy.
    pub(super) fn all_of(built: &Built, root: &Path, scratch: &Scratch) -> Vec<Self> {
        let levels = [
            DiagnosticLevel::Warning,
            DiagnosticLevel::Error,
            DiagnosticLevel::Ice,
        ];
        let said = built
            .messages
            .iter()
            .filter(|it| levels.contains(&it.message.level));
        let mut all = Vec::from_iter(said.map(|said| Self::new(said, root, scratch)));
        if !built.succeeded && !all.iter().any(|diagnostic| diagnostic.is_error) {
            let failure = scratch.with_real_paths(&built.failure());
            let message = failure.lines().next().unwrap_or("Cargo failed").to_owned();
            all.push(Self {
                topic: Default::default(),
                target: None,
                message,
                is_error: true,
                places: Vec::new(),
            });
        }
        all
    }

    fn new(said: &CompilerMessage, root: &Path, scratch: &Scratch) -> Self {
        let diagnostic = &said.message;
        let mut spans = Vec::from_iter(&diagnostic.spans);
        spans.sort_by_key(|span| !span.is_primary);
        spans.extend(diagnostic.children.iter().flat_map(|note| &note.spans));
        let with_callers = |span| {
            successors(Some(span), |span: &&DiagnosticSpan| {
                Some(&span.expansion.as_ref()?.span)
            })
        };
        let place = |span: &DiagnosticSpan| {
            let file = scratch.file_of(&root.join(&span.file_name))?;
            Some((file, span.byte_start as usize))
        };
        let message =
            scratch.with_real_paths(diagnostic.message.lines().next().unwrap_or_default());
        let name = diagnostic.code.as_ref().map_or(&message, |code| &code.code);
        Self {
            topic: (said.target.src_path.clone().into(), name.clone()),
            target: (said.target.kind.first()).map(|kind| format!("{kind} `{}`", said.target.name)),
            is_error: diagnostic.level != DiagnosticLevel::Warning,
            places: spans
                .into_iter()
                .flat_map(with_callers)
                .filter_map(place)
                .collect(),
            message,
        }
    }

    /// The diagnostics in `now` whose lint occurs more often in their file than it did `before`.
    pub fn new_ones(before: &[Self], mut now: Vec<Self>) -> Vec<Self> {
        let mut growth = BTreeMap::<_, isize>::new();
        for (diagnostics, step) in [(before, -1), (&now[..], 1)] {
            for diagnostic in diagnostics {
                *growth.entry(diagnostic.kind()).or_default() += step;
            }
        }
        now.retain(|diagnostic| growth[&diagnostic.kind()] > 0);
        // The first one is shown to the user, so new messages go before those seen already.
        now.sort_by_key(|diagnostic| before.iter().any(|old| old.message == diagnostic.message));
        now
    }

    /// The lint or error code, such as `clippy::len_zero`, or else the message.
    pub fn name(&self) -> &str {
        &self.topic.1
    }

    /// The root file of the crate that has it, in the copy.
    pub(super) fn crate_root(&self) -> Option<&Path> {
        self.target.as_ref().map(|_| &*self.topic.0)
    }

    fn kind(&self) -> ((PathBuf, String), bool, Option<PathBuf>) {
        let file = self.places.first().map(|(file, _)| file.clone());
        (self.topic.clone(), self.is_error, file)
    }
}

#[cfg(test)]
mod tests {
    use super::Diagnostic;

    #[test]
    fn a_second_warning_of_the_same_text_is_new() {
        let warning = |lint: &str| Diagnostic {
            message: lint.into(),
            is_error: false,
            target: None,
            places: Vec::new(),
            topic: ("lib.rs".into(), lint.into()),
        };
        let before = [warning("unused"), warning("dead_code")];
        assert!(Diagnostic::new_ones(&before, before.to_vec()).is_empty());
        let new = Diagnostic::new_ones(&before, vec![warning("unused"), warning("unused")]);
        assert_eq!(new[0].message, "unused");
    }
}
