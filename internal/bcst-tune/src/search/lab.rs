//! The `Lab` trait, through which the search builds and times programs, so that tests can simulate both.

use std::fmt;

use anyhow::Result;
use serde::{Deserialize, Serialize};

use crate::candidates::Set;
use crate::program::WorkloadId;

/// Identifies a build. Two sets with the same machine code have the same id.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Deserialize, Serialize)]
pub enum BuildId {
    Baseline,
    /// Copy 1 or 2 of the baseline, in link orders of its own. Timing it against the baseline shows the
    /// noise.
    Control(u32),
    /// An edited program, with the hash of its machine code.
    Changed(u64),
}

#[derive(Clone, Copy, Debug, Deserialize, Serialize)]
pub struct Build {
    pub id: BuildId,
    /// The size of its binary, and the time to build it, as multiples of the baseline's.
    pub size: f64,
    pub build_time: f64,
    /// The lines that its patch adds.
    pub lines: usize,
}

/// Why a set was dropped from the search.
#[derive(Clone, Debug, PartialEq, Deserialize, Serialize)]
pub enum Dropped {
    OutOfTime,
    /// Its build was stopped after this many seconds, far more than others took.
    SlowBuild(f64),
    SameCode,
    Overlaps,
    DoesNotBuild(String),
    Warns(String),
    /// Which stack frame grows too far, and by how much.
    GrowsStack(String),
    /// The program failed or hung. The text completes "the program …".
    Fails(String),
    OtherOutput,
    /// The name of a workload that became over 3% slower.
    Slows(String),
}

/// Why a set was rejected, and which of its candidates seem to be the cause.
pub struct Refusal {
    pub why: Dropped,
    pub blamed: Set,
}

/// Which link order to time.
#[derive(Clone, Copy)]
pub enum Sample {
    /// The nth link order for these builds and workloads. Its timing may be reused from an earlier run.
    Nth(usize),
    /// A link order that has never been timed.
    Fresh,
}

/// The timings of one link order: for each build, the cost of each workload.
pub type Round = Vec<Result<Vec<f64>, Dropped>>;

/// Builds, checks and times sets of candidates. All times are in seconds.
pub trait Lab {
    /// What is left of the budget. It is negative once that is overrun.
    fn left(&self) -> f64;

    /// How long [`Self::build`] takes.
    fn build_time(&self) -> f64;

    /// How long [`Self::check`] takes.
    fn check_time(&self) -> f64;

    /// How long [`Self::time`] takes for each build.
    fn pace(&self, workloads: &[WorkloadId]) -> f64;

    /// Whether the result of [`Self::build`] for `set` is cached.
    fn is_built(&self, set: &Set) -> bool;

    /// Builds the program with these candidates, unless that takes longer than `limit`.
    fn build(&mut self, set: &Set, limit: f64) -> Result<Result<Build, Refusal>>;

    /// Builds as [`Self::build`] does, with fat LTO and one codegen unit.
    fn build_with_lto(&mut self, set: &Set, limit: f64) -> Result<Result<Build, Refusal>>;

    /// Checks that these candidates bring no new error or warning anywhere in the workspace.
    fn check(&mut self, set: &Set, limit: f64) -> Result<Result<(), Refusal>>;

    /// Runs the builds side by side in one link order.
    fn time(
        &mut self,
        builds: &[BuildId],
        workloads: &[WorkloadId],
        sample: Sample,
    ) -> Result<Round>;

    /// Tells the user what is being done.
    fn announce(&self, step: &str);
}

impl BuildId {
    /// The hash of the machine code, unless it is the baseline's.
    pub fn code(self) -> Option<u64> {
        match self {
            Self::Changed(code) => Some(code),
            Self::Baseline | Self::Control(_) => None,
        }
    }
}

impl Build {
    pub const BASELINE: Self = Self {
        id: BuildId::Baseline,
        size: 1.0,
        build_time: 1.0,
        lines: 0,
    };
}

impl From<Dropped> for Refusal {
    fn from(why: Dropped) -> Self {
        Self {
            why,
            blamed: Set::new(),
        }
    }
}

impl fmt::Display for Dropped {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Self::SlowBuild(seconds) => {
                write!(f, "too slow to build; stopped after {seconds:.0} s")
            }
            Self::OutOfTime => write!(f, "not tried, for lack of time"),
            Self::SameCode => write!(f, "the same code as without it"),
            Self::Overlaps => write!(f, "overlaps another edit"),
            Self::DoesNotBuild(error) => write!(f, "does not build: {error}"),
            Self::Warns(warning) => write!(f, "brings a new warning: {warning}"),
            Self::GrowsStack(how) => f.write_str(how),
            Self::Fails(error) => write!(f, "the program {error}"),
            Self::OtherOutput => write!(f, "the program printed something else"),
            Self::Slows(name) => write!(f, "makes `{name}` over 3% slower"),
        }
    }
}
