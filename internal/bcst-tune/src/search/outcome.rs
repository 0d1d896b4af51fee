//! What the search found.

use std::collections::BTreeMap;

use bcst_timing::Speed;

use super::lab::{Build, Dropped};
use crate::candidates::{CandidateId, Set};
use crate::program::WorkloadId;

pub type Speeds = BTreeMap<WorkloadId, Speed>;

/// A smaller gain is not worth a change to the source.
pub const MIN_GAIN: f64 = 1.01;

pub struct Found {
    pub verdict: Verdict,
    pub trials: Vec<Trial>,
    /// The names of the groups that were not tried.
    pub untried: Vec<String>,
    /// The candidates that were removed, and why: an error, a warning, or a workload that became slower.
    pub refused: BTreeMap<CandidateId, Dropped>,
    /// The set that did best in the trials, if any seemed to gain.
    pub chosen: Option<Alternative>,
    /// The edits of `chosen`, the most valuable first. Each has its own speedup, if a trial measured
    /// the set without just that edit.
    pub ranked: Vec<(CandidateId, Option<f64>)>,
    pub confirmation: Option<Confirmation>,
    /// Faster sets that were not chosen: `longer` because of its patch length, and `larger` because of
    /// its binary size.
    pub longer: Option<Alternative>,
    pub larger: Option<Alternative>,
    /// A call of `dispatch!` that is only recommended, and its speedup on top of the patch.
    pub advice: Option<(CandidateId, Speed)>,
    /// The speed of fat LTO with one codegen unit on top of the patch, if that gains.
    pub lto: Option<Speed>,
    /// Whether the search stopped before it had tried the patch without each of its edits.
    pub is_unshrunk: bool,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Verdict {
    Gain,
    /// Every group was tried, and none gains.
    NoGain,
    /// Why it is undecided, and the budget in seconds that would decide it.
    Undecided(Doubt, f64),
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Doubt {
    OutOfTime,
    /// The timings are too noisy to rule out a gain.
    Noise,
}

/// A set, with its speedup in the trials. The best of many noisy timings is biased upward, so this is
/// not a confirmed figure.
pub struct Alternative {
    pub set: Set,
    pub build: Build,
    pub speed: f64,
}

/// One step of the search.
pub struct Trial {
    pub name: String,
    /// The candidates that the step added.
    pub added: Set,
    /// The size of its binary, as a multiple of the baseline's.
    pub size: Option<f64>,
    /// The speed of the set after this step, against the baseline.
    pub outcome: Result<Speed, Dropped>,
    pub is_taken: bool,
}

/// Speedups over the baseline, measured in link orders that the search did not use.
pub struct Confirmation {
    /// The geometric mean over all workloads.
    pub speed: Speed,
    pub control: Speed,
    pub workloads: Speeds,
}

impl Confirmation {
    pub fn is_gain(&self) -> bool {
        self.speed.is_gain() && self.speed.ratio >= MIN_GAIN
    }
}

impl Found {
    /// The chosen set, if the confirmation shows that it gains.
    pub fn kept(&self) -> &Set {
        static NOTHING: Set = Set::new();
        match (&self.chosen, self.verdict) {
            (Some(chosen), Verdict::Gain) => &chosen.set,
            _ => &NOTHING,
        }
    }
}
