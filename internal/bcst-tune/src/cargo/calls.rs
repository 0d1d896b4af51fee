//! The calls of Cargo on the scratch copy.

use std::env::consts::EXE_SUFFIX;
use std::io::ErrorKind;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::time::Duration;
use std::{env, fs};

use anyhow::{Context, Result, bail, ensure};
use bcst_timing::Built;

use super::config::variable;
use super::diagnostics::Diagnostic;
use super::disk::link_or_copy;
use super::git;
use super::project::{Project, folder_of};
use super::scratch::Scratch;
use super::target::Role;
use super::units::Unit;
use super::wrapper::{self, Counting, Launch, Orders};
use crate::args::Args;

/// The folders, among the temporary ones, in which the wrapper writes down builds and checks.
const BUILDS: &str = "builds";
const CHECKS: &str = "checks";

pub struct Cargo<'a> {
    args: &'a Args,
    pub project: &'a Project,
    pub scratch: &'a Scratch,
}

/// A call of `cargo check` or `cargo clippy`.
pub struct Check {
    /// The folder of the package or the workspace.
    pub folder: PathBuf,
    pub is_clippy: bool,
    /// Whether it is of the program's package with the user's features, and not of a workspace.
    pub has_features: bool,
    pub has_all_targets: bool,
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
        };
        for role in [wrapper::RUSTC, wrapper::RUNNER] {
            link_or_copy(&env::current_exe()?, &cargo.wrapper(role))?;
        }
        Ok(cargo)
    }

    /// Builds the untouched program where the user can see it.
    pub fn build_first(&self) -> Result<Built> {
        let build =
            || Built::run_in_view(&mut self.build_command(None)?).context("cannot run Cargo");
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

    /// Builds the program as the copy now is. It is `None` if that takes longer than `limit`.
    pub fn build(&self, counting: Option<&Counting>, limit: Duration) -> Result<Option<Built>> {
        in_time(Built::run(&mut self.build_command(counting)?, Some(limit)))
    }

    /// The warnings and errors of a build of the program.
    pub fn diagnostics(&self, built: &Built) -> Vec<Diagnostic> {
        let root = self.scratch.copy_of(&self.project.workspace_root);
        Diagnostic::all_of(built, &root, self.scratch)
    }

    /// The warnings and errors of a check. With no `limit`, the user sees it run.
    pub fn check(&self, check: &Check, limit: Option<Duration>) -> Result<Option<Vec<Diagnostic>>> {
        let subcommand = if check.is_clippy { "clippy" } else { "check" };
        let mut command = self.command(subcommand, &check.folder, CHECKS, None)?;
        command.args([Built::FLAG, "--keep-going"]);
        command.args(check.has_all_targets.then_some("--all-targets"));
        match check.has_features {
            true => self.select_features(&mut command),
            false => drop(command.arg("--workspace")),
        }
        // A denied lint in one crate would hide all those of the crates that use it.
        command.args(
            check
                .is_clippy
                .then_some(["--", "--cap-lints=warn"])
                .into_iter()
                .flatten(),
        );
        let built = in_time(match limit {
            Some(_) => Built::run(&mut command, limit),
            None => Built::run_in_view(&mut command),
        })?;
        let root = if check.has_features {
            &self.project.workspace_root
        } else {
            &check.folder
        };
        let root = self.scratch.copy_of(root);
        Ok(built.map(|built| Diagnostic::all_of(&built, &root, self.scratch)))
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

    /// The file in which rustc wrote down how it linked a unit.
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
        let ask = |question| -> Result<String> {
            let mut rustc = Command::new(&unit.rustc);
            rustc
                .arg(question)
                .args(unit.target.iter().map(|it| format!("--target={it}")));
            Ok(String::from_utf8(rustc.output()?.stdout)?)
        };
        let version = ask("-vV")?;
        let host = version.lines().find_map(|line| line.strip_prefix("host: "));
        let triple = unit
            .target
            .as_deref()
            .or(host)
            .context("rustc names no host")?;
        let cfg = Vec::from_iter(ask("--print=cfg")?.lines().flat_map(str::parse));
        let runner = self.project.config.runner(triple, &cfg);

        let subcommand = match self.project.role {
            Role::Bin | Role::Example => "run",
            Role::Bench => "bench",
            Role::Test => "test",
        };
        let mut command = self.program_command(subcommand, None)?;
        command.env(variable(&["target", triple, "runner"]), wrapper::RUNNER);
        if self
            .args
            .config
            .iter()
            .any(|setting| setting.contains("runner"))
        {
            command.arg(format!(
                "--config=target.{triple:?}.runner={:?}",
                wrapper::RUNNER
            ));
        }
        let run = bcst_timing::run(command.arg("--").args(&self.args.arguments), None)?;
        let Ok(record) = fs::read(self.scratch.temporary(BUILDS).join(wrapper::RUNNER)) else {
            let said = self
                .scratch
                .with_real_paths(&String::from_utf8_lossy(&run.stderr));
            bail!(
                "`cargo {subcommand}` does not start the program:\n{}",
                said.trim_end()
            );
        };
        let mut launch: Launch = serde_json::from_slice(&record)?;
        launch.words.splice(..0, runner.into_iter().map(Into::into));
        // A program that calls Cargo itself must not meet the wrappers.
        for own in [
            &variable(&["target", triple, "runner"]),
            "RUSTC_WRAPPER",
            wrapper::ORDERS,
        ] {
            launch.variables.retain(|(name, _)| name != own);
            launch
                .variables
                .extend(env::var_os(own).map(|value| (own.into(), value)));
        }
        Ok(launch)
    }

    fn build_command(&self, counting: Option<&Counting>) -> Result<Command> {
        let (subcommand, flag) = match self.project.role {
            Role::Bin | Role::Example => ("build", None),
            Role::Bench => ("bench", Some("--no-run")),
            Role::Test => ("test", Some("--no-run")),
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
        command.arg(format!("{role}={}", target.name));
        command.arg(format!("--profile={}", self.args.profile));
        self.select_features(&mut command);
        Ok(command)
    }

    /// Names the program's package, and its features.
    fn select_features(&self, command: &mut Command) {
        let (args, package) = (self.args, &self.project.package);
        command.arg(format!("--package={}@{}", package.name, package.version));
        command.args(args.features.iter().map(|it| format!("--features={it}")));
        command.args(args.all_features.then_some("--all-features"));
        command.args(args.no_default_features.then_some("--no-default-features"));
    }

    /// It runs in the user's folder, where Cargo and rustup find the user's settings.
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
        let config = &project.config;
        for setting in config
            .patches()
            .into_iter()
            .chain(config.relative_variables())
        {
            if project
                .local_folders
                .iter()
                .any(|it| setting.path.starts_with(it))
            {
                let path =
                    toml_edit::Value::from(&*scratch.copy_of(&setting.path).to_string_lossy());
                command.arg(format!("--config={}={path}", setting.key));
            }
        }
        // Build scripts and benchmarks read these variables too, and write where they say.
        let build = project.work_folder.join("build");
        command
            .env("CARGO_TARGET_DIR", &build)
            .env("CARGO_BUILD_BUILD_DIR", &build);
        command.arg("--target-dir").arg(&build);
        command.env("CRITERION_HOME", scratch.temporary("criterion"));
        command.env("GIT_CEILING_DIRECTORIES", scratch.root());
        for variable in git::VARIABLES {
            command.env_remove(variable);
        }
        // The variable that names a runner is split at spaces, and so cannot hold a path.
        let path = env::var_os("PATH").unwrap_or_default();
        let folders = env::split_paths(&path).chain([scratch.temporary("bin")]);
        command.env("PATH", env::join_paths(folders)?);
        let orders = Orders {
            copy: scratch.root(),
            records: scratch.temporary(records),
            wrapper: config.rustc_wrapper(),
            counting: counting.cloned(),
        };
        command.env(wrapper::ORDERS, serde_json::to_string(&orders)?);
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

fn in_time(built: std::io::Result<Built>) -> Result<Option<Built>> {
    match built {
        Err(error) if error.kind() == ErrorKind::TimedOut => Ok(None),
        other => other.map(Some).context("cannot run Cargo"),
    }
}
