//! Builds the program with candidates in it, and times those builds.

use std::collections::BTreeMap;
use std::thread;
use std::time::{Duration, Instant};

use anyhow::{Result, anyhow, bail};
use bcst_timing::Timings;

use super::baseline::Baseline;
use super::checks::Checks;
use super::kept::Kept;
use crate::candidates::{Editor, Set};
use crate::cargo::{Cargo, Diagnostic};
use crate::program::Measured;
use crate::progress::Progress;
use crate::search::{Build, BuildId, Dropped, Lab, Refusal};

const MOST_ROUNDS_AN_ORDER: usize = 5;
/// Seed offset for each further copy of the baseline, so that no two share a layout.
const CONTROL_ORDERS: u32 = 1 << 30;

pub struct Trials<'a> {
    cargo: &'a Cargo<'a>,
    editor: &'a Editor<'a>,
    progress: &'a Progress,
    baseline: Baseline,
    checks: Checks,
    /// The builds with new machine code. A [`BuildId::Changed`] is a position here.
    kept: Vec<Kept>,
    /// The last build, whose files Cargo expects to find, if that is not the last of `kept`.
    twin: Option<Kept>,
    builds: usize,
    /// The seconds of the first build of a candidate that succeeded.
    first_build: Option<f64>,
    /// How many rounds a link order gets.
    rounds: usize,
    pace: f64,
}

impl<'a> Trials<'a> {
    pub fn new(
        cargo: &'a Cargo,
        editor: &'a Editor,
        progress: &'a Progress,
        baseline: Baseline,
        checks: Checks,
    ) -> Self {
        // More rounds are worth their time while the linking takes longer than they do.
        let (link, run) = (
            baseline.link_time.as_secs_f64(),
            baseline.program.usual_time.as_secs_f64(),
        );
        let rounds = ((link / run).round() as usize).clamp(1, MOST_ROUNDS_AN_ORDER);
        let pace = link + rounds as f64 * run;
        Self {
            cargo,
            editor,
            progress,
            baseline,
            checks,
            kept: Vec::new(),
            twin: None,
            builds: 0,
            first_build: None,
            rounds,
            pace,
        }
    }

    /// What the figures cannot vouch for.
    pub fn notes(&self) -> Vec<String> {
        let one_order = "the linker cannot vary the order of functions, as lld and mold can; \
                         a gain may be the luck of one order";
        let unchecked = "the program prints something else on each run, so the candidates' output was not checked";
        let own = [
            (!self.baseline.kept.has_link_orders()).then_some(one_order),
            self.baseline.output.is_none().then_some(unchecked),
        ];
        let own = own.into_iter().flatten().map(String::from);
        own.chain(self.baseline.notes.clone())
            .chain(self.checks.note())
            .collect()
    }

    /// The build, and the link order to take of it.
    fn source(&self, id: BuildId, order: u32) -> (&Kept, u32) {
        match id {
            BuildId::Baseline => (&self.baseline.kept, order),
            BuildId::Control(copy) => (&self.baseline.kept, order + CONTROL_ORDERS * copy),
            BuildId::Changed(at) => (&self.kept[at], order),
        }
    }

    /// Makes the copy that of `set`.
    fn write(&self, set: &Set) -> Result<Result<(), Refusal>> {
        match self.editor.for_build(set)? {
            Ok(change) => Ok(Ok(self.cargo.scratch.set(&change.texts())?)),
            Err(id) => Ok(Err(Refusal {
                why: Dropped::Overlaps,
                blamed: [id].into(),
            })),
        }
    }

    fn judge(&self, set: &Set, mut new: Vec<Diagnostic>) -> Result<(), Refusal> {
        if new.iter().any(|diagnostic| diagnostic.is_error) {
            new.retain(|diagnostic| diagnostic.is_error);
        }
        let why = match new.first() {
            None => return Ok(()),
            Some(first) if first.is_error => Dropped::DoesNotBuild(first.message.clone()),
            Some(first) => Dropped::Warns(first.message.clone()),
        };
        Err(Refusal {
            why,
            blamed: self.editor.blame(set, &new),
        })
    }

    /// Gives a new build its id, which is an earlier build's if the machine code is.
    fn register(&mut self, mut new: Kept) -> Build {
        let baseline = &self.baseline.kept;
        let same = match new.code == baseline.code {
            true => Some(BuildId::Baseline),
            false => self
                .kept
                .iter()
                .position(|it| it.code == new.code)
                .map(BuildId::Changed),
        };
        let build = Build {
            id: same.unwrap_or(BuildId::Changed(self.kept.len())),
            size: new.size as f64 / baseline.size as f64,
            build_time: new.seconds / baseline.seconds,
        };
        if same.is_some() {
            self.twin = Some(new);
        } else {
            new.keep_objects();
            self.kept.push(new);
        }
        build
    }

    /// Runs the build that is in place. A error of the baseline ends the whole run.
    fn cost(&mut self, id: BuildId) -> Result<Result<f64, Dropped>> {
        let Baseline {
            program,
            output: usual,
            ..
        } = &mut self.baseline;
        let is_baseline = !matches!(id, BuildId::Changed(_));
        Ok(
            match program.measure(program.usual_time * 10 + Duration::from_secs(2)) {
                Err(error) if is_baseline || bcst_timing::is_interrupted() => {
                    bail!("on a later run, the untouched program {error}")
                }
                Err(error) => Err(Dropped::Fails(error.to_string().lines().take(1).collect())),
                Ok(Measured { cost, output, .. }) if usual.is_none_or(|usual| usual == output) => {
                    Ok(cost)
                }
                Ok(_) if !is_baseline => Err(Dropped::OtherOutput),
                Ok(Measured { cost, .. }) => {
                    *usual = None;
                    Ok(cost)
                }
            },
        )
    }
}

/// The seconds after which a build is stopped. Inlining can make one of three seconds take minutes, and
/// so use up the budget. `compiling` is rustc's time for the baseline. That leaves out any build script
/// which each edit runs again, so there is no limit until the `first` candidate has shown the whole time.
fn slowest_build(first: Option<f64>, compiling: f64) -> f64 {
    first.map_or(f64::INFINITY, |first| 3.0 * first.max(compiling) + 10.0)
}

impl Lab for Trials<'_> {
    fn left(&self) -> f64 {
        self.progress.left().as_secs_f64()
    }

    fn pace(&self) -> f64 {
        self.pace
    }

    fn vetting_time(&self) -> f64 {
        self.checks.time.as_secs_f64()
    }

    fn build(&mut self, set: &Set, limit: f64) -> Result<Result<Build, Refusal>> {
        if let Err(refusal) = self.write(set)? {
            return Ok(Err(refusal));
        }
        if let Some(last) = self.twin.as_ref().or(self.kept.last()) {
            last.restore()?;
        }
        let (start, slowest) = (
            Instant::now(),
            slowest_build(self.first_build, self.baseline.kept.seconds),
        );
        let time = Duration::from_secs_f64(limit.clamp(0.0, slowest));
        let Some(built) = self.cargo.build(None, time)? else {
            let why = if limit > slowest {
                Dropped::SlowBuild(slowest)
            } else {
                Dropped::OutOfTime
            };
            return Ok(Err(why.into()));
        };
        let mut new =
            Diagnostic::new_ones(&self.baseline.diagnostics, self.cargo.diagnostics(&built));
        // Lints see an expanded call as the user's own code, which the real macro's is not.
        new.retain(|diagnostic| diagnostic.is_error || !self.editor.candidates.has_advice(set));
        self.builds += 1;
        let folder = self
            .cargo
            .scratch
            .temporary(&format!("build-{}", self.builds));
        if built.succeeded {
            self.first_build
                .get_or_insert(start.elapsed().as_secs_f64());
            self.twin = Some(Kept::new(self.cargo, &built, folder)?);
        }
        if let Err(refusal) = self.judge(set, new) {
            return Ok(Err(refusal));
        }
        let kept = self.twin.take().ok_or(anyhow!(built.failure()))?;
        Ok(Ok(self.register(kept)))
    }

    fn vet(&mut self, set: &Set, limit: f64) -> Result<Result<(), Refusal>> {
        if let Err(refusal) = self.write(set)? {
            return Ok(Err(refusal));
        }
        Ok(
            match self
                .checks
                .news(self.cargo, Duration::from_secs_f64(limit.max(0.0)))?
            {
                Some(new) => self.judge(set, new),
                None => Err(Dropped::OutOfTime.into()),
            },
        )
    }

    fn time(
        &mut self,
        order: u32,
        ids: &[BuildId],
        timings: &mut Timings<BuildId>,
    ) -> Result<Vec<(BuildId, Dropped)>> {
        let start = Instant::now();
        // Nothing is timed meanwhile, so the links may share the processors.
        let files = thread::scope(|scope| {
            let link = |(kept, order): (&'_ Kept, u32)| kept.in_order(order);
            let sources = ids.iter().map(|id| self.source(*id, order));
            let links = Vec::from_iter(sources.map(|source| scope.spawn(move || link(source))));
            let files = links
                .into_iter()
                .map(|it| Ok(it.join().map_err(|_| anyhow!("linking failed"))??));
            ids.iter()
                .copied()
                .zip(files)
                .map(|(id, files): (_, Result<_>)| Ok((id, files?)))
                .collect::<Result<BTreeMap<_, _>>>()
        })?;
        let mut dropped = BTreeMap::new();
        for _ in 0..self.rounds {
            let running =
                Vec::from_iter(ids.iter().copied().filter(|id| !dropped.contains_key(id)));
            timings.steady_round(order, &running, |id| -> Result<f64> {
                self.source(id, order).0.install(&files[&id])?;
                // A round leaves out a cost that is not a number.
                Ok(self.cost(id)?.unwrap_or_else(|why| {
                    dropped.insert(id, why);
                    f64::NAN
                }))
            })?;
        }
        for (kept, order) in ids.iter().map(|id| self.source(*id, order)) {
            kept.discard(order);
        }
        if dropped.is_empty() {
            self.pace += (start.elapsed().as_secs_f64() / ids.len() as f64 - self.pace) / 4.0;
        }
        Ok(dropped.into_iter().collect())
    }

    fn announce(&self, step: &str) {
        self.progress.step(step);
    }
}

#[test]
fn only_a_build_far_slower_than_the_first_is_stopped() {
    assert!(slowest_build(None, 3.0).is_infinite());
    assert!((15.0..30.0).contains(&slowest_build(Some(4.0), 3.0)));
    // A slow build script, and a first candidate that changed only a small crate.
    assert!(slowest_build(Some(60.0), 3.0) > 120.0);
    assert!(slowest_build(Some(1.0), 60.0) > 120.0);
}
