//! Runs whichever build of the program is installed at Cargo's output path.

use std::ffi::OsString;
use std::fs::{self, File};
use std::io::{self, ErrorKind};
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::time::Duration;

use anyhow::Result;
use bcst_timing::{Built, Run};

use super::harness::Harness;
use super::input::Input;
use super::measured::{Measured, Reader, RunError};
use super::suite;
use super::workload::{Workload, WorkloadId};
use crate::args::Args;
use crate::cargo::{Cargo, Launch};
use crate::store::hash;

/// How much of a failed program's standard error is shown.
const LINES_SHOWN: usize = 10;
/// For a larger input file, the cache key uses its length and modification time, not its contents.
const MAX_BYTES_HASHED: u64 = 64 << 20;
/// About how many times slower a program runs when it is not optimised.
const UNOPTIMISED_SLOWDOWN: u32 = 40;

pub struct Program {
    /// Cargo's command for the program, without the user's arguments.
    launch: Launch,
    /// What Cargo puts after the user's arguments: `--bench`, or nothing.
    last_words: Vec<OsString>,
    lines: Vec<CommandLine>,
    input: Option<PathBuf>,
    reader: Reader,
    pub workloads: Vec<Workload>,
    /// How long the untouched build takes for all workloads.
    pub usual_time: Duration,
}

/// The arguments after `--`, or those of one `--workload`, and what the untouched build does with them.
struct CommandLine {
    arguments: Vec<OsString>,
    /// The status that it must exit with. It is `None` while any will do.
    status: Option<i32>,
    /// The hash of its output. It is `None` once two runs of the untouched build have differed.
    output: Option<u64>,
    time: Duration,
    /// Whether its harness can be told to run only some of its benchmarks.
    can_select: bool,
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
        let is_last = |word: &mut OsString| word == "--bench";
        let ends_with_arguments =
            !args.arguments.is_empty() && launch.words.ends_with(&args.arguments);
        let last_words = Vec::from_iter(
            launch
                .words
                .pop_if(|word| !ends_with_arguments && is_last(word)),
        );
        launch
            .words
            .truncate(launch.words.len() - args.arguments.len());
        let line = |arguments: &[OsString]| CommandLine {
            arguments: arguments.into(),
            status: (!args.ignore_failure).then_some(0),
            output: None,
            time: Duration::ZERO,
            can_select: false,
        };
        Ok(Self {
            reader: Reader {
                harness,
                is_benchmark: !last_words.is_empty(),
                has_score: args.score,
            },
            launch,
            last_words,
            lines: args.command_lines().into_iter().map(line).collect(),
            input: input.finish(args.budget() / 10)?,
            workloads: Vec::new(),
            usual_time: Duration::ZERO,
        })
    }

    pub fn command_lines(&self) -> usize {
        self.lines.len()
    }

    pub fn all(&self) -> Vec<WorkloadId> {
        (0..self.workloads.len()).map(WorkloadId).collect()
    }

    pub fn expect_status(&mut self, line: usize, status: Option<i32>) {
        self.lines[line].status = status;
    }

    /// Adds the workloads of a command line, from `runs` of the untouched build that are sorted by time.
    pub fn learn(&mut self, line: usize, runs: &[Measured]) {
        let usual = &runs[runs.len() / 2];
        let words = Vec::from_iter(
            self.lines[line]
                .arguments
                .iter()
                .map(|it| it.to_string_lossy()),
        );
        let words = if words.is_empty() {
            "no arguments".into()
        } else {
            words.join(" ")
        };
        for (benchmark, cost) in usual.costs.iter().cloned() {
            let name = match &benchmark {
                Some(name) if self.workloads.iter().all(|it| it.name != *name) => name.clone(),
                Some(name) => format!("{name} ({words})"),
                None => words.clone(),
            };
            let time = usual.time / usual.costs.len() as u32;
            self.workloads.push(Workload {
                name,
                line,
                benchmark,
                cost,
                time,
            });
        }
        self.usual_time += usual.time;
        self.lines[line].time = usual.time;
        self.lines[line].output =
            Some(usual.output).filter(|it| runs.iter().all(|run| run.output == *it));
        // Test whether the harness obeys tune's filters, by selecting its first and last benchmarks.
        if let [(Some(first), _), _, .., (Some(last), _)] = &usual.costs[..] {
            let run = self.measure(line, &[first, last], self.limit(line));
            let is_exact = |run: Measured| {
                run.costs
                    .iter()
                    .flat_map(|(name, _)| name)
                    .eq([first, last])
            };
            self.lines[line].can_select = run.is_ok_and(is_exact);
        }
    }

    pub fn has_varying_output(&self) -> bool {
        self.lines.iter().any(|line| line.output.is_none())
    }

    /// A hash of how it is run: the arguments, the files that they name, standard input, and the
    /// variables that affect any Rust program or for which `is_read` holds.
    pub fn key(&self, is_read: impl Fn(&str) -> bool) -> u64 {
        let file = |path: &Path| {
            let file = fs::metadata(path).ok().filter(fs::Metadata::is_file)?;
            Some(match file.len() {
                ..MAX_BYTES_HASHED => hash(fs::read(path).ok()),
                length => hash((length, file.modified().ok())),
            })
        };
        let named = |argument: &OsString| {
            let value = argument
                .to_str()
                .and_then(|it| it.split_once('='))
                .map(|(_, value)| value);
            file(&self.launch.folder.join(argument))
                .or_else(|| file(&self.launch.folder.join(value?)))
        };
        let lines = self.lines.iter().map(|line| {
            (
                &line.arguments,
                line.output,
                Vec::from_iter(line.arguments.iter().map(named)),
            )
        });
        let matters = |name: &str| {
            ["RUST_", "LD_PRELOAD", "MALLOC", "RAYON_"]
                .iter()
                .any(|it| name.starts_with(it))
                || is_read(name)
        };
        let mut variables = Vec::from_iter(
            self.launch
                .variables
                .iter()
                .filter(|(name, _)| name.to_str().is_some_and(matters)),
        );
        variables.sort();
        let names = Vec::from_iter(self.workloads.iter().map(|it| &it.name));
        let Launch { words, folder, .. } = &self.launch;
        let input = self.input.as_deref().and_then(file);
        hash((
            words,
            folder,
            variables,
            Vec::from_iter(lines),
            names,
            input,
            self.reader.has_score,
        ))
    }

    /// The sets of workloads that can be run on their own: single ones, or else whole command lines.
    pub fn separable(&self) -> Vec<Vec<WorkloadId>> {
        let is_together = |a: &WorkloadId, b: &WorkloadId| {
            let line = self.workloads[a.0].line;
            line == self.workloads[b.0].line && !self.lines[line].can_select
        };
        self.all().chunk_by(is_together).map(Vec::from).collect()
    }

    /// How long the untouched build takes for these workloads.
    pub fn time_of(&self, ids: &[WorkloadId]) -> Duration {
        let time = |(line, ids): (usize, Vec<WorkloadId>)| match self.lines[line].can_select {
            true => ids.iter().map(|id| self.workloads[id.0].time).sum(),
            false => self.lines[line].time,
        };
        self.by_line(ids).map(time).sum()
    }

    /// About how long all workloads take if the user's crates are not optimised.
    pub fn unoptimised_time(&self) -> Duration {
        let time = |workload: &Workload| match (&workload.benchmark, self.reader.harness) {
            // These harnesses run only about a dozen iterations if those are slow.
            (Some(_), Some(Harness::Criterion { .. } | Harness::Divan)) => workload
                .time
                .max(Duration::from_secs_f64(workload.cost) * 12 * UNOPTIMISED_SLOWDOWN),
            _ => workload.time * UNOPTIMISED_SLOWDOWN,
        };
        self.workloads.iter().map(time).sum()
    }

    /// Runs the installed build, and returns the cost of each of `ids`, which must be sorted. Changed
    /// output is an error, unless the build `is_baseline`: then the output is no longer compared.
    pub fn costs(&mut self, ids: &[WorkloadId], is_baseline: bool) -> Result<Vec<f64>, RunError> {
        let mut costs = Vec::new();
        for (line, ids) in Vec::from_iter(self.by_line(ids)) {
            let (only, limit) = (self.selection(line, &ids), self.limit(line));
            let of = |run: &Measured| -> Option<Vec<f64>> {
                ids.iter()
                    .map(|id| run.cost_of(&self.workloads[id.0]))
                    .collect()
            };
            let run = match self.measure(line, &only, limit) {
                Ok(run) if only.is_empty() || of(&run).is_some() => run,
                Err(error) if only.is_empty() || !matches!(error, RunError::Other(_)) => {
                    return Err(error);
                }
                // No filter matches one of the names, so all benchmarks have to run.
                _ => self.measure(line, &[], limit)?,
            };
            costs.extend(of(&run).ok_or(RunError::Other("left out a benchmark".into()))?);
            let usual = &mut self.lines[line].output;
            match usual.is_none_or(|usual| usual == run.output) {
                true => {}
                false if is_baseline => *usual = None,
                false => return Err(RunError::OtherOutput),
            }
        }
        Ok(costs)
    }

    /// Runs every command line once, each within `limit`.
    pub fn run(&self, limit: Duration) -> Result<(), RunError> {
        (0..self.lines.len()).try_for_each(|line| self.start(line, &[], None, limit).map(drop))
    }

    /// Runs these workloads. Criterion repeats each for `time`, so that its setup code is a small part
    /// of the counts.
    pub fn run_only(
        &self,
        ids: &[WorkloadId],
        time: Duration,
        limit: Duration,
    ) -> Result<(), RunError> {
        self.by_line(ids).try_for_each(|(line, ids)| {
            self.start(line, &self.selection(line, &ids), Some(time), limit)
                .map(drop)
        })
    }

    fn by_line(&self, ids: &[WorkloadId]) -> impl Iterator<Item = (usize, Vec<WorkloadId>)> {
        let line = |id: &WorkloadId| self.workloads[id.0].line;
        ids.chunk_by(move |a, b| line(a) == line(b))
            .map(move |ids| (line(&ids[0]), ids.into()))
    }

    /// The names to give the harness for these workloads of a command line, or none to run all.
    fn selection(&self, line: usize, ids: &[WorkloadId]) -> Vec<&str> {
        let is_part = ids.len() < self.workloads.iter().filter(|it| it.line == line).count();
        let names = ids
            .iter()
            .filter_map(|id| self.workloads[id.0].benchmark.as_deref());
        names
            .filter(|_| is_part && self.lines[line].can_select)
            .collect()
    }

    /// The time after which a run is taken to hang.
    fn limit(&self, line: usize) -> Duration {
        self.lines[line].time * 10 + Duration::from_secs(2)
    }

    /// Makes it run in `folder`. Gives the folder in which it ran so far.
    pub fn move_to(&mut self, folder: PathBuf) -> PathBuf {
        std::mem::replace(&mut self.launch.folder, folder)
    }

    /// Runs a command line, or `only` some of its benchmarks, and checks that it ends as it should.
    fn start(
        &self,
        line: usize,
        only: &[&str],
        time: Option<Duration>,
        limit: Duration,
    ) -> Result<Run, RunError> {
        let CommandLine {
            arguments, status, ..
        } = &self.lines[line];
        let arguments = match self.reader.harness.filter(|_| !only.is_empty()) {
            Some(harness) => suite::selecting(harness, arguments, only),
            None => arguments.clone(),
        };
        let mut flags = Vec::from_iter(
            self.reader
                .harness
                .iter()
                .flat_map(|it| it.flags(&arguments)),
        );
        if let (Some(time), Some(Harness::Criterion { is_old: false })) =
            (time, self.reader.harness)
        {
            let is_time =
                |flag: &&mut OsString| flag.to_string_lossy().starts_with("--measurement-time");
            flags.iter_mut().filter(is_time).for_each(|flag| {
                *flag = format!("--measurement-time={:.2}", time.as_secs_f64()).into()
            });
        }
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
        command
            .args(&words[1..])
            .args(arguments)
            .args(&self.last_words)
            .args(flags)
            .current_dir(folder);
        command.env_clear().envs(variables.iter().cloned());
        match &self.input {
            Some(file) => command.stdin(File::open(file).map_err(failed)?),
            None => command.stdin(Stdio::null()),
        };
        let run = bcst_timing::run(&mut command, Some(limit)).map_err(failed)?;
        if run
            .status
            .code()
            .is_some_and(|code| status.is_none_or(|usual| usual == code))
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

    /// Runs a command line, or `only` some of its benchmarks, and reads the costs.
    pub fn measure(
        &self,
        line: usize,
        only: &[&str],
        limit: Duration,
    ) -> Result<Measured, RunError> {
        let run = self.start(line, only, None, limit)?;
        self.reader.read(run)
    }
}
