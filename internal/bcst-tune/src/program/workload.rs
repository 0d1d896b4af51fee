//! The things that are timed: each benchmark of a suite, or each command line of a program.

use std::time::Duration;

use serde::{Deserialize, Serialize};

/// A position among the program's workloads.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Deserialize, Serialize)]
pub struct WorkloadId(pub usize);

pub struct Workload {
    /// What the report calls it.
    pub name: String,
    /// The position of the command line that runs it.
    pub(super) line: usize,
    /// The harness's name for it, if it is a benchmark.
    pub(super) benchmark: Option<String>,
    /// Its cost in the untouched build. For a benchmark, that is the seconds of one iteration.
    pub(super) cost: f64,
    /// Its share of the time that its command line takes.
    pub(super) time: Duration,
}

/// Some workloads, each with a weight: the number of workloads that it represents.
#[derive(Clone, Debug, PartialEq, Deserialize, Serialize)]
pub struct Mix(pub Vec<(WorkloadId, usize)>);

impl Mix {
    /// Gives each workload the weight 1.
    pub fn even(ids: &[WorkloadId]) -> Self {
        Self(ids.iter().map(|id| (*id, 1)).collect())
    }

    pub fn ids(&self) -> Vec<WorkloadId> {
        self.0.iter().map(|(id, _)| *id).collect()
    }

    /// The weighted geometric mean of one figure for each workload.
    pub fn mean(&self, figures: &[f64]) -> f64 {
        let total: usize = self.0.iter().map(|(_, weight)| weight).sum();
        let factor =
            |((_, weight), figure): (&(_, usize), &f64)| figure.powf(*weight as f64 / total as f64);
        self.0.iter().zip(figures).map(factor).product()
    }
}
