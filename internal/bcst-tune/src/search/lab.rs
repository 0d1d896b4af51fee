//! What the search needs from the world, so that tests can make it up.

use std::fmt;

use anyhow::Result;
use bcst_timing::Timings;

use crate::candidates::Set;

/// Two sets with the same machine code have the same id.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum BuildId {
    Baseline,
    /// The baseline again, in other link orders. The number is 1 or 2.
    Control(u32),
    Changed(usize),
}

#[derive(Clone, Copy, Debug)]
pub struct Build {
    pub id: BuildId,
    /// The size of its binary, and the time to build it, as multiples of the baseline's.
    pub size: f64,
    pub build_time: f64,
}

/// Why a build is not timed, or no longer.
#[derive(Clone, Debug, PartialEq)]
pub enum Dropped {
    OutOfTime,
    /// Its build was stopped after this many seconds, far more than others took.
    SlowBuild(f64),
    SameCode,
    Overlaps,
    DoesNotBuild(String),
    Warns(String),
    /// What the program did.
    Fails(String),
    OtherOutput,
}

/// Why a set will not do, and which of its candidates seem to be the cause.
pub struct Refusal {
    pub why: Dropped,
    pub blamed: Set,
}

/// Times are in seconds.
pub trait Lab {
    /// What is left of the budget.
    fn left(&self) -> f64;

    /// How long [`Self::time`] takes for each build.
    fn pace(&self) -> f64;

    /// How long [`Self::vet`] takes.
    fn vetting_time(&self) -> f64;

    /// Builds the program with these candidates, unless that takes longer than `limit`.
    fn build(&mut self, set: &Set, limit: f64) -> Result<Result<Build, Refusal>>;

    /// Sees that these candidates bring no new error or warning anywhere in the workspace.
    fn vet(&mut self, set: &Set, limit: f64) -> Result<Result<(), Refusal>>;

    /// Adds some rounds in this link order to `timings`. Gives the builds that misbehaved.
    fn time(
        &mut self,
        order: u32,
        builds: &[BuildId],
        timings: &mut Timings<BuildId>,
    ) -> Result<Vec<(BuildId, Dropped)>>;

    /// Tells the user what is being done.
    fn announce(&self, step: &str);
}

impl Build {
    pub const BASELINE: Self = Self {
        id: BuildId::Baseline,
        size: 1.0,
        build_time: 1.0,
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
            Self::Fails(error) => write!(f, "the program {error}"),
            Self::OtherOutput => write!(f, "the program printed something else"),
        }
    }
}
