//! Checks that a patch brings no new error or warning, in configurations other than the tuned one.
//!
//! This is a second guard: each edit must already be right by construction.
//!
//! The whole workspace is checked in the dev profile. Each package that compiles an edited file is also
//! checked in the dev and the tuned profile, with default, all and no features. Those checks wait until
//! there is a patch. They run on the untouched source too only if the patched source has a diagnostic,
//! to see whether it is new.

use std::collections::{BTreeMap, BTreeSet};
use std::path::PathBuf;
use std::time::{Duration, Instant};

use anyhow::Result;

use crate::args::Args;
use crate::cargo::{Cargo, Check, Checked, Diagnostic, Features, Scope, Unit, folder_of};
use crate::progress::{Progress, say};

/// Tune writes `inline(always)` only for optimised builds, and only where it measured a gain,
/// which is all that this pedantic lint asks for.
const IGNORED_LINT: &str = "clippy::inline_always";
/// The most time for the dependencies, when a configuration is checked for the first time.
const DEPENDENCIES_LIMIT: Duration = Duration::from_secs(15 * 60);
/// How many of the targets that did not build are named.
const MAX_NAMED: usize = 4;

#[derive(Default)]
pub struct Checks {
    /// The checks that every patch gets, whatever it edits.
    always: Vec<Check>,
    /// The values of [`Check::is_clippy`] to run each check with.
    tools: Vec<bool>,
    /// What each check reported for the untouched source, if it has been run there.
    before: BTreeMap<Check, Checked>,
    /// The checks of the last patch that passed them all.
    passed: Vec<Check>,
    /// About how long the checks of the next patch will take.
    pub time: Duration,
}

impl Checks {
    /// Checks the untouched workspace, which also shows which files its targets share. Call it after
    /// the first build.
    pub fn begin(args: &Args, cargo: &Cargo) -> Result<Self> {
        let (project, units) = (cargo.project, cargo.built_units());
        let units = Unit::in_programs(&units);
        // Clippy has all of rustc's lints, but `dispatch!` expands to a plain `match` under clippy. So
        // a program that uses bcst is checked by rustc too.
        let mut tools = vec![cargo.has_clippy()];
        if tools[0] && units.iter().any(|unit| unit.name == "bcst") {
            tools.push(false);
        }
        let check = |scope, features, has_all_targets| Check {
            scope,
            profile: Check::DEV.into(),
            features,
            is_clippy: tools[0],
            has_all_targets,
        };
        let workspace = Scope::Workspace(project.workspace_root.clone());
        let mut always = vec![check(workspace, Features::Default, true)];
        if !args.features.is_empty() || args.all_features || args.no_default_features {
            let package = Scope::Package(folder_of(&project.package).into());
            always.push(check(package, Features::Given, true));
        }
        let folders = units.iter().map(|unit| &unit.package);
        let outside = folders
            .filter_map(|it| cargo.scratch.original_of(it))
            .filter(|it| project.packages.contains_key(it) && !project.members.contains(it));
        // The tests of another workspace may need crates that this user has never built.
        for folder in BTreeSet::from_iter(outside.filter_map(|it| project.workspace_of(&it))) {
            always.push(check(Scope::Workspace(folder), Features::Default, false));
        }

        // Cargo's own output is hidden, since it has the errors of targets that the user may never build.
        say(
            "Checking",
            "the untouched workspace, so that a patch brings no new warning",
        );
        let run = |it: &Check| Ok((it.clone(), cargo.check(it, None)?.unwrap_or_default()));
        let before = always.iter().map(run).collect::<Result<_>>()?;
        let mut checks = Self {
            always,
            tools,
            before,
            ..Self::default()
        };
        let own = own_time(cargo, |_| true);
        let programs = own_time(cargo, |it| units.iter().any(|unit| unit.root == it.root));
        let others = 2 * Features::distinct_in(&project.package.features).len() as u32 - 1;
        checks.time = (own + programs / 2 * others) * checks.tools.len() as u32;
        Ok(checks)
    }

    /// Checks the edited copy, and returns the new diagnostics of the first check that has any. Returns
    /// `None` if the budget is exceeded by more than `overtime` seconds.
    pub fn new_diagnostics(
        &mut self,
        cargo: &Cargo,
        progress: &Progress,
        overtime: f64,
    ) -> Result<Option<Vec<Diagnostic>>> {
        let left = || Duration::from_secs_f64((progress.balance() + overtime).max(0.0));
        let checks = self.for_edits(cargo);
        let (usual, start) = (self.time / checks.len().max(1) as u32, left());
        // A new configuration needs the dependencies checked first. Like the first build, that is
        // not part of the budget.
        let run = |check: &Check, is_new: bool| {
            let (start, extra) = (Instant::now(), DEPENDENCIES_LIMIT * u32::from(is_new));
            let checked = cargo.check(check, Some(left() + extra));
            progress.refund(start.elapsed().saturating_sub(usual).min(extra));
            checked
        };
        for check in &checks {
            let is_new = !self.before.contains_key(check) && !self.passed.contains(check);
            let Some(mut now) = run(check, is_new)? else {
                return Ok(None);
            };
            now.diagnostics.retain(|it| it.name() != IGNORED_LINT);
            if now.diagnostics.is_empty() {
                continue;
            }
            if !self.before.contains_key(check) {
                let Some(before) = cargo.scratch.while_untouched(|| run(check, true))?? else {
                    return Ok(None);
                };
                self.before.insert(check.clone(), before);
            }
            let mut new = now.new_since(&self.before[check]);
            for diagnostic in &mut new {
                diagnostic.message += &check.qualifier();
            }
            if !new.is_empty() {
                return Ok(Some(new));
            }
        }
        self.time = self.time.max(start.saturating_sub(left()));
        self.passed = checks;
        Ok(Some(Vec::new()))
    }

    /// The checks for the files that are now edited in the copy.
    fn for_edits(&self, cargo: &Cargo) -> Vec<Check> {
        let project = cargo.project;
        let in_tuned_profile = |check: &Check| Check {
            profile: cargo.profile().into(),
            ..check.clone()
        };
        let mut checks = self.always.clone();
        let edited = edited_packages(cargo);
        for given in self
            .always
            .iter()
            .filter(|it| it.features == Features::Given)
        {
            checks.push(Check {
                has_all_targets: edited.values().any(|in_tests| *in_tests),
                ..in_tuned_profile(given)
            });
        }
        for (folder, in_tests) in edited {
            for features in Features::distinct_in(&project.packages[&folder].features) {
                let check = Check {
                    scope: Scope::Package(folder.clone()),
                    profile: Check::DEV.into(),
                    features,
                    is_clippy: false,
                    has_all_targets: in_tests,
                };
                // A target behind `required-features` may compile an edited file too.
                let is_member = project.members.contains(&folder);
                let has_all_targets = in_tests || (is_member && features == Features::All);
                checks.extend((features != Features::Default).then(|| Check {
                    has_all_targets,
                    ..check.clone()
                }));
                checks.extend((cargo.profile() != Check::DEV).then(|| in_tuned_profile(&check)));
            }
        }
        let with_each_tool = checks.iter().flat_map(|check| {
            self.tools.iter().map(|&is_clippy| Check {
                is_clippy,
                ..check.clone()
            })
        });
        let mut seen = BTreeSet::new();
        with_each_tool
            .filter(|it| seen.insert(it.clone()))
            .collect()
    }

    /// A sentence for the report: the configurations in which the patch was checked, and the
    /// targets that were left out since they did not build before.
    pub fn note(&self) -> Option<String> {
        let tool = match self.passed.first()?.is_clippy {
            true => "rustc or clippy",
            false => "rustc",
        };
        let tuned = self.passed.iter().find(|it| it.profile != Check::DEV);
        let profiles = tuned.map_or("the dev profile".into(), |it| {
            format!("the dev and {} profiles", it.profile)
        });
        let features = BTreeSet::from_iter(self.passed.iter().map(|it| it.features));
        let features = Vec::from_iter(features.into_iter().map(Features::name));
        let mut note = format!(
            "the edits bring no new error or warning from {tool} in {profiles}, with {}",
            features.join(", and with ")
        );
        let mut broken = self.broken_targets();
        if broken.len() > MAX_NAMED {
            let more = broken.drain(MAX_NAMED..).count();
            broken.push(format!("{more} more"));
        }
        if !broken.is_empty() {
            note += "; left out, since they did not build before: ";
            note += &broken.join(", ");
        }
        Some(note)
    }

    /// Each target that had an error before the patch, with the first configuration where it did.
    fn broken_targets(&self) -> Vec<String> {
        let mut broken = BTreeMap::new();
        for check in &self.passed {
            let before = self.before.get(check).into_iter();
            for error in before
                .flat_map(|it| &it.diagnostics)
                .filter(|it| it.is_error)
            {
                broken.entry(error.target.as_deref()).or_insert(check);
            }
        }
        let describe = |(target, check): (Option<&str>, &Check)| {
            target.unwrap_or("some targets").to_owned() + &check.qualifier()
        };
        broken.into_iter().map(describe).collect()
    }
}

/// The folders of the packages that compile an edited file. The `bool` says whether a test, a benchmark
/// or an example compiles one, which a plain `cargo check` would miss.
fn edited_packages(cargo: &Cargo) -> BTreeMap<PathBuf, bool> {
    let (project, scratch) = (cargo.project, cargo.scratch);
    let edited = scratch.edited();
    let mut packages = BTreeMap::new();
    for unit in cargo.built_units().iter().chain(&cargo.checked_units()) {
        let folder = scratch.original_of(&unit.package);
        let Some((folder, package)) = folder.and_then(|it| project.packages.get_key_value(&it))
        else {
            continue;
        };
        let mut files = unit
            .files()
            .into_iter()
            .filter_map(|it| scratch.file_of(&it));
        if files.any(|file| edited.contains(&file)) {
            let root = scratch.file_of(&unit.root);
            let mut targets = package.targets.iter();
            *packages.entry(folder.clone()).or_default() |= targets.any(|it| {
                (it.is_test() || it.is_bench() || it.is_example())
                    && dunce::canonicalize(&it.src_path).ok() == root
            });
        }
    }
    packages
}

/// The CPU time that checking has taken for those of the user's own crates that are `wanted`.
fn own_time(cargo: &Cargo, wanted: impl Fn(&Unit) -> bool) -> Duration {
    let mut own = cargo.checked_units();
    own.retain(|unit| unit.package.starts_with(cargo.scratch.root()) && wanted(unit));
    Duration::from_secs_f64(own.iter().map(|unit| unit.seconds).fold(0.0, |a, b| a + b))
}
