//! Builds the program in the scratch copy.

use std::cell::OnceCell;
use std::collections::BTreeSet;
use std::ffi::OsString;
use std::io::ErrorKind;
use std::iter::successors;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::time::Duration;

use bcst_timing::Run;
use cargo_metadata::diagnostic::{Diagnostic, DiagnosticLevel, DiagnosticSpan};
use cargo_metadata::{Artifact, Message};

use super::args::Args;
use super::copy::{Scratch, without_dots};
use super::project::{Project, spec};
use crate::Result;

pub struct Cargo<'a> {
    args: &'a Args,
    project: &'a Project,
    scratch: &'a Scratch,
    /// The package `bcst-codegen`, as the first build had it.
    pub codegen: OnceCell<Artifact>,
}

pub enum Build {
    Done {
        program: PathBuf,
        warnings: BTreeSet<String>,
    },
    Failed {
        /// There is at least one.
        errors: Vec<CompileError>,
        /// The errors in full, as Cargo would show them.
        shown: String,
    },
    OutOfTime,
}

pub struct CompileError {
    pub message: String,
    /// The files of the copy and the offsets that it points at, the main one first.
    pub places: Vec<(PathBuf, usize)>,
}

impl<'a> Cargo<'a> {
    pub fn new(args: &'a Args, project: &'a Project, scratch: &'a Scratch) -> Self {
        Self {
            args,
            project,
            scratch,
            codegen: OnceCell::new(),
        }
    }

    /// Builds as the user would, with more flags for the program's own crate.
    pub fn build(&self, rustc_flags: &[OsString], limit: Option<Duration>) -> Result<Build> {
        self.run(self.command().arg("--").args(rustc_flags), limit)
    }

    /// Builds the program and the packages with sites without optimising, which is far quicker.
    pub fn build_unoptimised(&self, limit: Option<Duration>) -> Result<Build> {
        let mut command = self.command();
        let tunable = self.project.tunable.iter().map(|tunable| &tunable.package);
        for package in tunable.chain([&self.project.package]) {
            let (profile, package) = (&self.args.profile, spec(package));
            command.arg(format!(
                "--config=profile.{profile}.package.\"{package}\".opt-level=0"
            ));
        }
        self.run(&mut command, limit)
    }

    /// It runs in the user's folder, where Cargo and rustup find the user's settings.
    fn command(&self) -> Command {
        let Self { args, project, .. } = self;
        let mut command = Command::new(std::env::var_os("CARGO").unwrap_or("cargo".into()));
        command.args([
            "rustc",
            "--message-format=json",
            "--color=never",
            "--manifest-path",
        ]);
        command.arg(
            self.scratch
                .copy_of(project.package.manifest_path.as_std_path()),
        );
        command.args([project.target_flag, &project.target.name]);
        command.arg(format!("--profile={}", args.profile));
        command.args(
            args.features
                .iter()
                .map(|features| format!("--features={features}")),
        );
        command.args(args.all_features.then_some("--all-features"));
        command.args(args.no_default_features.then_some("--no-default-features"));
        command.args(args.offline.then_some("--offline"));
        let folder = project.work_folder.join("build");
        command.arg("--target-dir").arg(&folder);
        command
            .env("CARGO_BUILD_BUILD_DIR", &folder)
            .stdin(Stdio::null());
        command
    }

    fn run(&self, command: &mut Command, limit: Option<Duration>) -> Result<Build> {
        match bcst_timing::run(command, limit) {
            Ok(run) => Ok(self.read(&run)),
            Err(error) if error.kind() == ErrorKind::TimedOut => Ok(Build::OutOfTime),
            Err(error) => Err(format!("cannot run Cargo: {error}").into()),
        }
    }

    fn read(&self, run: &Run) -> Build {
        let (mut program, mut warnings) = (None, BTreeSet::new());
        let (mut errors, mut shown) = (Vec::new(), String::new());
        let wanted = &self.project.target;
        for message in Message::parse_stream(&run.stdout[..]).flatten() {
            match message {
                Message::CompilerArtifact(made)
                    if made.target.name == wanted.name && made.target.kind == wanted.kind =>
                {
                    program = made.executable.map(PathBuf::from);
                }
                Message::CompilerArtifact(made) if made.target.name == "bcst_codegen" => {
                    self.codegen.get_or_init(|| made);
                }
                Message::CompilerMessage(said) => match said.message.level {
                    DiagnosticLevel::Warning => drop(warnings.insert(said.message.message)),
                    DiagnosticLevel::Error | DiagnosticLevel::Ice => {
                        shown.extend(said.message.rendered.as_deref());
                        errors.push(self.locate(said.message));
                    }
                    _ => {}
                },
                _ => {}
            }
        }
        if let Some(program) = program.filter(|_| run.status.success()) {
            return Build::Done { program, warnings };
        }
        if errors.is_empty() {
            let said = String::from_utf8_lossy(&run.stderr);
            shown = said[said.find("error").unwrap_or(0)..].into();
            let message = shown
                .lines()
                .next()
                .unwrap_or("Cargo made no program")
                .into();
            errors.push(CompileError {
                message,
                places: Vec::new(),
            });
        }
        let shown = self.scratch.with_real_paths(shown.trim_end());
        Build::Failed { errors, shown }
    }

    fn locate(&self, mut error: Diagnostic) -> CompileError {
        error.spans.sort_by_key(|span| !span.is_primary);
        let root = self.scratch.copy_of(&self.project.workspace_root);
        let place = |span: &DiagnosticSpan| {
            let file = without_dots(&root.join(Path::new(&span.file_name)));
            (file, span.byte_start as usize)
        };
        let notes = error.children.iter().flat_map(|note| &note.spans);
        let with_callers = |span| {
            successors(Some(span), |span: &&DiagnosticSpan| {
                Some(&span.expansion.as_ref()?.span)
            })
        };
        let places = error
            .spans
            .iter()
            .chain(notes)
            .flat_map(with_callers)
            .map(place)
            .collect();
        let message = error.message.lines().next().unwrap_or_default();
        CompileError {
            message: self.scratch.with_real_paths(message),
            places,
        }
    }
}
