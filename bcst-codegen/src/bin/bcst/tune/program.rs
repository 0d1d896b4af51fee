//! Runs a build of the user's program, and judges what it did.

use std::ffi::OsString;
use std::fs::File;
use std::hash::{DefaultHasher, Hasher};
use std::io::{self, ErrorKind, IsTerminal};
use std::path::{Path, PathBuf};
use std::process::Command;
use std::thread::{self, JoinHandle};
use std::time::{Duration, Instant};

use bcst_timing::{Run, Score};

use super::args::Args;

/// How much of a failed program's standard error is shown.
const LINES_SHOWN: usize = 10;

/// Standard input, saved so that every run gets the same.
pub struct Input {
    file: PathBuf,
    copying: Option<JoinHandle<io::Result<u64>>>,
}

impl Input {
    /// Copies in the background, since a pipe that was only inherited may never end.
    pub fn capture(file: PathBuf) -> io::Result<Self> {
        let mut saved = File::create(&file)?;
        let copy = move || io::copy(&mut io::stdin(), &mut saved);
        let copying = (!io::stdin().is_terminal()).then(|| thread::spawn(copy));
        Ok(Self { file, copying })
    }

    /// Waits for the end of the input, unless there has been none by now.
    fn finish(self, limit: Duration) -> Result<Option<PathBuf>, String> {
        let failed = |error| format!("cannot save standard input: {error}");
        let is_empty = self.file.metadata().map_err(failed)?.len() == 0;
        let Some(copying) = self.copying.filter(|_| !is_empty) else {
            return Ok(None);
        };
        let start = Instant::now();
        while !copying.is_finished() {
            if start.elapsed() > limit || bcst_timing::is_interrupted() {
                return Err("standard input does not end; give the program a file".into());
            }
            thread::sleep(Duration::from_millis(20));
        }
        copying.join().unwrap_or(Ok(0)).map_err(failed)?;
        Ok(Some(self.file))
    }
}

pub struct Program {
    arguments: Vec<OsString>,
    input: Option<PathBuf>,
    has_score: bool,
    /// How long a run of the untouched build takes.
    pub usual_time: Duration,
}

pub struct Measured {
    pub cost: f64,
    pub time: Duration,
    /// A hash of the standard output, without the lines that tell of time.
    pub output: u64,
}

/// Why a run gave no cost. Each text goes on from "the program".
pub enum Fault {
    TooSlow,
    Other(String),
}

impl std::fmt::Display for Fault {
    fn fmt(&self, f: &mut std::fmt::Formatter) -> std::fmt::Result {
        match self {
            Self::TooSlow => f.write_str("did not end in time"),
            Self::Other(text) => f.write_str(text),
        }
    }
}

impl Program {
    pub fn new(args: &Args, input: Input) -> Result<Self, String> {
        // `cargo bench` passes this flag, without which a harness only tests.
        let flag = args.bench.as_ref().map(|_| "--bench".into());
        Ok(Self {
            arguments: args.arguments.iter().cloned().chain(flag).collect(),
            input: input.finish(args.budget / 10)?,
            has_score: args.score,
            usual_time: Duration::ZERO,
        })
    }

    /// Runs a build, which must succeed.
    pub fn run(&self, build: &Path, limit: Duration) -> Result<Run, Fault> {
        let failed = |error: io::Error| match error.kind() {
            ErrorKind::TimedOut => Fault::TooSlow,
            _ => Fault::Other(format!("could not be run: {error}")),
        };
        let mut command = Command::new(build);
        match &self.input {
            Some(file) => command.stdin(File::open(file).map_err(failed)?),
            None => command.stdin(std::process::Stdio::null()),
        };
        let run = bcst_timing::run(command.args(&self.arguments), Some(limit)).map_err(failed)?;
        if run.status.success() {
            return Ok(run);
        }
        let said = String::from_utf8_lossy(&run.stderr);
        let lines = Vec::from_iter(said.lines().map(|line| format!("\n  {line}")));
        let last_lines = lines[lines.len().saturating_sub(LINES_SHOWN)..].concat();
        Err(Fault::Other(format!("failed ({}){last_lines}", run.status)))
    }

    pub fn measure(&self, build: &Path, limit: Duration) -> Result<Measured, Fault> {
        let mut run = self.run(build, limit)?;
        let cost = match (self.has_score, run.score()) {
            (false, _) => run.time.as_secs_f64(),
            (true, Some(score)) if score > 0.0 && score.is_finite() => score,
            (true, found) => {
                let found = found.map_or("no number".into(), |score| format!("{score} last"));
                return Err(Fault::Other(format!(
                    "printed {found}, but --score needs a cost above zero; \
                     print one last, or drop --score to time the whole run"
                )));
            }
        };
        if let Some(score) = Score::last_in(&run.stdout).filter(|_| self.has_score) {
            run.stdout.drain(score.line);
        }
        let mut hasher = DefaultHasher::new();
        let lines = run.stdout.split_inclusive(|&byte| byte == b'\n');
        // Rust's test harness ends with its own time, which may well be the same in a few runs.
        lines
            .filter(|line| !line.starts_with(b"test result: "))
            .for_each(|line| hasher.write(line));
        Ok(Measured {
            cost,
            time: run.time,
            output: hasher.finish(),
        })
    }
}
