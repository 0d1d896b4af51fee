//! Times builds side by side, reusing the timings of earlier runs, and describes the `Job` for the search.

use std::collections::BTreeMap;
use std::path::PathBuf;
use std::thread;
use std::time::{Instant, SystemTime};

use anyhow::{Result, anyhow, bail};
use bcst_timing::Timings;

use super::baseline::Baseline;
use super::builds::{Builds, Recipe};
use super::checks::Checks;
use super::saved_build::SavedBuild;
use crate::args::Args;
use crate::candidates::{Editor, Set};
use crate::cargo::{Cargo, Role};
use crate::program::{Mix, RunError, WorkloadId};
use crate::progress::Progress;
use crate::search::{
    Build, BuildId, Dropped, Found, Job, Lab, Pacing, Refusal, Round, Sample, Verdict,
};
use crate::store::{Store, hash};

const MAX_RUNS_AN_ORDER: usize = 5;
/// Seed offset for each further copy of the baseline, so that no two share a layout.
const CONTROL_ORDERS: u32 = 1 << 30;
/// With more workloads than this, one disturbed run averages out and need not be repeated.
const FEW_WORKLOADS: usize = 8;
/// The factor by which repeating disturbed runs is assumed to lengthen a timing, until that is measured.
const REPEATS: f64 = 1.15;

pub struct CargoLab<'a> {
    cargo: &'a Cargo<'a>,
    progress: &'a Progress,
    store: &'a Store,
    baseline: Baseline,
    checks: Checks,
    builds: Builds<'a>,
    /// For each list of workloads: its recent costs, and the seconds per build that each link order took.
    history: BTreeMap<Vec<WorkloadId>, (Timings<BuildId>, Vec<f64>)>,
    /// How many link orders this run has timed, and how many it found saved.
    timed: u32,
    pub reused: usize,
}

impl<'a> CargoLab<'a> {
    pub fn new(
        cargo: &'a Cargo,
        editor: &'a Editor,
        progress: &'a Progress,
        store: &'a Store,
        baseline: Baseline,
        checks: Checks,
    ) -> Self {
        Self {
            cargo,
            progress,
            store,
            baseline,
            checks,
            builds: Builds::new(cargo, editor, store),
            history: BTreeMap::new(),
            timed: 0,
            reused: 0,
        }
    }

    /// The job of searching on the `screened` workloads.
    pub fn job(&self, args: &Args, screened: Mix) -> Result<Job> {
        let given = args.budget.map(|budget| budget.as_secs_f64());
        let workloads = self.baseline.program.workloads.iter();
        Ok(Job {
            workloads: workloads.map(|it| it.name.clone()).collect(),
            size: self.baseline.kept.size,
            budget: self.progress.budget.as_secs_f64(),
            is_open_ended: given.is_none(),
            may_use_lto: matches!(self.cargo.project.role, Role::Bin),
            pacing: self
                .store
                .remember("pacing", || Ok(Pacing::new(self, &screened, given)))?,
            screened,
        })
    }

    /// Whether the linker can vary the order of functions.
    pub fn has_link_orders(&self) -> bool {
        self.baseline.kept.has_link_orders()
    }

    /// How many builds of candidates this run has made.
    pub fn builds_made(&self) -> usize {
        self.builds.count
    }

    /// The report's caveats about the measurements.
    pub fn notes(&self) -> Vec<String> {
        let one_order = "the linker cannot vary the order of functions, as lld and mold can; \
                         a gain may be the luck of one order";
        let unchecked = "the program prints something else on each run, so the candidates' output was not checked";
        let own = [
            (!self.has_link_orders()).then_some(one_order),
            self.baseline
                .program
                .has_varying_output()
                .then_some(unchecked),
        ];
        let own = own.into_iter().flatten().map(String::from);
        own.chain(self.baseline.notes.clone())
            .chain(self.checks.note())
            .collect()
    }

    /// Deletes the builds that a further run is unlikely to time again.
    pub fn tidy(&self, found: &Found) {
        if !matches!(found.verdict, Verdict::Undecided(..)) {
            let sets = [&found.chosen, &found.longer].into_iter().flatten();
            self.store
                .keep_builds(&Vec::from_iter(sets.filter_map(|it| it.build.id.code())));
        }
    }

    /// The saved build for `id`, and its link order. A control is the baseline with an offset order.
    fn source(&self, id: BuildId, order: u32) -> (&SavedBuild, u32) {
        match id {
            BuildId::Baseline => (&self.baseline.kept, order),
            BuildId::Control(copy) => (&self.baseline.kept, order + CONTROL_ORDERS * copy),
            BuildId::Changed(code) => (self.builds.get(code), order),
        }
    }

    /// How many runs to make in each link order: about as many as take the time of one link.
    fn runs(&self, workloads: &[WorkloadId]) -> usize {
        let run = self.baseline.program.time_of(workloads);
        (self.baseline.link_time.div_duration_f64(run).round() as usize).clamp(1, MAX_RUNS_AN_ORDER)
    }

    /// The files of each build in this link order.
    fn link(&self, ids: &[BuildId], order: u32) -> Result<BTreeMap<BuildId, Vec<PathBuf>>> {
        // Nothing is timed meanwhile, so the links may share the processors.
        thread::scope(|scope| {
            let sources = ids.iter().map(|id| (*id, self.source(*id, order)));
            let links = Vec::from_iter(
                sources.map(|(id, (kept, order))| (id, scope.spawn(move || kept.in_order(order)))),
            );
            let files = links.into_iter();
            files
                .map(|(id, link)| Ok((id, link.join().map_err(|_| anyhow!("linking failed"))??)))
                .collect()
        })
    }

    /// Runs the installed build. If the baseline fails, tune stops with an error.
    fn costs(
        &mut self,
        id: BuildId,
        workloads: &[WorkloadId],
    ) -> Result<Result<Vec<f64>, Dropped>> {
        let is_baseline = id.code().is_none();
        match self.baseline.program.costs(workloads, is_baseline) {
            Err(error) if is_baseline || bcst_timing::is_interrupted() => {
                bail!("on a later run, the untouched program {error}")
            }
            Err(RunError::OtherOutput) => Ok(Err(Dropped::OtherOutput)),
            Err(error) => Ok(Err(Dropped::Fails(
                error.to_string().lines().take(1).collect(),
            ))),
            Ok(costs) => Ok(Ok(costs)),
        }
    }

    fn time_order(
        &mut self,
        ids: &[BuildId],
        workloads: &[WorkloadId],
        order: u32,
    ) -> Result<Round> {
        let start = Instant::now();
        let files = self.link(ids, order)?;
        self.timed += 1;
        let known = self.history.remove(workloads);
        let (mut timings, mut paces) = known.unwrap_or((Timings::new(order.into()), Vec::new()));
        let (mix, mut dropped) = (Mix::even(workloads), BTreeMap::new());
        let mut runs = BTreeMap::<BuildId, Vec<Vec<f64>>>::new();
        for _ in 0..self.runs(workloads) {
            let (number, mut least) = (self.timed, BTreeMap::<BuildId, Vec<f64>>::new());
            let running =
                Vec::from_iter(ids.iter().copied().filter(|id| !dropped.contains_key(id)));
            let run = |id| -> Result<f64> {
                self.source(id, order).0.install(&files[&id])?;
                let costs = match self.costs(id, workloads)? {
                    Ok(costs) => costs,
                    Err(why) => {
                        dropped.insert(id, why);
                        // `Timings` ignores a cost of NaN.
                        return Ok(f64::NAN);
                    }
                };
                let least = least.entry(id).or_insert(costs.clone());
                least
                    .iter_mut()
                    .zip(&costs)
                    .for_each(|(least, cost)| *least = least.min(*cost));
                Ok(mix.mean(&costs))
            };
            match workloads.len() > FEW_WORKLOADS {
                true => timings.round(number, &running, run)?,
                false => timings.steady_round(number, &running, run)?,
            }
            least
                .into_iter()
                .for_each(|(id, costs)| runs.entry(id).or_default().push(costs));
        }
        for (kept, order) in ids.iter().map(|id| self.source(*id, order)) {
            kept.discard(order);
        }
        paces.extend(
            dropped
                .is_empty()
                .then(|| start.elapsed().as_secs_f64() / ids.len() as f64),
        );
        self.history.insert(workloads.into(), (timings, paces));
        let costs = |id| {
            dropped
                .remove(id)
                .map_or_else(|| Ok(medians(&runs[id])), Err)
        };
        Ok(ids.iter().map(costs).collect())
    }
}

/// For each workload, the median of its costs in these runs.
fn medians(runs: &[Vec<f64>]) -> Vec<f64> {
    let median = |at| {
        let mut costs = Vec::from_iter(runs.iter().map(|run: &Vec<f64>| run[at]));
        costs.sort_by(f64::total_cmp);
        costs[(costs.len() - 1) / 2]
    };
    (0..runs[0].len()).map(median).collect()
}

impl Lab for CargoLab<'_> {
    fn left(&self) -> f64 {
        self.progress.balance()
    }

    fn build_time(&self) -> f64 {
        self.builds.usual_time(&self.baseline)
    }

    fn check_time(&self) -> f64 {
        self.checks.time.as_secs_f64()
    }

    fn pace(&self, workloads: &[WorkloadId]) -> f64 {
        let running =
            self.baseline.program.time_of(workloads).as_secs_f64() * self.runs(workloads) as f64;
        let expected = self.baseline.link_time.as_secs_f64() + running * REPEATS;
        let paces = self
            .history
            .get(workloads)
            .map_or(&[][..], |(_, paces)| paces);
        // Average the recent paces with the estimate, weighted as three orders, so that one slow order
        // changes little.
        let recent = &paces[paces.len().saturating_sub(24)..];
        (3.0 * expected + recent.iter().sum::<f64>()) / (3 + recent.len()) as f64
    }

    fn is_built(&self, set: &Set) -> bool {
        self.builds.is_saved(&Recipe {
            set: set.clone(),
            has_lto: false,
        })
    }

    fn build(&mut self, set: &Set, limit: f64) -> Result<Result<Build, Refusal>> {
        self.builds.build(
            Recipe {
                set: set.clone(),
                has_lto: false,
            },
            &self.baseline,
            limit,
        )
    }

    fn build_with_lto(&mut self, set: &Set, limit: f64) -> Result<Result<Build, Refusal>> {
        self.builds.build(
            Recipe {
                set: set.clone(),
                has_lto: true,
            },
            &self.baseline,
            limit,
        )
    }

    fn check(&mut self, set: &Set, limit: f64) -> Result<Result<(), Refusal>> {
        match self.builds.change(set)? {
            Ok(change) => self.cargo.scratch.set(&change.texts())?,
            Err(refusal) => return Ok(Err(refusal)),
        }
        Ok(
            match self
                .checks
                .new_diagnostics(self.cargo, self.progress, limit - self.left())?
            {
                Some(new) => self.builds.judge(set, new),
                None => Err(Dropped::OutOfTime.into()),
            },
        )
    }

    fn time(&mut self, ids: &[BuildId], workloads: &[WorkloadId], sample: Sample) -> Result<Round> {
        let key = match sample {
            Sample::Nth(nth) => hash((ids, workloads, nth)),
            Sample::Fresh => hash((SystemTime::now(), self.timed)),
        };
        let name = matches!(sample, Sample::Nth(_)).then(|| format!("round-{key:016x}"));
        if let Some(round) = name.as_ref().and_then(|name| self.store.get(name)) {
            self.reused += 1;
            return Ok(round);
        }
        for code in ids.iter().filter_map(|id| id.code()) {
            if let Err(why) = self.builds.prepare(code, &self.baseline, self.left())? {
                return Ok(vec![Err(why); ids.len()]);
            }
        }
        let round = self.time_order(ids, workloads, key as u32 % CONTROL_ORDERS)?;
        name.map(|name| self.store.put(&name, &round)).transpose()?;
        Ok(round)
    }

    fn announce(&self, step: &str) {
        self.progress.step(step);
    }
}
