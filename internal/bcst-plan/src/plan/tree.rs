//! Gives a row of segments to the solver, and turns its tree into comparisons with keys.

use bcst_core::{Effort, Error, Node, NodeId, Problem, Solution, Tree};

use crate::ir::{Proof, Row, Segment, Step, Test};
use crate::model::{ClassId, Id, Options, Place, TableError, Tests, Variant};

/// rustc and syn recurse on nested `if`s. The solver's trees stay well below this depth wherever
/// they may use `<`.
const DEEPEST: usize = 300;

/// One search among the values of a row, with the tests that it may make.
pub(super) struct Level<'a> {
    pub row: &'a Row,
    pub tests: Tests,
    /// Whether `==` may test a gap of one value. The paper's variants compare with keys only.
    pub equal_on_gaps: bool,
}

/// A callback that builds the step for a leaf, from its class and its depth in the whole plan.
pub(super) type Leaf<'a> = dyn FnMut(ClassId, usize) -> Result<Step, TableError> + 'a;

impl<'a> Level<'a> {
    pub fn of(row: &'a Row, options: &Options) -> Self {
        Self {
            row,
            tests: options.tests(),
            equal_on_gaps: options.variant == Variant::Match,
        }
    }

    /// The best tree that `effort` finds, and what is proved of it.
    pub fn prove(&self, effort: Effort) -> Result<(Step, Proof), TableError> {
        let problem = self.problem()?;
        let solution = problem.solve(effort).map_err(error)?;
        let tree = self.spell(solution.tree(), 0, &mut |class, _| Ok(Step::Class(class)))?;
        let lower_bound = solution.lower_bound();
        Ok((
            tree,
            Proof {
                problem,
                lower_bound,
            },
        ))
    }

    fn problem(&self) -> Result<Problem, TableError> {
        let segments = &self.row.segments;
        let pose = |(at, segment): (usize, &Segment)| {
            let posed = if self.is_testable(segment) {
                bcst_core::Segment::key(segment.weight, segment.class.index())
            } else {
                bcst_core::Segment::range(segment.weight, segment.class.index())
            };
            if at == 0 || self.may_cut(&segments[at - 1], segment) {
                posed
            } else {
                posed.without_cut()
            }
        };
        Problem::new(segments.iter().enumerate().map(pose).collect()).map_err(error)
    }

    pub fn solve(&self, effort: Effort) -> Result<Solution, TableError> {
        self.problem()?.solve(effort).map_err(error)
    }

    /// Converts the solver's tree to steps. `depth` is the number of tests above it in the plan.
    pub fn spell(
        &self,
        tree: &Tree,
        depth: usize,
        leaf: &mut Leaf<'_>,
    ) -> Result<Step, TableError> {
        let all = (0..self.row.segments.len()).collect();
        self.step(tree, tree.root(), all, depth, leaf)
    }

    fn is_testable(&self, segment: &Segment) -> bool {
        self.tests.equal && segment.from == segment.to && (self.equal_on_gaps || !segment.is_gap)
    }

    /// `<` cuts before a key and `<=` after one. Where nothing else could part two segments,
    /// such as a range and the gap after it, either test may cut between them.
    fn may_cut(&self, left: &Segment, right: &Segment) -> bool {
        let Tests {
            less,
            less_or_equal,
            ..
        } = self.tests;
        (less && !right.is_gap)
            || (less_or_equal && !left.is_gap)
            || ((less || less_or_equal) && !self.is_testable(left) && !self.is_testable(right))
    }

    /// The test that separates `left` from `right`. Its constant is a key that the user wrote, or
    /// lies between two such keys, so it is sure to fit the key's type.
    fn cut(&self, left: &Segment, right: &Segment) -> Test {
        let (least, greatest) = self.row.written;
        let before_key = self.tests.less && !right.is_gap && right.from <= greatest;
        if before_key || left.is_gap || left.to < least {
            // If a lookup table handles the keys between the two segments, `right` may start above
            // the greatest key written.
            Test::Less(right.from.min(greatest))
        } else {
            Test::Greater(left.to)
        }
    }

    /// The step for `node`, which the segments `reaching` come to.
    fn step(
        &self,
        tree: &Tree,
        node: NodeId,
        reaching: Vec<usize>,
        depth: usize,
        leaf: &mut Leaf<'_>,
    ) -> Result<Step, TableError> {
        if depth > DEEPEST {
            return Err(too_deep());
        }
        let segments = &self.row.segments;
        let (test, passing, yes, no) = match tree.node(node) {
            Node::Equal { segment, yes, no } => {
                let test = Test::Equal(segments[segment].from);
                (test, segment..segment + 1, yes, no)
            }
            Node::Less { segment, yes, no } => {
                match self.cut(&segments[segment - 1], &segments[segment]) {
                    test @ Test::Less(_) => (test, 0..segment, yes, no),
                    test => (test, segment..segments.len(), no, yes),
                }
            }
            _ => return leaf(segments[reaching[0]].class, depth),
        };
        let (passed, failed) = reaching.into_iter().partition(|at| passing.contains(at));
        let mut side = |node, reaching: Vec<usize>| {
            let weight = reaching.iter().map(|at| segments[*at].weight).sum();
            Ok((self.step(tree, node, reaching, depth + 1, leaf)?, weight))
        };
        Ok(Step::branch(test, side(yes, passed)?, side(no, failed)?))
    }
}

fn too_deep() -> TableError {
    let message = format!(
        "the tree would be more than {DEEPEST} tests deep, which rustc cannot be trusted to \
         compile; allow \"<\" in `tests`, or split the table"
    );
    TableError::new(Place::Option("tests"), message)
}

fn error(error: Error) -> TableError {
    match error {
        Error::Inseparable { .. } => TableError::new(
            Place::Option("tests"),
            "\"==\" alone cannot tell ranges or gaps apart; add \"<\" to `tests`",
        ),
        Error::TooLargeForExact { .. } => {
            TableError::new(Place::Option("effort"), error.to_string())
        }
        _ => TableError::new(Place::Table, error.to_string()),
    }
}
