//! The baseline, which is the untouched program: builds it, checks that it can be timed, and records
//! the output and the exit status that every other build must match.

use std::time::{Duration, Instant};
use std::{env, fs};

use anyhow::{Result, anyhow, ensure};

use super::saved_build::SavedBuild;
use crate::args::Args;
use crate::cargo::{Cargo, Diagnostic};
use crate::program::{Input, Measured, Program, RunError};
use crate::progress::{roughly, say};
use crate::source::Sources;
use crate::store::hash;

/// A run shorter than this is mostly process startup, and is refused.
const SHORTEST_RUN: Duration = Duration::from_millis(2);
/// A run shorter than this gets a note, since process startup hides part of any gain.
const SHORT_RUN: Duration = Duration::from_millis(10);
/// The fewest runs needed to try and confirm one candidate. A large suite needs fewer, since trials run
/// only some of its benchmarks.
const MIN_RUNS: u32 = 40;
const MIN_RUNS_OF_A_SUITE: u32 = 24;
/// The link orders for the first runs. No comparison uses them.
const FIRST_ORDERS: [u32; 3] = [u32::MAX - 1, u32::MAX - 2, u32::MAX - 3];

pub struct Baseline {
    pub program: Program,
    /// The names of all crates in the build.
    pub crates: Vec<String>,
    pub(super) kept: SavedBuild,
    pub(super) diagnostics: Vec<Diagnostic>,
    pub(super) link_time: Duration,
    /// About how many seconds it takes to build the user's own crates again.
    pub build_time: f64,
    pub(super) notes: Vec<String>,
}

impl Baseline {
    /// Builds the untouched program, runs it a few times, and says what that took.
    pub fn build(args: &Args, cargo: &Cargo) -> Result<Self> {
        let input = Input::capture(cargo.scratch.temporary("stdin"))?;
        let start = Instant::now();
        let built = &cargo.build_first()?;
        let whole_build = start.elapsed().as_secs_f64();
        let program = Program::new(args, cargo, built, input)?;
        let mut kept = SavedBuild::new(cargo, built, cargo.scratch.temporary("baseline"))?;
        let start = Instant::now();
        kept.keep_objects();
        let mut baseline = Self {
            link_time: start.elapsed(),
            // Both overestimate: `whole_build` includes the dependencies, and `kept.seconds` adds up
            // all of rustc's threads.
            build_time: whole_build.min(kept.seconds),
            diagnostics: cargo.diagnostics(built),
            crates: (built.artifacts.iter())
                .map(|it| it.target.name.replace('-', "_"))
                .collect(),
            notes: Vec::new(),
            program,
            kept,
        };
        say("Running", "the untouched program");
        for line in 0..baseline.program.command_lines() {
            baseline.try_out(line, args, cargo)?;
        }
        baseline.kept.restore()?;
        let (count, time) = (
            baseline.program.workloads.len(),
            baseline.program.usual_time,
        );
        let of_all = if count > 1 {
            format!(" of all {count} workloads")
        } else {
            String::new()
        };
        let (build, run) = (roughly(baseline.build_time), roughly(time.as_secs_f64()));
        say(
            "Measured",
            &format!("a build takes about {build}, and a run{of_all} {run}"),
        );
        Ok(baseline)
    }

    /// The names and sizes of the functions that the compiler has not inlined everywhere.
    pub fn symbols(&self) -> Vec<(String, u64)> {
        crate::machine_code::functions_in(self.kept.files())
    }

    /// The cache key for saved counts and timings: a hash of bcst's own executable, the source, the
    /// compiled binary, and how that is run.
    pub fn key(&self, sources: &Sources) -> u64 {
        let own = env::current_exe().and_then(fs::metadata).ok();
        let own = own.map(|it| (it.len(), it.modified().ok()));
        let files = Vec::from_iter(sources.files.iter().map(|file| (&file.path, &file.text)));
        let is_read = |variable: &str| {
            files
                .iter()
                .any(|(_, text)| text.contains(&format!("\"{variable}\"")))
        };
        let how = self.program.key(is_read);
        hash((
            own,
            &files,
            self.kept.contents,
            self.kept.has_link_orders(),
            how,
        ))
    }

    /// Runs one command line, to learn what it prints and how long it takes.
    fn try_out(&mut self, line: usize, args: &Args, cargo: &Cargo) -> Result<()> {
        let mut runs = Vec::new();
        for order in FIRST_ORDERS {
            self.kept.install(&self.kept.in_order(order)?)?;
            let run = self.first_run(line, args, cargo).map_err(|error| match error {
                RunError::TooSlow => anyhow!(too_slow(args, MIN_RUNS, None)),
                RunError::Failed(error) if !args.ignore_failure => anyhow!(
                    "the untouched program {error}\nIts arguments go after `--`. If it is meant to exit \
                     with that status, pass --ignore-failure."
                ),
                RunError::Failed(error) => anyhow!("the untouched program {error}\nIts status must be the same in every run."),
                error => anyhow!("the untouched program {error}"),
            })?;
            self.program.expect_status(line, run.status);
            self.kept.discard(order);
            // One run of a suite is enough: its harness fixes how long it runs, and its output is not
            // compared.
            let is_enough = run.is_suite();
            runs.push(run);
            if is_enough {
                break;
            }
        }
        runs.sort_by_key(|run| run.time);
        let (fastest, usual) = (&runs[0], runs[runs.len() / 2].time);
        let fewest = if fastest.costs.len() > 6 {
            MIN_RUNS_OF_A_SUITE
        } else {
            MIN_RUNS
        };
        let all = self.program.usual_time + fastest.time;
        ensure!(
            args.list || all <= args.budget() / fewest,
            too_slow(args, fewest, Some(all))
        );
        ensure!(
            usual >= SHORTEST_RUN || !fastest.is_whole_run,
            "the program ends after {usual:.1?}, which is too short to time; give it work for a tenth \
             of a second or more, or let it time itself and use --score"
        );
        if usual < SHORT_RUN && fastest.is_whole_run {
            self.notes.push(format!(
                "the program ends after {usual:.1?}, so its start hides a part of any gain; give it \
                 more work, or let it time itself and use --score"
            ));
        }
        self.notes.extend(
            fastest
                .note
                .clone()
                .filter(|note| !self.notes.contains(note)),
        );
        self.program.learn(line, &runs);
        Ok(())
    }

    /// Runs a command line. If that fails, perhaps because a file is missing, it retries with more
    /// folders copied, and then in the user's working directory.
    fn first_run(&mut self, line: usize, args: &Args, cargo: &Cargo) -> Result<Measured, RunError> {
        // The first run may be slowed by cold caches.
        let limit = args.budget() * 4 / MIN_RUNS;
        let mut run = self.program.measure(line, &[], limit);
        let has_failed = |run: &Result<_, _>| matches!(run, Err(RunError::Failed(_)));
        if has_failed(&run) && cargo.scratch.widen(cargo.project).unwrap_or(false) {
            run = self.program.measure(line, &[], limit);
        }
        if let (true, 0, Ok(here)) = (has_failed(&run), line, env::current_dir()) {
            let usual = self.program.move_to(here.clone());
            if usual != here
                && let Ok(second) = self.program.measure(line, &[], limit)
            {
                self.notes.push(
                    "the program fails in the copy of its package's folder, and was run in yours"
                        .into(),
                );
                return Ok(second);
            }
            self.program.move_to(usual);
        }
        run
    }
}

/// The error message for a program that is too slow for the budget. `time` is `None` if it timed out.
fn too_slow(args: &Args, runs: u32, time: Option<Duration>) -> String {
    let (budget, longest) = (args.budget(), args.budget() / runs);
    let enough = time.map(|time| format!(" to {}", roughly(1.5 * (time * runs).as_secs_f64())));
    let of_suite = (args.bench.is_some() || args.lib).then_some(
        "\nA filter goes after `--`, as for `cargo bench`. Sample sizes and times that a Criterion group \
         sets in code win over tune's, so lower those while you tune.",
    );
    format!(
        "the program runs for over {longest:.1?}, and {runs} runs must fit in the budget of \
         {budget:?}; give it a smaller input or a filter, or raise --budget{}{}",
        enough.unwrap_or_default(),
        of_suite.unwrap_or_default()
    )
}
