//! What the search needs from the world, so that tests can make it up.

use std::fmt;

use bcst_timing::Timings;

use crate::Result;

/// One way of wrapping one site.
#[derive(Clone, Debug, PartialEq)]
pub struct Candidate {
    pub site: usize,
    /// For `#[bcst(…)]`, such as `strategy = "table", values`.
    pub options: String,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum BuildId {
    Plain,
    /// The plain build again, in other link orders.
    Control,
    Changed(usize),
}

/// Why a build is not timed, or no longer.
#[derive(Clone, Debug, PartialEq)]
pub enum Dropped {
    OutOfTime,
    SameCodeAs(BuildId),
    DoesNotBuild(String),
    Warns(String),
    /// What the program did.
    Fails(String),
    OtherOutput,
}

/// Times are in seconds.
pub trait Lab {
    /// What is left of the budget.
    fn left(&self) -> f64;

    /// How long [`Self::time`] takes for each build.
    fn pace(&self) -> f64;

    /// Builds the program with these candidates, unless that takes longer than `limit`.
    fn build(&mut self, choice: &[Candidate], limit: f64) -> Result<Result<BuildId, Dropped>>;

    /// Adds some rounds in this link order to `timings`. Gives the builds that misbehaved.
    fn time(
        &mut self,
        order: u32,
        builds: &[BuildId],
        timings: &mut Timings<BuildId>,
    ) -> Result<Vec<(BuildId, Dropped)>>;

    /// Tells the user what is being done, and to which candidates.
    fn announce(&self, step: &str, choice: &[Candidate]);
}

impl fmt::Display for Dropped {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Self::OutOfTime => write!(f, "not tried, for lack of time"),
            Self::SameCodeAs(BuildId::Plain) => write!(f, "the same code as the untouched build"),
            Self::SameCodeAs(_) => write!(f, "the same code as an earlier candidate"),
            Self::DoesNotBuild(error) => write!(f, "does not build: {error}"),
            Self::Warns(warning) => write!(f, "brings a new warning: {warning}"),
            Self::Fails(fault) => write!(f, "the program {fault}"),
            Self::OtherOutput => write!(f, "the program printed something else"),
        }
    }
}
