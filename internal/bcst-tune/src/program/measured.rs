//! Reads the costs from a finished run: a harness's times, the printed score, or the time of the run.

use std::fmt;
use std::hash::{DefaultHasher, Hash, Hasher};
use std::time::Duration;

use bcst_timing::{Run, Score};

use super::harness::{self, Harness};
use super::suite;
use super::workload::Workload;

/// What decides where a run's costs come from.
pub(super) struct Reader {
    pub harness: Option<Harness>,
    /// Whether Cargo passes `--bench` to the program.
    pub is_benchmark: bool,
    /// Whether `--score` was given.
    pub has_score: bool,
}

pub struct Measured {
    /// The name and the cost of each benchmark, or else one cost without a name.
    pub costs: Vec<(Option<String>, f64)>,
    pub time: Duration,
    pub status: Option<i32>,
    /// A hash of the standard output, without the score's line and the test harness's summary.
    pub output: u64,
    /// Where the cost comes from, if the user might expect another.
    pub note: Option<String>,
    /// Whether the cost is the time of the whole run.
    pub is_whole_run: bool,
}

/// Why a run gave no cost. Each message completes "the program …".
pub enum RunError {
    TooSlow,
    /// It exited with a status that it should not have.
    Failed(String),
    OtherOutput,
    Other(String),
}

impl Measured {
    pub fn is_suite(&self) -> bool {
        self.costs[0].0.is_some()
    }

    pub(super) fn cost_of(&self, workload: &Workload) -> Option<f64> {
        let mut costs = self.costs.iter();
        costs
            .find(|(name, _)| *name == workload.benchmark)
            .map(|(_, cost)| *cost)
    }
}

impl fmt::Display for RunError {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Self::TooSlow => f.write_str("did not end in time"),
            Self::OtherOutput => f.write_str("printed something else"),
            Self::Failed(text) | Self::Other(text) => f.write_str(text),
        }
    }
}

impl Reader {
    pub fn read(&self, mut run: Run) -> Result<Measured, RunError> {
        let mut measured = Measured {
            costs: vec![(None, run.time.as_secs_f64())],
            time: run.time,
            status: run.status.code(),
            output: 0,
            note: None,
            is_whole_run: false,
        };
        let benchmarks = self.harness.filter(|harness| *harness != Harness::Test);
        let times = suite::times(&String::from_utf8_lossy(&run.stdout));
        // An unrecognised harness may still print in a known format.
        if !times.is_empty() && (benchmarks.is_some() || self.is_benchmark) {
            let name = benchmarks.map_or("the harness", Harness::name);
            return Ok(Measured {
                costs: times
                    .into_iter()
                    .map(|(name, time)| (Some(name), time))
                    .collect(),
                note: Some(format!(
                    "a benchmark's cost is the time that {name} reports, and the output was not compared"
                )),
                ..measured
            });
        } else if let Some(harness) =
            benchmarks.filter(|it| *it != Harness::Bench || !self.has_score)
        {
            return Err(RunError::Other(format!(
                "printed no time of a benchmark that {} ran; see that the filter after `--` fits one",
                harness.name()
            )));
        }
        if self.harness.is_some() {
            run.stdout = harness::without_harness(&run.stdout);
        }
        if self.has_score {
            measured.costs = vec![(None, self.score(&run)?)];
            measured.note = self.harness.map(|it| {
                format!("the score is the last number that the test prints; the lines of {} were left out", it.name())
            });
            if let Some(score) = Score::last_in(&run.stdout) {
                run.stdout.drain(score.line);
            }
        }
        let mut hasher = DefaultHasher::new();
        // Skip the summary line of Rust's test harness, which has a time. The program may have spawned
        // such a test.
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
