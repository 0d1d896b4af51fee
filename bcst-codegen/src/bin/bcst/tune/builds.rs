//! Builds the program with candidates in it, and times those builds.

use std::collections::{BTreeMap, BTreeSet};
use std::fs;
use std::path::Path;
use std::time::{Duration, Instant};

use bcst_timing::{Link, Timings};

use super::args::Args;
use super::cargo::{Build, Cargo};
use super::change::Editor;
use super::copy::Scratch;
use super::kept::{Kept, code_hash};
use super::program::{Fault, Input, Measured, Program};
use super::progress::Progress;
use super::search::{BuildId, Candidate, Dropped, Lab};
use crate::Result;

/// A shorter run is mostly the start of a process.
const SHORTEST_RUN: Duration = Duration::from_millis(10);
/// The fewest runs in which one candidate can be screened and confirmed.
const FEWEST_RUNS: u32 = 40;
const MOST_ROUNDS_AN_ORDER: usize = 5;
/// Added to a link order, it gives that of the control.
const CONTROL_ORDERS: u32 = 1 << 30;

pub struct Builds<'a> {
    cargo: &'a Cargo<'a>,
    scratch: &'a Scratch,
    progress: &'a Progress,
    program: Program,
    kept: BTreeMap<BuildId, Kept>,
    /// The warnings of the plain build.
    warnings: BTreeSet<String>,
    /// What the plain build prints, for as long as that is always the same.
    output: Option<u64>,
    /// How many rounds a link order gets.
    rounds: usize,
    pace: f64,
}

impl<'a> Builds<'a> {
    /// Builds the untouched program, starts the budget's clock, and sees that it can be timed.
    pub fn begin(
        args: &Args,
        cargo: &'a Cargo,
        scratch: &'a Scratch,
        progress: &'a Progress,
        input: Input,
    ) -> Result<Self> {
        progress.step("building the untouched program");
        let record = scratch.temporary("link");
        let (built, warnings) = match cargo.build(&Link::rustc_flags(&record), None)? {
            Build::Done { program, warnings } => (program, warnings),
            Build::Failed { shown, .. } => {
                return Err(
                    format!("the program does not build; mend that first:\n{shown}").into(),
                );
            }
            Build::OutOfTime => return Err("the build did not end".into()),
        };
        progress.start_clock();
        progress.step("running the untouched program");
        let start = Instant::now();
        let plain = Kept::new(&built, &record, &scratch.temporary("plain"))?;
        let link_time = start.elapsed().as_secs_f64();
        let mut program = Program::new(args, input)?;
        let output = first_runs(&mut program, &plain, args)?;
        // More rounds are worth their time while the linking takes longer than they do.
        let run_time = program.usual_time.as_secs_f64();
        let rounds = ((2.0 * link_time / run_time).round() as usize).clamp(1, MOST_ROUNDS_AN_ORDER);
        let pace = link_time + rounds as f64 * run_time;
        let kept = BTreeMap::from([(BuildId::Plain, plain)]);
        Ok(Self {
            cargo,
            scratch,
            progress,
            program,
            kept,
            warnings,
            output,
            rounds,
            pace,
        })
    }

    pub fn program(&self) -> &Program {
        &self.program
    }

    pub fn with_editor<'b>(&'b mut self, editor: &'b Editor) -> impl Lab + use<'a, 'b> {
        Editing {
            builds: self,
            editor,
        }
    }

    /// What the figures cannot vouch for.
    pub fn notes(&self) -> impl Iterator<Item = String> {
        let one_order = "the linker cannot vary the order of functions, as lld and mold can; \
                         a gain may be the luck of one order";
        let unchecked = "the program prints something else on each run, so the candidates' output was not checked";
        let notes = [
            self.kept
                .values()
                .any(|kept| kept.link.is_none())
                .then_some(one_order),
            self.output.is_none().then_some(unchecked),
        ];
        notes.into_iter().flatten().map(String::from)
    }

    /// Runs a build once. A fault of the plain build ends the whole run.
    fn cost(&mut self, build: BuildId, program: &Path) -> Result<Result<f64, Dropped>> {
        let limit = self.program.usual_time * 10 + Duration::from_secs(2);
        let measured = self.program.measure(program, limit);
        let is_plain = !matches!(build, BuildId::Changed(_));
        Ok(match measured {
            Err(fault) if is_plain || bcst_timing::is_interrupted() => {
                return Err(format!("on a later run, the untouched program {fault}").into());
            }
            Err(fault) => Err(Dropped::Fails(fault.to_string().lines().take(1).collect())),
            Ok(Measured { cost, output, .. })
                if self.output.is_none_or(|usual| usual == output) =>
            {
                Ok(cost)
            }
            Ok(_) if !is_plain => Err(Dropped::OtherOutput),
            Ok(Measured { cost, .. }) => {
                self.output = None;
                Ok(cost)
            }
        })
    }
}

/// Runs the plain build a few times, and notes its time. Gives its output, if that is steady.
fn first_runs(program: &mut Program, plain: &Kept, args: &Args) -> Result<Option<u64>> {
    let too_slow = || {
        let (budget, longest) = (args.budget, args.budget / FEWEST_RUNS);
        format!(
            "the program runs for over {longest:.1?}, and {FEWEST_RUNS} runs must fit in the budget \
             of {budget:?}; give it a smaller input, or raise --budget"
        )
    };
    let mut runs = Vec::new();
    for order in [CONTROL_ORDERS - 1, CONTROL_ORDERS - 2, CONTROL_ORDERS - 3] {
        // The first run may be slowed by cold caches.
        let run = program.measure(&plain.in_order(order)?, args.budget * 4 / FEWEST_RUNS);
        runs.push(run.map_err(|fault| match fault {
            Fault::TooSlow => too_slow(),
            Fault::Other(fault) => {
                format!("the untouched program {fault}\nIts arguments go after `--`.")
            }
        })?);
        plain.discard(order);
    }
    runs.sort_by_key(|run| run.time);
    program.usual_time = runs[1].time;
    if runs[0].time > args.budget / FEWEST_RUNS {
        return Err(too_slow().into());
    }
    if program.usual_time < SHORTEST_RUN && !args.score {
        return Err(format!(
            "the program ends after {:.1?}, which is too short to time; give it work for a tenth \
             of a second or more, or let it time itself and use --score",
            program.usual_time
        )
        .into());
    }
    Ok(Some(runs[0].output).filter(|output| runs.iter().all(|run| run.output == *output)))
}

struct Editing<'a, 'b> {
    builds: &'b mut Builds<'a>,
    editor: &'b Editor<'b>,
}

impl Lab for Editing<'_, '_> {
    fn left(&self) -> f64 {
        self.builds.progress.left().as_secs_f64()
    }

    fn pace(&self) -> f64 {
        self.builds.pace
    }

    fn build(&mut self, choice: &[Candidate], limit: f64) -> Result<Result<BuildId, Dropped>> {
        let Builds {
            cargo,
            scratch,
            kept,
            warnings: usual,
            ..
        } = self.builds;
        scratch.set(&self.editor.for_build(choice)?.texts())?;
        let (record, limit) = (
            scratch.temporary("link"),
            Duration::from_secs_f64(limit.max(0.0)),
        );
        let (built, warnings) = match cargo.build(&Link::rustc_flags(&record), Some(limit))? {
            Build::Done { program, warnings } => (program, warnings),
            Build::Failed { errors, .. } => {
                return Ok(Err(Dropped::DoesNotBuild(errors[0].message.clone())));
            }
            Build::OutOfTime => return Ok(Err(Dropped::OutOfTime)),
        };
        if let Some(warning) = warnings.difference(usual).next() {
            return Ok(Err(Dropped::Warns(warning.clone())));
        }
        let code = code_hash(&fs::read(&built)?);
        if let Some((twin, _)) = kept.iter().find(|(_, kept)| kept.code == code) {
            return Ok(Err(Dropped::SameCodeAs(*twin)));
        }
        // The name is as long as `plain`, since a program's path is on its stack.
        let (id, folder) = (BuildId::Changed(kept.len()), format!("{:05}", kept.len()));
        kept.insert(id, Kept::new(&built, &record, &scratch.temporary(&folder))?);
        Ok(Ok(id))
    }

    fn time(
        &mut self,
        order: u32,
        ids: &[BuildId],
        timings: &mut Timings<BuildId>,
    ) -> Result<Vec<(BuildId, Dropped)>> {
        let (builds, start) = (&mut *self.builds, Instant::now());
        let source = |id| match id {
            BuildId::Control => (BuildId::Plain, order + CONTROL_ORDERS),
            _ => (id, order),
        };
        let mut programs = BTreeMap::new();
        for &id in ids {
            let (kept, order) = source(id);
            programs.insert(id, builds.kept[&kept].in_order(order)?);
        }
        let mut dropped = BTreeMap::new();
        for _ in 0..builds.rounds {
            let running =
                Vec::from_iter(ids.iter().copied().filter(|id| !dropped.contains_key(id)));
            timings.round(order, &running, |id| -> Result<f64> {
                // A round leaves out a cost that is not a number.
                Ok(builds.cost(id, &programs[&id])?.unwrap_or_else(|why| {
                    dropped.insert(id, why);
                    f64::NAN
                }))
            })?;
        }
        for (kept, order) in ids.iter().copied().map(source) {
            builds.kept[&kept].discard(order);
        }
        if dropped.is_empty() {
            builds.pace += (start.elapsed().as_secs_f64() / ids.len() as f64 - builds.pace) / 4.0;
        }
        Ok(dropped.into_iter().collect())
    }

    fn announce(&self, step: &str, choice: &[Candidate]) {
        let place = |candidate: &Candidate| self.editor.sources.place(candidate.site);
        self.builds.progress.step(&match choice {
            [] => step.into(),
            [only] => format!("{step} {} with {}", place(only), only.options),
            _ => format!(
                "{step} {}",
                Vec::from_iter(choice.iter().map(place)).join(", ")
            ),
        });
    }
}
