//! Runs Cargo on the scratch copy.

use std::cell::Cell;
use std::env::consts::EXE_SUFFIX;
use std::io::ErrorKind;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::time::Duration;
use std::{env, fs};

use anyhow::{Context, Result, bail, ensure};
use bcst_timing::Built;
use cargo_metadata::Package;

use super::check::{Check, Checked, Features, Scope};
use super::config::variable;
use super::diagnostics::Diagnostic;
use super::disk::{ensure_not_full, link_or_copy};
use super::project::{Project, folder_of};
use super::scratch::Scratch;
use super::target::Role;
use super::units::Unit;
use super::wrapper::{self, Counting, Launch, Settings};
use super::{git, redirect};
use crate::args::Args;

/// The temporary folders in which the wrapper records builds and checks.
const BUILDS: &str = "builds";
const CHECKS: &str = "checks";

pub struct Cargo<'a> {
    args: &'a Args,
    pub project: &'a Project,
    pub scratch: &'a Scratch,
    role: Cell<Role>,
}

impl<'a> Cargo<'a> {
    pub fn new(args: &'a Args, project: &'a Project, scratch: &'a Scratch) -> Result<Self> {
        for folder in ["bin", BUILDS, CHECKS] {
            fs::create_dir(scratch.temporary(folder))?;
        }
        let cargo = Self {
            args,
            project,
            scratch,
            role: Cell::new(match project.role {
                Role::Lib => Role::Test,
                other => other,
            }),
        };
        for role in [wrapper::RUSTC, wrapper::RUNNER] {
            link_or_copy(&env::current_exe()?, &cargo.wrapper(role))?;
        }
        Ok(cargo)
    }

    /// How the program is run. For `--lib` it is as a test or a benchmark, which the first build
    /// decides.
    pub fn role(&self) -> Role {
        self.role.get()
    }

    /// The profile that is tuned.
    pub fn profile(&self) -> &str {
        let default = match self.role() {
            Role::Bench => "bench",
            _ => "release",
        };
        self.project.given_profile.as_deref().unwrap_or(default)
    }

    /// Builds the untouched program, with Cargo's progress shown to the user.
    pub fn build_first(&self) -> Result<Built> {
        let built = self.build_untouched()?;
        if self.project.role != Role::Lib || !self.library_has_benchmarks()? {
            return Ok(built);
        }
        self.role.set(Role::Bench);
        let built = self.build_untouched()?;
        // The bench profile may differ from the release profile, so drop the records that only the
        // first build used.
        for unit in self.built_units() {
            let mut files = built.artifacts.iter().flat_map(|it| &it.filenames);
            if !files.any(|file| file.as_str().contains(&unit.id)) {
                fs::remove_file(self.link_record(&unit).with_extension("json"))?;
            }
        }
        Ok(built)
    }

    /// Whether the library's test program lists a benchmark that the user's filter selects, or has
    /// a `main` of its own.
    fn library_has_benchmarks(&self) -> Result<bool> {
        if !self.built_units().iter().any(|unit| unit.has_harness) {
            return Ok(true);
        }
        let mut command = self.program_command("test", None)?;
        command.args(["--", "--list"]).args(&self.args.arguments);
        let list = bcst_timing::run(&mut command, None)?.stdout;
        let list = String::from_utf8_lossy(&list);
        Ok(list.lines().any(|line| line.ends_with(": benchmark")))
    }

    fn build_untouched(&self) -> Result<Built> {
        let build = || -> Result<Built> {
            let built = Built::run_in_view(&mut self.build_command(None)?);
            let built = built.context("cannot run Cargo")?;
            self.ensure_not_full(&built)?;
            Ok(built)
        };
        let mut built = build()?;
        // A failed build script or macro has no error code, and E0583 is a missing module.
        let may_lack_a_file = |built: &Built| {
            let mut codes = built.errors().flat_map(|said| &said.message.code);
            !built.succeeded && codes.all(|code| code.code == "E0583")
        };
        if may_lack_a_file(&built) && self.scratch.widen(self.project)? {
            crate::progress::say(
                "Retrying",
                "with the folders around the workspace copied too",
            );
            built = build()?;
        }
        if !built.succeeded && built.errors().next().is_none() {
            // Cargo's own error went to the terminal. Run it again, captured, to detect a full disk.
            self.run(&mut self.build_command(None)?, None)?;
        }
        let advice = match may_lack_a_file(&built) {
            true => {
                "\nIf it builds with Cargo alone, it needs a file that was not copied. Name that file \
                     by a relative path in build.rs, if only in a comment: // \"../../data/table.txt\""
            }
            false => "",
        };
        let failure = self.scratch.with_real_paths(built.failure().trim_end());
        ensure!(
            built.succeeded,
            "the program does not build; fix that first\n{failure}{advice}"
        );
        Ok(built)
    }

    /// Builds the program from the scratch copy, with the edits that are in it now. It is `None` if that takes longer than `limit`.
    pub fn build(&self, counting: Option<&Counting>, limit: Duration) -> Result<Option<Built>> {
        self.run(&mut self.build_command(counting)?, Some(limit))
    }

    /// Builds as [`Self::build`] does, with fat LTO and one codegen unit.
    pub fn build_with_lto(&self, limit: Duration) -> Result<Option<Built>> {
        let mut command = self.build_command(None)?;
        for setting in ["lto=\"fat\"", "codegen-units=1"] {
            command.arg(format!("--config=profile.{}.{setting}", self.profile()));
        }
        self.run(&mut command, Some(limit))
    }

    /// The warnings and errors of a build of the program.
    pub fn diagnostics(&self, built: &Built) -> Vec<Diagnostic> {
        let root = self.scratch.copy_of(&self.project.workspace_root);
        Diagnostic::all_of(built, &root, self.scratch)
    }

    /// Checks the scratch copy, with the edits that are in it now. It is `None` if that takes longer than `limit`.
    pub fn check(&self, check: &Check, limit: Option<Duration>) -> Result<Option<Checked>> {
        let subcommand = if check.is_clippy { "clippy" } else { "check" };
        let (Scope::Workspace(folder) | Scope::Package(folder)) = &check.scope;
        let mut command = self.command(subcommand, folder, CHECKS, None)?;
        command.args([Built::FLAG, "--keep-going"]);
        command.arg(format!("--profile={}", check.profile));
        command.args(check.has_all_targets.then_some("--all-targets"));
        command.arg(match &check.scope {
            Scope::Workspace(_) => "--workspace".into(),
            Scope::Package(folder) => package_flag(&self.project.packages[folder]),
        });
        match check.features {
            Features::Default => &mut command,
            Features::Given => command.args(self.feature_flags()),
            Features::All => command.arg("--all-features"),
            Features::NoDefault => command.arg("--no-default-features"),
        };
        if check.is_clippy {
            // A denied lint in one crate would hide all those of the crates that use it.
            command.args(["--", "--cap-lints=warn"]);
        }
        let root = self.project.workspace_of(folder).unwrap_or(folder.clone());
        let root = self.scratch.copy_of(&root);
        Ok(self.run(&mut command, limit)?.map(|built| Checked {
            diagnostics: Diagnostic::all_of(&built, &root, self.scratch),
            compiled: (built.artifacts.into_iter())
                .map(|it| it.target.src_path.into())
                .collect(),
        }))
    }

    /// Runs Cargo with its output captured. It is `None` if that takes longer than `limit`.
    fn run(&self, command: &mut Command, limit: Option<Duration>) -> Result<Option<Built>> {
        let built = match Built::run(command, limit) {
            Err(error) if error.kind() == ErrorKind::TimedOut => return Ok(None),
            other => other.context("cannot run Cargo")?,
        };
        self.ensure_not_full(&built)?;
        Ok(Some(built))
    }

    fn ensure_not_full(&self, built: &Built) -> Result<()> {
        // Search the messages but not the source that they quote, which may have the same words in a
        // string.
        let errors = built.errors().map(|it| &it.message);
        let errors = errors.flat_map(|it| [it].into_iter().chain(&it.children));
        let said = String::from_iter(errors.map(|it| &*it.message)) + &built.stderr;
        match built.succeeded {
            true => Ok(()),
            false => ensure_not_full(&self.project.work_folder, &said),
        }
    }

    pub fn has_clippy(&self) -> bool {
        let version = bcst_timing::cargo("clippy").arg("--version").output();
        version.is_ok_and(|output| output.status.success())
    }

    /// The crates of the program, as each was last built.
    pub fn built_units(&self) -> Vec<Unit> {
        Unit::read_all(&self.scratch.temporary(BUILDS))
    }

    /// The crates of all checks so far.
    pub fn checked_units(&self) -> Vec<Unit> {
        Unit::read_all(&self.scratch.temporary(CHECKS))
    }

    /// The file that holds the linker's command for a unit.
    pub fn link_record(&self, unit: &Unit) -> PathBuf {
        wrapper::record_of(unit, &self.scratch.temporary(BUILDS)).with_extension("link")
    }

    /// The paths, without extensions, of what the wrapper saved for each crate of the program.
    pub fn records(&self) -> Vec<PathBuf> {
        let (units, folder) = (self.built_units(), self.scratch.temporary(BUILDS));
        let record = |unit| wrapper::record_of(unit, &folder);
        Vec::from_iter(Unit::in_programs(&units).into_iter().map(record))
    }

    /// Asks Cargo how it would start the program that has been built.
    pub fn launch(&self) -> Result<Launch> {
        let units = self.built_units();
        let unit = units.iter().find(|unit| unit.is_linked());
        let unit = unit.context("Cargo did not call rustc through RUSTC_WRAPPER")?;
        let (triple, cfg) = &unit.platform()?;
        let runner = self.project.config.runner(triple, cfg);

        let subcommand = match self.role() {
            Role::Bin | Role::Example => "run",
            Role::Bench => "bench",
            Role::Test | Role::Lib => "test",
        };
        let mut command = self.program_command(subcommand, None)?;
        command.env(variable(&["target", triple, "runner"]), wrapper::RUNNER);
        let flag = self.project.config.runner_flag(triple, wrapper::RUNNER);
        command.args(flag.map(|it| format!("--config={it}")));
        let run = bcst_timing::run(command.arg("--").args(&self.args.arguments), None)?;
        let Ok(record) = fs::read(self.scratch.temporary(BUILDS).join(wrapper::RUNNER)) else {
            let said = self
                .scratch
                .with_real_paths(&String::from_utf8_lossy(&run.stderr));
            ensure_not_full(&self.project.work_folder, &said)?;
            bail!(
                "`cargo {subcommand}` does not start the program:\n{}",
                said.trim_end()
            );
        };
        let mut launch: Launch = serde_json::from_slice(&record)?;
        launch.words.splice(..0, runner.into_iter().map(Into::into));
        // Restore the user's values, in case the program runs Cargo itself.
        for own in [
            &variable(&["target", triple, "runner"]),
            "RUSTC_WRAPPER",
            wrapper::SETTINGS,
        ] {
            launch.variables.retain(|(name, _)| name != own);
            launch
                .variables
                .extend(env::var_os(own).map(|value| (own.into(), value)));
        }
        Ok(launch)
    }

    fn build_command(&self, counting: Option<&Counting>) -> Result<Command> {
        let (subcommand, flag) = match self.role() {
            Role::Bin | Role::Example => ("build", None),
            Role::Bench => ("bench", Some("--no-run")),
            Role::Test | Role::Lib => ("test", Some("--no-run")),
        };
        let mut command = self.program_command(subcommand, counting)?;
        command.arg(Built::FLAG).args(flag);
        Ok(command)
    }

    fn program_command(&self, subcommand: &str, counting: Option<&Counting>) -> Result<Command> {
        let Project {
            package,
            target,
            role,
            ..
        } = self.project;
        let mut command = self.command(subcommand, folder_of(package), BUILDS, counting)?;
        command.arg(match role {
            Role::Lib => role.to_string(),
            _ => format!("{role}={}", target.name),
        });
        command.arg(format!("--profile={}", self.profile()));
        command
            .arg(package_flag(package))
            .args(self.feature_flags());
        Ok(command)
    }

    fn feature_flags(&self) -> Vec<String> {
        let args = self.args;
        let mut flags = Vec::from_iter(args.features.iter().map(|it| format!("--features={it}")));
        flags.extend(args.all_features.then(|| "--all-features".into()));
        flags.extend(
            args.no_default_features
                .then(|| "--no-default-features".into()),
        );
        flags
    }

    /// A command for the copy of the package in `folder`. It runs in the user's working directory,
    /// where Cargo and rustup find the user's settings.
    fn command(
        &self,
        subcommand: &str,
        folder: &Path,
        records: &str,
        counting: Option<&Counting>,
    ) -> Result<Command> {
        let Self {
            args,
            project,
            scratch,
            ..
        } = self;
        let mut command = bcst_timing::cargo(subcommand);
        command
            .arg("--manifest-path")
            .arg(scratch.copy_of(folder).join("Cargo.toml"));
        command.args(args.offline.then_some("--offline"));
        command.args(args.frozen.then_some("--offline").filter(|_| !args.offline));
        // Another workspace, which is only checked, need not have a lock file.
        let is_locked = (args.locked || args.frozen)
            && project
                .workspace_of(folder)
                .is_none_or(|it| it == project.workspace_root);
        command.args(is_locked.then_some("--locked"));
        command.args(args.target.iter().map(|it| format!("--target={it}")));
        command.args(args.config.iter().map(|it| format!("--config={it}")));
        let build = project.work_folder.join("build");
        redirect::output(&mut command, project, &build);
        redirect::inputs(&mut command, project, scratch);
        command.env_remove(wrapper::BUILD_SCRIPT_VARIABLE);
        command.env("CRITERION_HOME", scratch.temporary("criterion"));
        command.env("GIT_CEILING_DIRECTORIES", scratch.root());
        for variable in git::VARIABLES {
            command.env_remove(variable);
        }
        // Put the wrapper on `PATH`: Cargo splits the runner variable at spaces, which a full path may
        // have.
        let path = env::var_os("PATH").unwrap_or_default();
        let folders = env::split_paths(&path).chain([scratch.temporary("bin")]);
        command.env("PATH", env::join_paths(folders)?);
        let settings = Settings {
            copy: scratch.root(),
            build,
            overrides: redirect::overrides(project, scratch),
            records: scratch.temporary(records),
            wrapper: project.config.rustc_wrapper(),
            counting: counting.cloned(),
        };
        command.env(wrapper::SETTINGS, serde_json::to_string(&settings)?);
        command.env("RUSTC_WRAPPER", self.wrapper(wrapper::RUSTC));
        Ok(command)
    }

    fn wrapper(&self, role: &str) -> PathBuf {
        self.scratch
            .temporary("bin")
            .join(format!("{role}{EXE_SUFFIX}"))
    }
}

impl Drop for Cargo<'_> {
    /// Removes the files that rustc was asked to keep for linking again.
    fn drop(&mut self) {
        for unit in self.built_units().iter().filter(|unit| unit.is_linked()) {
            for entry in fs::read_dir(&unit.output).into_iter().flatten().flatten() {
                let (path, name) = (
                    entry.path(),
                    entry.file_name().to_string_lossy().into_owned(),
                );
                if name.contains(".rcgu.") {
                    let _ = fs::remove_file(path);
                } else if name.starts_with("rustc") || name.starts_with("rmeta") {
                    let _ = fs::remove_dir_all(path);
                }
            }
        }
    }
}

/// `--package=name@version`. The version is needed since a dependency may have the same name.
fn package_flag(package: &Package) -> String {
    format!("--package={}@{}", package.name, package.version)
}
