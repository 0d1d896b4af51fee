//! Asks bcst-core for a decision tree that separates a few hot ranges of keys from each other and from
//! all other keys, and writes it as nested `if`s.
//!
//! Of all such trees of `==` and `<` tests, it has the fewest expected tests. The cost of the code at a
//! leaf is not counted.

use std::collections::BTreeMap;
use std::ops::RangeInclusive;

use bcst_core::{Effort, Node, NodeId, Problem, Segment};

pub type Span = RangeInclusive<i128>;

/// How often each key comes.
pub type Weights = BTreeMap<i128, u64>;

#[derive(Clone, Copy)]
pub enum Test {
    Equal(i128),
    Less(i128),
    AtLeast(i128),
}

pub struct Leaf {
    /// The index of its hot span, if it has one.
    pub hot: Option<usize>,
    /// The range of keys that the `<` tests above it let through.
    pub keys: Span,
    /// How many queries end here.
    pub weight: u64,
}

enum Tree {
    Leaf(Leaf),
    If(Test, Box<Tree>, Box<Tree>),
}

pub struct Decision {
    tree: Tree,
    /// The number of tests that all queries make together.
    pub tests: u64,
}

/// The weight of the keys in a span.
pub fn weight_of(weights: &Weights, span: &Span) -> u64 {
    weights.range(span.clone()).map(|(_, times)| times).sum()
}

impl Decision {
    /// `hot` has disjoint spans within `domain`, in any order. The tree may use `==` for a span of one
    /// key, if `allows_equal(key)`.
    pub fn solve(
        domain: Span,
        weights: &Weights,
        hot: &[Span],
        allows_equal: fn(i128) -> bool,
    ) -> Option<Self> {
        let mut sorted = Vec::from_iter(hot.iter().enumerate());
        sorted.sort_by_key(|(_, span)| *span.start());
        // The class 0 is for all that is not hot.
        let (mut spans, mut next) = (Vec::new(), Some(*domain.start()));
        for (position, span) in sorted {
            let gap = next.filter(|next| next < span.start());
            spans.extend(gap.map(|next| (next..=span.start() - 1, 0)));
            spans.push((span.clone(), position + 1));
            next = span.end().checked_add(1);
        }
        let rest = next.filter(|next| domain.contains(next));
        spans.extend(rest.map(|next| (next..=*domain.end(), 0)));
        let segment = |(span, class): &(Span, usize)| {
            let weight = weight_of(weights, span).into();
            match *class > 0 && span.start() == span.end() && allows_equal(*span.start()) {
                true => Segment::key(weight, *class),
                false => Segment::range(weight, *class),
            }
        };
        let problem = Problem::new(spans.iter().map(segment).collect()).ok()?;
        let solution = problem.solve(Effort::Exact).ok()?;
        let reader = Reader {
            tree: solution.tree(),
            spans: &spans,
            problem: &problem,
        };
        Some(Self {
            tree: reader.read(solution.tree().root(), 0..spans.len()),
            tests: solution.cost().try_into().ok()?,
        })
    }

    pub fn leaves(&self) -> Vec<&Leaf> {
        let (mut leaves, mut waiting) = (Vec::new(), vec![&self.tree]);
        while let Some(tree) = waiting.pop() {
            match tree {
                Tree::Leaf(leaf) => leaves.push(leaf),
                Tree::If(_, yes, no) => waiting.extend([&**no, yes]),
            }
        }
        leaves
    }

    /// The tree as one expression, with about one test on each line:
    ///
    /// ```text
    /// if key < 128 { a }
    /// else if key < 1024 { rest }
    /// else if key < 1280 { b } else { rest }
    /// ```
    pub fn write(&self, test: &dyn Fn(Test) -> String, leaf: &dyn Fn(&Leaf) -> String) -> String {
        self.tree.write(test, leaf)
    }
}

struct Reader<'a> {
    tree: &'a bcst_core::Tree,
    spans: &'a [(Span, usize)],
    problem: &'a Problem,
}

impl Reader<'_> {
    fn read(&self, node: NodeId, segments: std::ops::Range<usize>) -> Tree {
        let start = |segment: usize| *self.spans[segment].0.start();
        match self.tree.node(node) {
            Node::Equal { segment, yes, no } => {
                let (yes, no) = (
                    self.read(yes, segment..segment + 1),
                    self.read(no, segments),
                );
                Tree::If(Test::Equal(start(segment)), yes.into(), no.into())
            }
            Node::Less { segment, yes, no } => {
                let below = self.read(yes, segments.start..segment);
                let above = self.read(no, segment..segments.end);
                // The smaller side goes first, so that the larger one needs no indentation.
                match below.size() <= above.size() {
                    true => Tree::If(Test::Less(start(segment)), below.into(), above.into()),
                    false => Tree::If(Test::AtLeast(start(segment)), above.into(), below.into()),
                }
            }
            node => {
                let class = if let Node::Leaf { class } = node {
                    class
                } else {
                    0
                };
                let own = self.problem.segments()[segments.clone()]
                    .iter()
                    .filter(|it| it.class() == class);
                Tree::Leaf(Leaf {
                    hot: class.checked_sub(1),
                    keys: start(segments.start)..=*self.spans[segments.end - 1].0.end(),
                    weight: own.map(|segment| segment.weight() as u64).sum(),
                })
            }
        }
    }
}

impl Tree {
    fn size(&self) -> usize {
        match self {
            Self::Leaf(_) => 0,
            Self::If(_, yes, no) => 1 + yes.size() + no.size(),
        }
    }

    fn write(&self, test: &dyn Fn(Test) -> String, leaf: &dyn Fn(&Leaf) -> String) -> String {
        let (condition, yes, no) = match self {
            Self::Leaf(own) => return leaf(own),
            Self::If(condition, yes, no) => (test(*condition), yes, no),
        };
        let (then, otherwise) = (yes.write(test, leaf), no.write(test, leaf));
        let then = match yes.size() {
            0 => format!("{{ {then} }}"),
            _ => format!("{{\n    {}\n}}", then.replace('\n', "\n    ")),
        };
        match (yes.size(), no.size()) {
            (_, 0) => format!("if {condition} {then} else {{ {otherwise} }}"),
            (0, _) => format!("if {condition} {then}\nelse {otherwise}"),
            _ => format!("if {condition} {then} else {otherwise}"),
        }
    }
}
