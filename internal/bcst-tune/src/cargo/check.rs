//! One configuration in which `cargo check` or `cargo clippy` is run, and what it reported.

use std::collections::{BTreeMap, BTreeSet};
use std::path::PathBuf;

use super::diagnostics::Diagnostic;

#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
pub struct Check {
    pub scope: Scope,
    pub profile: String,
    pub features: Features,
    pub is_clippy: bool,
    pub has_all_targets: bool,
}

impl Check {
    /// Cargo's default profile.
    pub const DEV: &str = "dev";

    /// How it differs from a plain `cargo check`, such as `` with `--all-features` ``. The text is
    /// empty or begins with a space.
    pub fn qualifier(&self) -> String {
        let mut text = String::new();
        if self.features != Features::Default {
            text += &format!(" with {}", self.features.name());
        }
        if self.profile != Self::DEV {
            text += &format!(" in the {} profile", self.profile);
        }
        text
    }
}

/// What is checked, by its folder.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
pub enum Scope {
    Workspace(PathBuf),
    /// One package alone, so that feature unification with other members does not apply.
    Package(PathBuf),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Features {
    Default,
    /// Those on tune's own command line.
    Given,
    All,
    NoDefault,
}

impl Features {
    /// The feature sets worth checking for this `[features]` table: `Default`, plus `All` and
    /// `NoDefault` where they differ from it.
    pub fn distinct_in(table: &BTreeMap<String, Vec<String>>) -> Vec<Self> {
        let (mut enabled, mut waiting) = (BTreeSet::new(), vec!["default"]);
        while let Some(name) = waiting.pop() {
            if enabled.insert(name) {
                // `serde/std` also enables the feature `serde`, if there is one.
                let implied = table.get(name).into_iter().flatten();
                waiting.extend(implied.flat_map(|it| it.split('/').next()));
            }
        }
        let has_more = table.keys().any(|it| !enabled.contains(&**it));
        let has_default = enabled.len() > 1;
        let others = [(Self::All, has_more), (Self::NoDefault, has_default)];
        let others = others.into_iter().filter(|it| it.1).map(|it| it.0);
        [Self::Default].into_iter().chain(others).collect()
    }

    /// How the report names them.
    pub fn name(self) -> &'static str {
        match self {
            Self::Default => "default features",
            Self::Given => "the features that you passed",
            Self::All => "`--all-features`",
            Self::NoDefault => "`--no-default-features`",
        }
    }
}

/// What a [`Check`] reported.
#[derive(Default)]
pub struct Checked {
    pub diagnostics: Vec<Diagnostic>,
    /// The root files of the targets that compiled, in the copy.
    pub compiled: BTreeSet<PathBuf>,
}

impl Checked {
    /// The diagnostics that were not there `before`, in the targets that compiled then.
    pub fn new_since(self, before: &Self) -> Vec<Diagnostic> {
        let mut new = Diagnostic::new_ones(&before.diagnostics, self.diagnostics);
        new.retain(|it| {
            it.crate_root()
                .is_none_or(|it| before.compiled.contains(it))
        });
        new
    }
}

#[cfg(test)]
mod tests {
    use super::Features::{self, All, Default, NoDefault};

    #[test]
    fn a_feature_set_that_equals_the_default_is_skipped() {
        let distinct = |table| Features::distinct_in(&serde_json::from_str(table).unwrap());
        assert_eq!(distinct("{}"), [Default]);
        assert_eq!(distinct(r#"{"default": [], "a": []}"#), [Default, All]);
        let implied = r#"{"default": ["a"], "a": ["b/std"], "b": ["dep:b"]}"#;
        assert_eq!(distinct(implied), [Default, NoDefault]);
        let weak = implied.replace("b/std", "b?/std");
        assert_eq!(distinct(&weak), [Default, All, NoDefault]);
    }
}
