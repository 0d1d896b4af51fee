//! A simulated [`Lab`], in which the true speed of each set on each workload is known.

use std::collections::BTreeMap;

use anyhow::Result;

use super::{Build, BuildId, Dropped, Found, Job, Lab, Pacing, Refusal, Round, Sample, search};
use crate::candidates::{CandidateId, Candidates, Set};
use crate::program::{Mix, WorkloadId};

const BINARY_SIZE: u64 = 1_000_000;

/// The speed of a set, given as the numbers of its candidates, on the workload with this number.
pub type Speeds = fn(&[usize], usize) -> f64;

pub struct World<'a> {
    pub candidates: &'a Candidates,
    pub speeds: Speeds,
    pub workloads: usize,
    /// The candidates that do not build, and those that clippy objects to.
    pub broken: Set,
    pub linted: Set,
    /// The bytes that a candidate really adds, as a multiple of its estimate.
    pub growth: f64,
    pub lto_speed: f64,
    /// Each cost is raised by a random fraction of up to this, once for its link order and once for its
    /// run.
    pub noise: f64,
    pub build_time: f64,
    pub left: f64,
    /// How many builds and link orders were not cached, and so took time.
    pub builds: usize,
    pub timed: usize,
    random: fastrand::Rng,
    built: Vec<(Set, bool)>,
    rounds: BTreeMap<(Vec<BuildId>, Vec<WorkloadId>, usize), Round>,
}

pub fn numbers(set: &Set) -> Vec<usize> {
    set.iter().map(|id| id.0).collect()
}

pub fn set(numbers: &[usize]) -> Set {
    numbers.iter().copied().map(CandidateId).collect()
}

impl<'a> World<'a> {
    /// A small program: builds take two seconds, and there is one workload.
    pub fn new(candidates: &'a Candidates, speeds: Speeds, noise: f64, seed: u64) -> Self {
        Self {
            candidates,
            speeds,
            workloads: 1,
            broken: Set::new(),
            linted: Set::new(),
            growth: 1.0,
            lto_speed: 1.0,
            noise,
            build_time: 2.0,
            left: 0.0,
            builds: 0,
            timed: 0,
            random: fastrand::Rng::with_seed(seed),
            built: Vec::new(),
            rounds: BTreeMap::new(),
        }
    }

    /// Starts the clock. The trials time every twelfth workload.
    pub fn job(&mut self, budget: f64) -> Job {
        self.left = budget;
        let screened = Mix::even(&Vec::from_iter(
            (0..self.workloads).step_by(12).map(WorkloadId),
        ));
        Job {
            workloads: (0..self.workloads)
                .map(|at| format!("benchmark {at}"))
                .collect(),
            size: BINARY_SIZE,
            budget,
            is_open_ended: false,
            may_use_lto: self.lto_speed != 1.0,
            pacing: Pacing::new(self, &screened, None),
            screened,
        }
    }

    /// Searches with what earlier searches in this world have saved.
    pub fn search(&mut self, budget: f64) -> Found {
        let (job, candidates) = (self.job(budget), self.candidates);
        let found = search(self, &job, candidates).unwrap();
        assert!(self.left > -0.07 * budget, "{}", self.left);
        found
    }

    fn make(&mut self, set: &Set, has_lto: bool, limit: f64) -> Result<Build, Refusal> {
        let recipe = (set.clone(), has_lto);
        if !self.built.contains(&recipe) {
            self.left -= self.build_time.min(limit.max(0.0));
            if limit < self.build_time {
                return Err(Dropped::OutOfTime.into());
            }
            self.builds += 1;
            self.built.push(recipe.clone());
        }
        refuse(set & &self.broken)?;
        let members = || set.iter().map(|id| &self.candidates[*id]);
        let growth = members().map(|it| it.growth).sum::<u64>() as f64 * self.growth;
        Ok(Build {
            id: BuildId::Changed(self.built.iter().position(|it| *it == recipe).unwrap() as u64),
            size: 1.0 + growth / BINARY_SIZE as f64,
            build_time: 0.5 + self.random.f64(),
            lines: members().map(|it| it.lines).sum(),
        })
    }

    fn costs(&mut self, id: BuildId, workloads: &[WorkloadId]) -> Vec<f64> {
        let layout = 1.0 + self.noise * self.random.f64();
        let cost = |workload: &WorkloadId| {
            let speed = id.code().map_or(1.0, |at| {
                let (set, has_lto) = &self.built[at as usize];
                (self.speeds)(&numbers(set), workload.0)
                    * if *has_lto { self.lto_speed } else { 1.0 }
            });
            layout * (1.0 + self.noise * self.random.f64()) / speed
        };
        workloads.iter().map(cost).collect()
    }
}

fn refuse(blamed: Set) -> Result<(), Refusal> {
    match blamed.is_empty() {
        true => Ok(()),
        false => Err(Refusal {
            why: Dropped::Warns("no".into()),
            blamed,
        }),
    }
}

impl Lab for World<'_> {
    fn left(&self) -> f64 {
        self.left
    }

    fn build_time(&self) -> f64 {
        self.build_time
    }

    fn check_time(&self) -> f64 {
        self.build_time / 3.0
    }

    fn pace(&self, workloads: &[WorkloadId]) -> f64 {
        0.1 * workloads.len() as f64
    }

    fn is_built(&self, set: &Set) -> bool {
        self.built.contains(&(set.clone(), false))
    }

    fn build(&mut self, set: &Set, limit: f64) -> Result<Result<Build, Refusal>> {
        Ok(self.make(set, false, limit))
    }

    fn build_with_lto(&mut self, set: &Set, limit: f64) -> Result<Result<Build, Refusal>> {
        Ok(self.make(set, true, limit))
    }

    fn check(&mut self, set: &Set, _: f64) -> Result<Result<(), Refusal>> {
        self.left -= self.check_time();
        Ok(refuse(set & &self.linted))
    }

    fn time(
        &mut self,
        builds: &[BuildId],
        workloads: &[WorkloadId],
        sample: Sample,
    ) -> Result<Round> {
        let key = match sample {
            Sample::Nth(nth) => Some((builds.to_vec(), workloads.to_vec(), nth)),
            Sample::Fresh => None,
        };
        if let Some(round) = key.as_ref().and_then(|key| self.rounds.get(key)) {
            return Ok(round.clone());
        }
        self.left -= self.pace(workloads) * builds.len() as f64;
        self.timed += usize::from(key.is_some());
        let round = Round::from_iter(builds.iter().map(|id| Ok(self.costs(*id, workloads))));
        self.rounds.extend(key.map(|key| (key, round.clone())));
        Ok(round)
    }

    fn announce(&self, _: &str) {}
}
