//! How long a search will take, which tune says before it starts.

use bcst_timing::Speed;

use super::grow::Queue;
use super::job::Job;
use super::lab::Lab;
use super::ranking::Ranking;
use crate::candidates::Candidates;

/// An upper estimate of the builds and the time that a search needs.
pub struct Estimate {
    pub builds: usize,
    pub seconds: f64,
    /// The seconds in which one set can be built, timed and confirmed.
    pub least_seconds: f64,
}

impl Estimate {
    pub fn new(job: &Job, lab: &impl Lab, candidates: &Candidates) -> Self {
        let growing = Queue::new(&Ranking::new(candidates)).builds_left();
        let shrinking = candidates.all.len().saturating_sub(1).min(8);
        let builds = growing + shrinking;
        let least = job.step_time(lab) + lab.check_time();
        Self {
            builds,
            seconds: job.time_for(lab, builds),
            least_seconds: least + Speed::MIN_ORDERS as f64 * job.confirmation_pace(lab),
        }
    }
}
