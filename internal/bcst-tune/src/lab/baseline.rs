//! The untouched build: whether it can be timed, and what every other build must do as it does.

use std::time::{Duration, Instant};

use anyhow::{Result, anyhow, ensure};

use super::kept::Kept;
use crate::args::Args;
use crate::cargo::{Cargo, Diagnostic};
use crate::program::{Input, Measured, Program, RunError};

/// A shorter run is mostly the start of a process.
const SHORTEST_RUN: Duration = Duration::from_millis(2);
/// In a shorter one, that start hides a part of any gain.
const SHORT_RUN: Duration = Duration::from_millis(10);
/// The fewest runs in which one candidate can be screened and confirmed.
const FEWEST_RUNS: u32 = 40;
/// Link orders that no comparison uses.
const FIRST_ORDERS: [u32; 3] = [u32::MAX - 1, u32::MAX - 2, u32::MAX - 3];

pub struct Baseline {
    pub program: Program,
    pub(super) kept: Kept,
    pub(super) diagnostics: Vec<Diagnostic>,
    /// What it prints, for as long as that is always the same.
    pub(super) output: Option<u64>,
    pub(super) link_time: Duration,
    pub(super) notes: Vec<String>,
}

impl Baseline {
    /// Builds the untouched program, and runs it a few times.
    pub fn build(args: &Args, cargo: &Cargo) -> Result<Self> {
        let input = Input::capture(cargo.scratch.temporary("stdin"))?;
        let built = &cargo.build_first()?;
        let program = Program::new(args, cargo, built, input)?;
        let mut kept = Kept::new(cargo, built, cargo.scratch.temporary("baseline"))?;
        let start = Instant::now();
        kept.keep_objects();
        let mut baseline = Self {
            link_time: start.elapsed(),
            diagnostics: cargo.diagnostics(built),
            output: None,
            notes: Vec::new(),
            program,
            kept,
        };
        let mut runs = Vec::new();
        for order in FIRST_ORDERS {
            baseline.kept.install(&baseline.kept.in_order(order)?)?;
            let run = baseline.first_run(args, cargo).map_err(|error| match error {
                RunError::TooSlow => anyhow!(too_slow(args)),
                RunError::Failed(error) if !args.ignore_failure => anyhow!(
                    "the untouched program {error}\nIts arguments go after `--`. If it is meant to exit \
                     with that status, pass --ignore-failure."
                ),
                RunError::Failed(error) => anyhow!("the untouched program {error}\nIts status must be the same in every run."),
                RunError::Other(error) => anyhow!("the untouched program {error}"),
            })?;
            baseline.program.status = run.status;
            baseline.kept.discard(order);
            runs.push(run);
        }
        baseline.kept.restore()?;
        runs.sort_by_key(|run| run.time);
        let usual = runs[1].time;
        ensure!(runs[0].time <= args.budget / FEWEST_RUNS, too_slow(args));
        ensure!(
            usual >= SHORTEST_RUN || !runs[0].is_whole_run,
            "the program ends after {usual:.1?}, which is too short to time; give it work for a tenth \
             of a second or more, or let it time itself and use --score"
        );
        if usual < SHORT_RUN && runs[0].is_whole_run {
            baseline.notes.push(format!(
                "the program ends after {usual:.1?}, so its start hides a part of any gain; give it \
                 more work, or let it time itself and use --score"
            ));
        }
        baseline.program.usual_time = usual;
        baseline.output =
            Some(runs[0].output).filter(|output| runs.iter().all(|run| run.output == *output));
        baseline.notes.extend(runs[0].note.clone());
        Ok(baseline)
    }

    /// The names and sizes of the functions that the compiler has not inlined everywhere.
    pub fn symbols(&self) -> Vec<(String, u64)> {
        crate::machine_code::functions_in(self.kept.files())
    }

    /// A run that may fail for want of a file, and is then tried where it is likelier to find it.
    fn first_run(&mut self, args: &Args, cargo: &Cargo) -> Result<Measured, RunError> {
        // The first run may be slowed by cold caches.
        let limit = args.budget * 4 / FEWEST_RUNS;
        let mut run = self.program.measure(limit);
        let has_failed = |run: &Result<_, _>| matches!(run, Err(RunError::Failed(_)));
        if has_failed(&run) && cargo.scratch.widen(cargo.project).unwrap_or(false) {
            run = self.program.measure(limit);
        }
        if let (true, Ok(here)) = (has_failed(&run), std::env::current_dir()) {
            let usual = self.program.move_to(here.clone());
            if usual != here
                && let Ok(second) = self.program.measure(limit)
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

fn too_slow(args: &Args) -> String {
    let (budget, longest) = (args.budget, args.budget / FEWEST_RUNS);
    format!(
        "the program runs for over {longest:.1?}, and {FEWEST_RUNS} runs must fit in the budget of \
         {budget:?}; give it a smaller input or a filter, or raise --budget"
    )
}
