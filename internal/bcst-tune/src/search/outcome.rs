//! What the search found.

use std::collections::BTreeMap;

use bcst_timing::Speed;

use super::lab::{Build, Dropped};
use super::regressions::Speeds;
use crate::candidates::{CandidateId, Set};

/// A smaller gain is not worth a change to the source.
pub const LEAST_GAIN: f64 = 1.01;

pub struct Found {
    pub verdict: Verdict,
    pub trials: Vec<Trial>,
    /// The names of the groups that were not tried.
    pub untried: Vec<String>,
    /// The candidates that were taken out because rustc or clippy objected or a workload lost, and why.
    pub refused: BTreeMap<CandidateId, Dropped>,
    /// The set that did best in the trials, if any seemed to gain.
    pub chosen: Option<Alternative>,
    /// The edits of that set, beginning with the one that is worth most. Where a trial did without
    /// just that edit, it comes with how many times faster it makes the program.
    pub ranked: Vec<(CandidateId, Option<f64>)>,
    pub confirmation: Option<Confirmation>,
    /// A faster set that was left for its length, and one that was left for the size of its binary.
    pub longer: Option<Alternative>,
    pub larger: Option<Alternative>,
    /// A candidate that may not be handed over, and its speed on top of the patch.
    pub advice: Option<(CandidateId, Speed)>,
    /// The speed of fat LTO with one codegen unit on top of the patch, if that gains.
    pub lto: Option<Speed>,
    /// Whether the trials ended before each edit had been tried for whether it is needed.
    pub is_unshrunk: bool,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Verdict {
    Gain,
    /// Every group was tried, and none gains.
    NoGain,
    /// It holds the budget that would decide it, in seconds.
    Undecided(Doubt, f64),
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Doubt {
    OutOfTime,
    /// The timings disagree too much to rule out a gain.
    Noise,
}

/// A set, with its speed in the trials. The best of many such figures flatters, so none is a claim.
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

/// Speeds against the baseline, in link orders that had no part in the choice.
pub struct Confirmation {
    /// Of the geometric mean of all workloads.
    pub speed: Speed,
    pub control: Speed,
    pub workloads: Speeds,
}

impl Confirmation {
    pub fn is_gain(&self) -> bool {
        self.speed.is_gain() && self.speed.ratio >= LEAST_GAIN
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
