//! Solves the table at run time, as `dispatch!` does while compiling, so that the tree can be shown.

use crate::table::{BLOCKS, NO_BLOCK};
use bcst_core::{Effort, Error, Node, NodeId, Problem, Segment, Solution};
use std::ops::Range;

/// A subtree with a smaller share of the weight is printed as one line.
const SMALLEST_SHOWN: f64 = 0.06;

pub struct Tree {
    /// The first code point of each segment: a block, or a gap between two.
    starts: Vec<u32>,
    problem: Problem,
    solution: Solution,
}

impl Tree {
    pub fn solve() -> Result<Self, Error> {
        let gap = Segment::range(0, BLOCKS.len());
        let (mut segments, mut next) = (Vec::new(), 0);
        for (class, block) in BLOCKS.iter().enumerate() {
            segments.extend((next < block.first).then_some((next, gap)));
            segments.push((block.first, Segment::range(block.weight.into(), class)));
            next = block.last + 1;
        }
        segments.push((next, gap));
        let (starts, segments) = segments.into_iter().unzip();
        let problem = Problem::new(segments)?;
        let solution = problem.solve(Effort::Exact)?;
        Ok(Self {
            starts,
            problem,
            solution,
        })
    }

    /// The mean number of comparisons for these queries.
    pub fn comparisons(&self, queries: &[u32]) -> f64 {
        let depths = self.solution.tree().depths();
        let depth = |code: &u32| depths[self.starts.partition_point(|start| start <= code) - 1];
        queries.iter().map(depth).sum::<usize>() as f64 / queries.len() as f64
    }

    /// Prints the top of the tree, with the share of the weight that reaches each node.
    pub fn print(&self) {
        self.print_node(self.solution.tree().root(), 0..self.starts.len(), "", "");
    }

    fn print_node(&self, id: NodeId, segments: Range<usize>, label: &str, indent: &str) {
        let share = self.weight(segments.clone()) / self.weight(0..self.starts.len());
        print!("{:6.1}%  {label}", 100.0 * share);
        match self.solution.tree().node(id) {
            Node::Leaf { class } => {
                println!("{}", BLOCKS.get(class).map_or(NO_BLOCK, |block| block.name));
            }
            Node::Less { segment, yes, no } if share >= SMALLEST_SHOWN => {
                println!("c < U+{:04X}?", self.starts[segment]);
                for (child, segments, label, line) in [
                    (yes, segments.start..segment, "├ yes: ", "│ "),
                    (no, segment..segments.end, "└ no:  ", "  "),
                ] {
                    let (label, indent) = (format!("{indent}{label}"), format!("{indent}{line}"));
                    self.print_node(child, segments, &label, &indent);
                }
            }
            _ => {
                let segments = self.problem.segments()[segments].iter();
                let blocks = segments.filter(|segment| segment.class() < BLOCKS.len());
                println!("(a subtree of {} blocks)", blocks.count());
            }
        }
    }

    fn weight(&self, segments: Range<usize>) -> f64 {
        let segments = self.problem.segments()[segments].iter();
        segments.map(|segment| segment.weight() as f64).sum()
    }
}
