//! The `bcst` command, run as a user runs it.

mod candidates;
mod count;
mod docs;
mod explain;
mod generate;
mod memory;
mod merge;
mod order;
mod shapes;
mod tune;

use std::fs;
use std::process::{Command, Stdio};

use tempfile::TempDir;

/// A folder to run the command in.
struct Folder(TempDir);

#[derive(Debug)]
struct Run {
    status: Option<i32>,
    stdout: String,
    stderr: String,
}

impl Folder {
    fn new() -> Self {
        Self(tempfile::tempdir().unwrap()).with("stdin", "")
    }

    /// Adds a file. The one named `stdin` is standard input.
    fn with(self, name: &str, content: impl AsRef<[u8]>) -> Self {
        let path = self.0.path().join(name);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(path, content).unwrap();
        self
    }

    fn read(&self, name: &str) -> String {
        fs::read_to_string(self.0.path().join(name)).unwrap()
    }

    fn command(&self, args: &str) -> Command {
        let mut command = Command::new(env!("CARGO_BIN_EXE_bcst"));
        command.args(args.split_whitespace()).current_dir(&self.0);
        command.stdin(fs::File::open(self.0.path().join("stdin")).unwrap());
        command
    }

    fn run(&self, args: &str) -> Run {
        let output = self.command(args).output().unwrap();
        let [stdout, stderr] =
            [output.stdout, output.stderr].map(|s| String::from_utf8(s).unwrap());
        Run {
            status: output.status.code(),
            stdout,
            stderr,
        }
    }

    /// The output of a run that succeeds.
    #[track_caller]
    fn ok(&self, args: &str) -> String {
        let run = self.run(args);
        assert_eq!(run.status, Some(0), "{args}: {run:?}");
        run.stdout
    }

    #[track_caller]
    fn fails(&self, args: &str, message: &str) {
        let run = self.run(args);
        assert!(
            run.status == Some(1) && run.stdout.is_empty() && run.stderr.contains(message),
            "{args}: {run:?}"
        );
    }
}

#[test]
fn help_has_examples_and_wrong_usage_exits_with_2() {
    let folder = Folder::new();
    for command in ["", "tune", "generate", "explain", "count", "merge"] {
        assert!(
            folder
                .ok(&format!("{command} --help"))
                .contains("Examples:\n  bcst ")
        );
        // `tune` needs no argument, and fails for want of a package.
        let status = if command == "tune" { 1 } else { 2 };
        assert_eq!(folder.run(command).status, Some(status));
    }
    assert_eq!(
        folder.run("count - -n x --format lines --column 1").status,
        Some(2)
    );
}

#[test]
fn a_closed_pipe_ends_quietly() {
    let (reader, writer) = std::io::pipe().unwrap();
    drop(reader);
    let folder = Folder::new().with("stdin", "1\n");
    let output = folder
        .command("count - -n x")
        .stdout(writer)
        .stderr(Stdio::piped())
        .output()
        .unwrap();
    assert!(
        output.status.success() && output.stderr.is_empty(),
        "{output:?}"
    );
}
