//! Solving a problem with a given effort.

use crate::builder::{Builder, Part};
use crate::exact::Job;
use crate::{Error, Problem, Tree, approximate, bound, greedy, item};

/// The work that [`Effort::Auto`] allows: about half a second in an unoptimised build.
///
/// A unit of work is about two candidate tests priced. It does not depend on the machine. The
/// O(n log n) steps that any tree takes are not counted.
pub const AUTO_BUDGET: u64 = 100_000_000;

/// The budget of [`Effort::Auto`] when the exact solver would take too long. A larger budget barely
/// improves the tree.
const AUTO_BUDGET_WITHOUT_PROOF: u64 = AUTO_BUDGET / 5 * 4;

/// The work beyond which [`Effort::Exact`] refuses: a minute or two.
const EXACT_BUDGET: u64 = 20_000_000_000;

/// How hard to look for the best tree.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Effort {
    /// Optimal if that takes [`AUTO_BUDGET`] at most, and else near-optimal with less work.
    #[default]
    Auto,
    /// Always optimal. A problem that is too large for that is refused at once.
    Exact,
    /// Exact within this much work, and near-optimal beyond it. A budget of 0 gives a greedy tree.
    Budget(u64),
}

/// A tree, and what is known of its cost.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Solution {
    tree: Tree,
    cost: u128,
    lower_bound: u128,
    work: u64,
}

impl Solution {
    /// The tree.
    #[must_use]
    pub fn tree(&self) -> &Tree {
        &self.tree
    }

    /// The sum over the segments of weight times number of tests.
    #[must_use]
    pub fn cost(&self) -> u128 {
        self.cost
    }

    /// Whether it is proved that no tree costs less.
    #[must_use]
    pub fn is_optimal(&self) -> bool {
        self.cost == self.lower_bound
    }

    /// No tree costs less than this.
    #[must_use]
    pub fn lower_bound(&self) -> u128 {
        self.lower_bound
    }

    /// How much of the budget was used. It is never more than the budget.
    #[must_use]
    pub fn work(&self) -> u64 {
        self.work
    }
}

impl Problem {
    /// Finds a tree of least cost, or close to it. Ties go to shallow trees, so segments without
    /// weight form balanced subtrees.
    ///
    /// # Errors
    ///
    /// Only [`Effort::Exact`] fails, on a problem that is too large for it.
    pub fn solve(&self, effort: Effort) -> Result<Solution, Error> {
        let budget = match effort {
            Effort::Auto => AUTO_BUDGET,
            Effort::Exact => EXACT_BUDGET,
            Effort::Budget(budget) => budget,
        };
        let (mut builder, root) = Builder::new(self);
        let (rest, cost_above) = test_dominant_keys(&mut builder, root);
        let items = builder.items(rest);
        let is_weightless = item::total_weight(items) == 0;
        // Any tree is optimal for weightless items, so little is spent on their shape.
        let budget = if is_weightless {
            budget.min(AUTO_BUDGET / 16)
        } else {
            budget
        };

        if item::is_one_class(items) || !item::has_cut(items) {
            greedy::grow(&mut builder, rest);
            Ok(Solution::optimal(builder, 0))
        } else if let Some(job) = Job::within(items, budget) {
            job.grow(&mut builder, rest);
            Ok(Solution::optimal(builder, job.work))
        } else if is_weightless {
            greedy::grow(&mut builder, rest);
            Ok(Solution::optimal(builder, 0))
        } else if effort == Effort::Exact {
            Err(Error::TooLargeForExact {
                segments: self.segments().len(),
            })
        } else {
            let budget = if effort == Effort::Auto {
                AUTO_BUDGET_WITHOUT_PROOF
            } else {
                budget
            };
            let mut solution = Solution::near_optimal(builder, rest, budget);
            solution.lower_bound += cost_above;
            Ok(solution)
        }
    }
}

impl Solution {
    fn optimal(builder: Builder, work: u64) -> Self {
        let (tree, cost) = builder.finish();
        Self {
            tree,
            cost,
            lower_bound: cost,
            work,
        }
    }

    /// Finishes the tree approximately. The result's lower bound covers only `rest`, not the tests
    /// above it.
    fn near_optimal(mut builder: Builder, rest: Part, budget: u64) -> Self {
        let (lower_bound, mut work) = bound::lower_bound(builder.items(rest), budget / 3);
        let refined = (budget > 0).then(|| {
            let mut builder = builder.clone();
            work += approximate::grow(&mut builder, rest, budget - work);
            builder.finish()
        });
        greedy::grow(&mut builder, rest);
        let greedy = builder.finish();
        let (tree, cost) = refined
            .filter(|(_, cost)| *cost <= greedy.1)
            .unwrap_or(greedy);
        Self {
            tree,
            cost,
            lower_bound,
            work,
        }
    }
}

/// Adds an `==` test for each key that has a class to itself and outweighs all remaining items
/// together, as an optimal tree does. Returns the remaining part, and the cost of those tests.
fn test_dominant_keys(builder: &mut Builder, mut part: Part) -> (Part, u128) {
    let mut weight = item::total_weight(builder.items(part));
    let mut cost = 0;
    while part.len() > 1 {
        let Some(index) = item::heaviest_key(builder.items(part)) else {
            break;
        };
        let key = builder.items(part)[index];
        if !key.is_alone || 2 * key.weight <= weight {
            break;
        }
        cost += weight;
        weight -= key.weight;
        part = builder.equal(part, index);
    }
    (part, cost)
}
