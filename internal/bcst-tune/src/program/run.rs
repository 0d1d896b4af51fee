//! One run of the program, whichever build of it is in place.

use std::fmt;
use std::fs::File;
use std::hash::{DefaultHasher, Hash, Hasher};
use std::io::{self, ErrorKind};
use std::path::PathBuf;
use std::process::{Command, Stdio};
use std::time::Duration;

use anyhow::Result;
use bcst_timing::{Built, Run, Score};

use super::harness::{self, Harness};
use super::input::Input;
use crate::args::Args;
use crate::cargo::{Cargo, Launch};

/// How much of a failed program's standard error is shown.
const LINES_SHOWN: usize = 10;

pub struct Program {
    launch: Launch,
    input: Option<PathBuf>,
    harness: Option<Harness>,
    has_score: bool,
    /// The status that it must exit with. It is `None` while any will do.
    pub status: Option<i32>,
    /// How long a run of the untouched build takes.
    pub usual_time: Duration,
}

pub struct Measured {
    pub cost: f64,
    pub time: Duration,
    pub status: Option<i32>,
    /// A hash of the standard output, without the lines that tell of time.
    pub output: u64,
    /// Where the cost comes from, if the user might expect another.
    pub note: Option<String>,
    /// Whether the cost is the time of the whole run.
    pub is_whole_run: bool,
}

/// Why a run gave no cost. Each text goes on from "the program".
pub enum RunError {
    TooSlow,
    /// It exited with a status that it should not have.
    Failed(String),
    Other(String),
}

impl fmt::Display for RunError {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Self::TooSlow => f.write_str("did not end in time"),
            Self::Failed(text) | Self::Other(text) => f.write_str(text),
        }
    }
}

impl Program {
    /// `built` is the first build.
    pub fn new(args: &Args, cargo: &Cargo, built: &Built, input: Input) -> Result<Self> {
        let (project, units) = (cargo.project, cargo.built_units());
        let root = dunce::canonicalize(&project.target.src_path).ok();
        let unit = units
            .iter()
            .find(|unit| unit.is_linked() && cargo.scratch.file_of(&unit.root) == root);
        let harness = unit.and_then(|unit| Harness::of(unit, cargo.role(), built));
        let mut launch = cargo.launch()?;
        launch.words.extend(
            harness
                .iter()
                .flat_map(|harness| harness.flags(&args.arguments)),
        );
        Ok(Self {
            launch,
            input: input.finish(args.budget / 10)?,
            harness,
            has_score: args.score,
            status: (!args.ignore_failure).then_some(0),
            usual_time: Duration::ZERO,
        })
    }

    /// Makes it run in `folder`. Gives the folder in which it ran so far.
    pub fn move_to(&mut self, folder: PathBuf) -> PathBuf {
        std::mem::replace(&mut self.launch.folder, folder)
    }

    /// Runs it, and sees that it ends as it should.
    pub fn run(&self, limit: Duration) -> Result<Run, RunError> {
        let failed = |error: io::Error| match error.kind() {
            ErrorKind::TimedOut => RunError::TooSlow,
            _ => RunError::Other(format!("could not be run: {error}")),
        };
        let Launch {
            words,
            variables,
            folder,
        } = &self.launch;
        let mut command = Command::new(&words[0]);
        command.args(&words[1..]).current_dir(folder);
        command.env_clear().envs(variables.iter().cloned());
        match &self.input {
            Some(file) => command.stdin(File::open(file).map_err(failed)?),
            None => command.stdin(Stdio::null()),
        };
        let run = bcst_timing::run(&mut command, Some(limit)).map_err(failed)?;
        if run
            .status
            .code()
            .is_some_and(|code| self.status.is_none_or(|usual| usual == code))
        {
            return Ok(run);
        }
        let said = String::from_utf8_lossy(&run.stderr);
        let lines = Vec::from_iter(said.lines().map(|line| format!("\n  {line}")));
        let last_lines = lines[lines.len().saturating_sub(LINES_SHOWN)..].concat();
        Err(match run.status.code() {
            Some(_) => RunError::Failed(format!("failed ({}){last_lines}", run.status)),
            None => RunError::Other(format!(
                "was ended by a signal ({}), so it cannot be counted: the counts are written when it \
                 exits. Let it return from `main` or call `std::process::exit`{last_lines}",
                run.status
            )),
        })
    }

    pub fn measure(&self, limit: Duration) -> Result<Measured, RunError> {
        let mut run = self.run(limit)?;
        let mut measured = Measured {
            cost: run.time.as_secs_f64(),
            time: run.time,
            status: run.status.code(),
            output: 0,
            note: None,
            is_whole_run: false,
        };
        let benchmarks = self.harness.filter(|harness| *harness != Harness::Test);
        // A harness that was not recognised may print as a known one does.
        match (
            harness::mean_time(&String::from_utf8_lossy(&run.stdout)),
            benchmarks,
        ) {
            (Some((cost, count)), _)
                if benchmarks.is_some() || self.launch.words.contains(&"--bench".into()) =>
            {
                let name = benchmarks.map_or("the harness", Harness::name);
                let figure = if count == 1 {
                    "the time".into()
                } else {
                    format!("the geometric mean of the {count} times")
                };
                let note = format!(
                    "the cost is {figure} that {name} reports, and the output was not compared"
                );
                return Ok(Measured {
                    cost,
                    note: Some(note),
                    ..measured
                });
            }
            (None, Some(harness)) if harness != Harness::Bench || !self.has_score => {
                return Err(RunError::Other(format!(
                    "printed no time of a benchmark that {} ran; see that the filter after `--` fits one",
                    harness.name()
                )));
            }
            _ => {}
        }
        if self.harness.is_some() {
            run.stdout = harness::without_harness(&run.stdout);
        }
        if self.has_score {
            measured.cost = self.score(&run)?;
            measured.note = self.harness.map(|it| {
                format!("the score is the last number that the test prints; the lines of {} were left out", it.name())
            });
            if let Some(score) = Score::last_in(&run.stdout) {
                run.stdout.drain(score.line);
            }
        }
        let mut hasher = DefaultHasher::new();
        // Rust's test harness ends with its own time, also where the program only starts one.
        let lines = run.stdout.split_inclusive(|&byte| byte == b'\n');
        lines
            .filter(|line| !line.starts_with(b"test result: "))
            .for_each(|line| line.hash(&mut hasher));
        Ok(Measured {
            output: hasher.finish(),
            is_whole_run: !self.has_score,
            ..measured
        })
    }

    fn score(&self, run: &Run) -> Result<f64, RunError> {
        let found = run.score();
        found.filter(|score| *score > 0.0 && score.is_finite()).ok_or_else(|| {
            let found = found.map_or("no number".into(), |score| format!("{score} last"));
            let advice = match self.harness {
                Some(_) => "the test harness hides what a test prints, unless `-- --nocapture` is passed",
                None => "print one last",
            };
            RunError::Other(format!(
                "printed {found}, but --score needs a cost above zero; {advice}, or drop --score to time the whole run"
            ))
        })
    }
}
