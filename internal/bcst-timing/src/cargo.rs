//! Runs a build with Cargo, and reads what it says.

use std::io;
use std::process::{Command, Stdio};
use std::time::Duration;

use cargo_metadata::diagnostic::DiagnosticLevel;
use cargo_metadata::{Artifact, CompilerMessage, Message};

use crate::process::{Mode, Run, run_as};

/// A command for the Cargo that started this program, or else for the one in `PATH`.
pub fn cargo(subcommand: &str) -> Command {
    let mut command = Command::new(std::env::var_os("CARGO").unwrap_or("cargo".into()));
    command.arg(subcommand).stdin(Stdio::null());
    command
}

/// The results of a build, whether or not it succeeded.
#[derive(Debug, Default)]
pub struct Built {
    /// Whether Cargo exited with 0.
    pub succeeded: bool,
    /// What was built, or found up to date.
    pub artifacts: Vec<Artifact>,
    /// The warnings and errors of rustc.
    pub messages: Vec<CompilerMessage>,
    /// Cargo's standard error. It is empty after [`Self::run_in_view`].
    pub stderr: String,
}

impl Built {
    /// The flag that the commands for [`Self::run`] and [`Self::run_in_view`] must have.
    pub const FLAG: &str = "--message-format=json";

    /// Builds, and captures all output.
    ///
    /// # Errors
    ///
    /// As for [`run`](crate::run). A build that fails is no error.
    pub fn run(command: &mut Command, limit: Option<Duration>) -> io::Result<Self> {
        run_as(command, limit, Mode::Build).map(Self::read)
    }

    /// Builds where the user can see Cargo's progress, and answer its prompts.
    pub fn run_in_view(command: &mut Command) -> io::Result<Self> {
        run_as(command, None, Mode::VisibleBuild).map(Self::read)
    }

    fn read(run: Run) -> Self {
        let mut built = Self {
            succeeded: run.status.success(),
            stderr: String::from_utf8_lossy(&run.stderr).into(),
            ..Self::default()
        };
        for message in Message::parse_stream(&run.stdout[..]).flatten() {
            match message {
                Message::CompilerArtifact(artifact) => built.artifacts.push(artifact),
                Message::CompilerMessage(message) => built.messages.push(message),
                _ => {}
            }
        }
        built
    }

    /// The errors of rustc.
    pub fn errors(&self) -> impl Iterator<Item = &CompilerMessage> {
        let levels = [DiagnosticLevel::Error, DiagnosticLevel::Ice];
        let all = self.messages.iter();
        all.filter(move |said| levels.contains(&said.message.level))
    }

    /// Why the build failed, as Cargo would show it.
    pub fn failure(&self) -> String {
        let rendered = self.errors().flat_map(|said| &said.message.rendered);
        match String::from_iter(rendered.map(String::as_str)) {
            text if text.is_empty() => self.stderr[self.stderr.find("error").unwrap_or(0)..].into(),
            text => text,
        }
    }
}
