//! A plan: how the generated code gets from a query to its arm.

use super::checked::Checked;
use super::step::{HotTest, Step};
use crate::model::Strategy;

/// What the driver makes of a table.
pub(crate) struct Compiled {
    pub table: Checked,
    pub plan: Plan,
    #[cfg_attr(
        not(feature = "cli"),
        allow(dead_code, reason = "only reports read it")
    )]
    pub choice: Choice,
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Plan {
    pub pick: Pick,
}

/// Who picks the arm.
#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Pick {
    /// The user's `match` does, as it was written, after a test for each of these hot arms.
    Match(Vec<HotTest>),
    /// These steps find the query's class, and a `match` on the class goes to the arm.
    Class(Step),
}

/// How the planner came by its plan.
#[cfg_attr(
    not(feature = "cli"),
    allow(dead_code, reason = "only reports read it")
)]
pub(crate) struct Choice {
    /// The name of the plan's shape.
    pub shape: Strategy,
    /// The shapes that were weighed against each other, cheapest first.
    pub estimates: Vec<Estimate>,
    pub proof: Option<Proof>,
}

#[derive(Clone, Copy)]
pub(crate) struct Estimate {
    pub shape: Strategy,
    pub cycles: f64,
    pub table_bytes: usize,
}

/// What the solver knows of a tree that it built for the table's own weights.
#[cfg_attr(
    not(feature = "cli"),
    allow(dead_code, reason = "only reports read it")
)]
pub(crate) struct Proof {
    pub problem: bcst_core::Problem,
    /// No tree costs less. A tree that costs this much is optimal.
    pub lower_bound: u128,
}

impl Choice {
    /// A choice for which nothing was priced or proved.
    pub fn of(shape: Strategy) -> Self {
        Self {
            shape,
            estimates: Vec::new(),
            proof: None,
        }
    }
}
