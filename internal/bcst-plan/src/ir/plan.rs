//! A plan: how the generated code gets from a query to its arm.

use super::checked::Checked;
use super::step::{HotTest, Step};
use crate::model::{ArmId, Strategy};

/// What the driver makes of a table.
pub struct Compiled {
    pub table: Checked,
    pub plan: Plan,
    pub choice: Choice,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Plan {
    pub pick: Pick,
    pub result_table: ResultTable,
    /// The arms that are marked as rarely taken, in ascending order.
    pub cold: Vec<ArmId>,
}

/// Whether a lookup table stores the results, in place of a `match` on the class.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ResultTable {
    None,
    /// The table has a result for each class.
    ByClass,
    /// The table has a result for each key, and replaces the flat table of classes at the plan's
    /// root.
    ByKey,
}

impl Plan {
    /// Whether the user's `match` is left just as it was.
    pub fn changes_nothing(&self) -> bool {
        self.pick == Pick::Match(Vec::new()) && self.cold.is_empty()
    }

    pub fn is_cold(&self, arm: ArmId) -> bool {
        self.cold.binary_search(&arm).is_ok()
    }
}

/// How the generated code selects the arm.
#[derive(Clone, Debug, PartialEq)]
pub enum Pick {
    /// The user's `match` does, as it was written, after a test for each of these hot arms.
    Match(Vec<HotTest<ArmId>>),
    /// These steps find the query's class, and a `match` on the class goes to the arm.
    Class(Step),
}

/// Why the planner chose its plan, for `bcst explain`.
pub struct Choice {
    /// The name of the plan's shape.
    pub shape: Strategy,
    /// The shapes that were weighed against each other, cheapest first.
    pub estimates: Vec<Estimate>,
    pub proof: Option<Proof>,
}

#[derive(Clone, Copy)]
pub struct Estimate {
    pub shape: Strategy,
    pub cycles: f64,
    pub table_bytes: usize,
    /// Whether this shape was chosen over cheaper-looking ones, because they would be slower on a
    /// CPU with fast indirect jumps.
    pub is_hedge: bool,
}

/// What the solver knows of a tree that it built for the table's own weights.
pub struct Proof {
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
