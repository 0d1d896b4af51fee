//! Sees that the workspace, with all its targets, checks as well with a patch as without.

use std::collections::BTreeSet;
use std::time::{Duration, Instant};

use anyhow::Result;

use crate::args::Args;
use crate::cargo::{Cargo, Check, Diagnostic, Unit, folder_of};
use crate::progress::say;

#[derive(Default)]
pub struct Checks {
    /// Each with what it said of the untouched source.
    all: Vec<(Check, Vec<Diagnostic>)>,
    /// About how long they take once the dependencies are checked.
    pub time: Duration,
}

impl Checks {
    /// Checks the untouched source, after the first build.
    pub fn begin(args: &Args, cargo: &Cargo) -> Result<Self> {
        say(
            "Noting",
            "the present warnings, so that a patch brings no new one",
        );
        let (project, units) = (cargo.project, cargo.built_units());
        let units = Unit::in_programs(&units);
        // Clippy has all of rustc's lints, but is given the plain `match` in place of `dispatch!`.
        let tools: &[bool] = match (
            cargo.has_clippy(),
            units.iter().any(|unit| unit.name == "bcst"),
        ) {
            (true, true) => &[true, false],
            (has_clippy, _) => &[has_clippy][..],
        };
        let folders = units
            .iter()
            .filter_map(|unit| cargo.scratch.original_of(&unit.package));
        let others =
            folders.filter(|it| project.packages.contains_key(it) && !project.members.contains(it));
        let others = BTreeSet::from_iter(others.filter_map(|it| project.workspace_of(&it)));
        let mut checks = Self::default();
        for &is_clippy in tools {
            let check = |folder, has_features, has_all_targets| Check {
                folder,
                is_clippy,
                has_features,
                has_all_targets,
            };
            let mut list = vec![check(project.workspace_root.clone(), false, true)];
            if !args.features.is_empty() || args.all_features || args.no_default_features {
                list.push(check(folder_of(&project.package).into(), true, true));
            }
            // The tests of another workspace may need crates that this user has never built.
            list.extend(
                others
                    .iter()
                    .map(|folder| check(folder.clone(), false, false)),
            );
            for check in list {
                let before = cargo.check(&check, None)?.unwrap_or_default();
                checks.all.push((check, before));
            }
        }
        let mut own = cargo.checked_units();
        own.retain(|unit| unit.package.starts_with(cargo.scratch.root()));
        checks.time = Duration::from_secs_f64(own.iter().map(|unit| unit.seconds).sum());
        Ok(checks)
    }

    /// What is new in the copy as it now is. It is `None` if the checks take longer than `limit`.
    pub fn news(&mut self, cargo: &Cargo, limit: Duration) -> Result<Option<Vec<Diagnostic>>> {
        let start = Instant::now();
        for (check, before) in &self.all {
            let now = cargo.check(check, Some(limit.saturating_sub(start.elapsed())))?;
            let new = now.map(|now| Diagnostic::new_ones(before, now));
            if new.as_ref().is_none_or(|new| !new.is_empty()) {
                return Ok(new);
            }
        }
        self.time = start.elapsed();
        Ok(Some(Vec::new()))
    }

    pub fn note(&self) -> Option<String> {
        let error = self
            .all
            .iter()
            .flat_map(|(_, before)| before)
            .find(|it| it.is_error)?;
        Some(format!(
            "some targets did not check before the patch, and so could not be compared: {}",
            error.message
        ))
    }
}
