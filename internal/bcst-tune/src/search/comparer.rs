//! Builds sets of candidates and compares their speeds.
//!
//! Timings vary more between link orders than between runs, so each sample uses a new link order.

use std::collections::BTreeMap;

use anyhow::Result;
use bcst_timing::Speed;

use super::job::Job;
use super::lab::{Build, BuildId, Dropped, Lab, Refusal, Round, Sample};
use crate::candidates::{CandidateId, Set};
use crate::program::Mix;

/// After three link orders, a comparison stops early if the new build is this many times slower.
const HOPELESS: f64 = 1.12;
/// If `high / low` of the confidence interval is above this, a comparison may use twice the link orders.
const NOISY: f64 = 1.05;
/// If `high / low` of the confidence interval is below this, the comparison is precise enough to stop.
const EXACT: f64 = 1.008;
/// How often a failed build is retried without the candidates that were blamed for the failure.
const MAX_RETRIES: usize = 3;

pub struct Comparer<'a, L> {
    pub lab: &'a mut L,
    pub job: &'a Job,
    /// The candidates that are banned from all sets, and why.
    pub refused: BTreeMap<CandidateId, Dropped>,
    /// The candidates that have been in a build that was accepted.
    built: Set,
}

/// For each link order, how many times faster one build ran each workload than another did.
#[derive(Default)]
pub struct Ratios(Vec<Vec<f64>>);

impl Ratios {
    /// Adds one link order: the speedup of `round[build]` over `round[0]` on each workload.
    pub fn add(&mut self, round: &Round, build: usize) -> Result<(), Dropped> {
        let (costs, others) = (round[build].clone()?, round[0].clone()?);
        self.0.push(
            others
                .iter()
                .zip(costs)
                .map(|(other, cost)| other / cost)
                .collect(),
        );
        Ok(())
    }

    pub fn orders(&self) -> usize {
        self.0.len()
    }

    /// The overall speedup: the weighted geometric mean over the workloads.
    pub fn overall(&self, mix: &Mix) -> Result<Speed, Dropped> {
        let means = Vec::from_iter(self.0.iter().map(|ratios| mix.mean(ratios)));
        Speed::from_ratios(&means).ok_or(Dropped::OutOfTime)
    }

    /// The speed of each workload.
    pub fn each(&self) -> Vec<Speed> {
        let speed =
            |at| Speed::from_ratios(&Vec::from_iter(self.0.iter().map(|it: &Vec<f64>| it[at])));
        (0..self.0.first().map_or(0, Vec::len))
            .filter_map(speed)
            .collect()
    }
}

impl<'a, L: Lab> Comparer<'a, L> {
    pub fn new(lab: &'a mut L, job: &'a Job) -> Self {
        Self {
            lab,
            job,
            refused: BTreeMap::new(),
            built: Set::new(),
        }
    }

    pub fn allowed(&self, set: &Set) -> Set {
        set.iter()
            .copied()
            .filter(|id| !self.refused.contains_key(id))
            .collect()
    }

    /// Builds `set` without the refused candidates. If the build fails and some candidates are blamed,
    /// it refuses those too and retries. It stops when only `reserve` seconds of the budget are left.
    pub fn build(&mut self, set: &Set, reserve: f64) -> Result<Result<(Set, Build), Dropped>> {
        let mut why = Dropped::SameCode;
        for _ in 0..=MAX_RETRIES {
            let set = self.allowed(set);
            if set.is_empty() {
                break;
            }
            match self.lab.build(&set, self.lab.left() - reserve)? {
                Ok(build) => {
                    self.built.extend(&set);
                    return Ok(Ok((set, build)));
                }
                // A frame's size depends on all edits together, so do not ban an edit that has passed
                // in another set.
                Err(Refusal {
                    why: why @ Dropped::GrowsStack(_),
                    blamed,
                }) if blamed.is_subset(&self.built) => {
                    return Ok(Err(why));
                }
                Err(refusal) if refusal.blamed.is_empty() => return Ok(Err(refusal.why)),
                Err(refusal) => {
                    self.refuse(&refusal);
                    why = refusal.why;
                }
            }
        }
        Ok(Err(why))
    }

    /// Bans the blamed candidates from all later sets.
    pub fn refuse(&mut self, refusal: &Refusal) {
        self.refused
            .extend(refusal.blamed.iter().map(|id| (*id, refusal.why.clone())));
    }

    /// The speedup of `challenger` over `incumbent` on the screened workloads. They are timed until it
    /// is clearly above or below the threshold `bar`, or only `reserve` seconds of the budget are left.
    pub fn compare(
        &mut self,
        challenger: BuildId,
        incumbent: BuildId,
        bar: f64,
        reserve: f64,
    ) -> Result<Result<Speed, Dropped>> {
        if challenger == incumbent {
            return Ok(Err(Dropped::SameCode));
        }
        let (mix, most) = (&self.job.screened, self.job.pacing.orders);
        let mut ratios = Ratios::default();
        while self.lab.left() > 0.0 {
            let sample = Sample::Nth(ratios.orders());
            let round = self
                .lab
                .time(&[incumbent, challenger], &mix.ids(), sample)?;
            let speed = match ratios.add(&round, 1).and_then(|()| ratios.overall(mix)) {
                Ok(speed) => speed,
                Err(why) => return Ok(Err(why)),
            };
            let width = speed.high / speed.low;
            let is_settled = match speed.orders {
                ..3 => false,
                3..Speed::MIN_ORDERS => speed.ratio * HOPELESS < bar.min(1.0),
                orders => {
                    let is_clear = speed.low > bar || speed.high < bar || width < EXACT;
                    let most = if width > NOISY { 2 * most } else { most };
                    is_clear || orders >= most || self.lab.left() < reserve
                }
            };
            if is_settled {
                return Ok(Ok(speed));
            }
        }
        Ok(Err(Dropped::OutOfTime))
    }
}
