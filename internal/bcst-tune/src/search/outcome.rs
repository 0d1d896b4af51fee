//! What the search found.

use std::collections::BTreeMap;

use bcst_timing::Speed;

use super::lab::{Build, Dropped};
use crate::candidates::{CandidateId, Set};

/// A smaller gain is not worth a change to the source.
pub const LEAST_GAIN: f64 = 1.01;

pub struct Found {
    pub trials: Vec<Trial>,
    /// The candidates that were taken out because rustc or clippy objected, and why.
    pub refused: BTreeMap<CandidateId, Dropped>,
    /// The set that did best in the trials. It is empty if none seemed to gain.
    pub chosen: Set,
    pub build: Build,
    pub confirmation: Option<Result<Confirmation, Dropped>>,
    /// A candidate that may not be handed over, and its speed on top of the chosen set.
    pub advice: Option<(CandidateId, Speed)>,
    /// Whether the time ran out before each edit had been tried for whether it is needed.
    pub is_unshrunk: bool,
}

/// One step of the search.
pub struct Trial {
    pub name: String,
    /// The candidates that the step added.
    pub added: Set,
    /// The speed of the set after this step, against the baseline. The best of many such figures
    /// flatters, so none is a claim.
    pub outcome: Result<Speed, Dropped>,
    pub is_taken: bool,
}

/// Speeds against the baseline, in link orders that had no part in the choice.
pub struct Confirmation {
    pub speed: Speed,
    pub control: Speed,
}

impl Confirmation {
    pub fn is_gain(&self) -> bool {
        self.speed.is_gain() && self.speed.ratio >= LEAST_GAIN
    }
}

impl Found {
    pub fn confirmed(&self) -> Option<&Confirmation> {
        self.confirmation.as_ref()?.as_ref().ok()
    }

    /// The chosen set, if the confirmation shows that it gains.
    pub fn kept(&self) -> &Set {
        static NOTHING: Set = Set::new();
        match self.confirmed() {
            Some(confirmation) if confirmation.is_gain() => &self.chosen,
            _ => &NOTHING,
        }
    }
}
