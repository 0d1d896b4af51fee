//! What the search times, and how it divides the time budget.

use bcst_timing::Speed;
use serde::{Deserialize, Serialize};

use super::lab::Lab;
use crate::program::{Mix, WorkloadId};

/// A comparison may take as long as a build does, or this many seconds if that is more.
const COMPARISON_TIME: f64 = 5.0;
/// If a build takes more seconds than this, or more than this share of `--budget`, the search skips its
/// least promising trials.
const SLOW_BUILD: (f64, f64) = (10.0, 0.025);
/// The most link orders and the most seconds for confirming a clear gain, and a slight one.
const CLEAR_CONFIRMATION: (usize, f64) = (24, 90.0);
const SLIGHT_CONFIRMATION: (usize, f64) = (100, 240.0);
/// The share of the budget for the confirmation, unless its minimum of link orders takes longer.
const CONFIRMATION_SHARE: f64 = 0.14;
/// The share of the budget held back for a retry, in case the check or the confirmation rejects an edit.
const SLACK_SHARE: f64 = 0.08;
/// The share by which the budget may be exceeded, to finish the check and a minimal confirmation.
const OVERTIME_SHARE: f64 = 0.07;

pub struct Job {
    /// The name of each workload.
    pub workloads: Vec<String>,
    /// The screened workloads: those on which trials are timed. The confirmation times all workloads.
    pub screened: Mix,
    /// The bytes of the untouched binary.
    pub size: u64,
    /// In seconds.
    pub budget: f64,
    /// Whether no `--budget` was given.
    pub is_open_ended: bool,
    /// Whether to try LTO as advice. That is only for a binary, whose author controls the Cargo profile.
    pub may_use_lto: bool,
    pub pacing: Pacing,
}

/// The settings that depend on measured build and run times. They are chosen once and saved, so that a
/// resumed run takes the same steps.
#[derive(Clone, Copy, Deserialize, Serialize)]
pub struct Pacing {
    /// The link orders after which a comparison ends even if its result is unclear.
    pub orders: usize,
    pub has_slow_builds: bool,
}

impl Pacing {
    /// `budget` is `--budget` in seconds, if it was given.
    pub fn new(lab: &impl Lab, screened: &Mix, budget: Option<f64>) -> Self {
        let time = lab
            .build_time()
            .max(COMPARISON_TIME)
            .max(budget.unwrap_or(0.0) / 100.0);
        let affordable = time / (2.0 * lab.pace(&screened.ids()));
        let mut steps = [48, 24, 16, 12].into_iter();
        Self {
            orders: steps
                .find(|orders| *orders as f64 <= affordable)
                .unwrap_or(8),
            has_slow_builds: lab.build_time()
                > SLOW_BUILD.0.min(budget.unwrap_or(f64::MAX) * SLOW_BUILD.1),
        }
    }
}

impl Job {
    pub fn all(&self) -> Vec<WorkloadId> {
        (0..self.workloads.len()).map(WorkloadId).collect()
    }

    /// The seconds for `builds` trials, and for the check and the confirmation after them.
    pub(super) fn time_for(&self, lab: &impl Lab, builds: usize) -> f64 {
        let timing = 2.0 * self.pacing.orders.min(16) as f64 * lab.pace(&self.screened.ids());
        builds as f64 * (lab.build_time() + timing) + self.reserve(lab, true)
    }

    /// The seconds for the shortest trial.
    pub(super) fn step_time(&self, lab: &impl Lab) -> f64 {
        lab.build_time() + 2.0 * Speed::MIN_ORDERS as f64 * lab.pace(&self.screened.ids())
    }

    /// The seconds to keep for the check, the confirmation and a retry. `is_clear` says that the gain
    /// is large, and so needs fewer link orders.
    pub(super) fn reserve(&self, lab: &impl Lab, is_clear: bool) -> f64 {
        let orders = self.confirmation_orders(lab, is_clear);
        // The check may not have run in all its configurations yet, so its time is a rough guess.
        let finish = 1.5 * lab.check_time() + orders as f64 * self.confirmation_pace(lab);
        finish + (finish + self.step_time(lab)).min(self.budget * SLACK_SHARE)
    }

    pub(super) fn confirmation_orders(&self, lab: &impl Lab, is_clear: bool) -> usize {
        let (most, time) = if is_clear {
            CLEAR_CONFIRMATION
        } else {
            SLIGHT_CONFIRMATION
        };
        let pace = self.confirmation_pace(lab);
        // With six orders, a single disturbed run hides any gain. With eight it does not.
        let fewest = if 8.0 * pace < self.budget / 3.0 {
            8
        } else {
            Speed::MIN_ORDERS
        };
        ((time.min(self.budget * CONFIRMATION_SHARE) / pace) as usize).clamp(fewest, most)
    }

    /// The seconds for one link order of the baseline, the control and the patch.
    pub(super) fn confirmation_pace(&self, lab: &impl Lab) -> f64 {
        3.0 * lab.pace(&self.all())
    }

    pub(super) fn overtime(&self) -> f64 {
        self.budget * OVERTIME_SHARE
    }
}
