//! What the search found.

use bcst_timing::Speed;

use super::lab::{Candidate, Dropped};

/// A smaller gain is not worth a change to the source.
pub const LEAST_GAIN: f64 = 1.01;

pub struct Found {
    pub trials: Vec<Trial>,
    /// The set that did best in the trials. It is empty if none seemed to gain.
    pub chosen: Vec<Candidate>,
    pub confirmation: Option<Result<Confirmation, Dropped>>,
}

pub struct Trial {
    pub candidate: Candidate,
    /// Its speed on its own. The best of many such figures flatters, so none is a claim.
    pub outcome: Result<Speed, Dropped>,
}

/// Speeds against the untouched build, in link orders that had no part in the choice.
pub struct Confirmation {
    pub speed: Speed,
    pub control: Speed,
}

impl Found {
    pub fn confirmed(&self) -> Option<&Confirmation> {
        self.confirmation.as_ref()?.as_ref().ok()
    }

    /// The chosen set, if the confirmation shows that it gains.
    pub fn kept(&self) -> &[Candidate] {
        match self.confirmed() {
            Some(Confirmation { speed, .. }) if speed.is_gain() && speed.ratio >= LEAST_GAIN => {
                &self.chosen
            }
            _ => &[],
        }
    }
}
