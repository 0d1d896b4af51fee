//! Grows a tree from the root, and keeps track of the items that reach each open node.

use crate::item::{self, Item, NO_CUT};
use crate::{Node, NodeId, Problem, Segment, Tree};

/// A node that has no test yet, and the items that reach it. There is at least one.
#[derive(Clone, Copy)]
pub(crate) struct Part {
    node: NodeId,
    start: usize,
    end: usize,
}

impl Part {
    pub fn len(self) -> usize {
        self.end - self.start
    }
}

#[derive(Clone)]
pub(crate) struct Builder<'a> {
    segments: &'a [Segment],
    /// Each unfinished `Part` owns a disjoint range of this slice.
    items: Box<[Item]>,
    tree: Tree,
}

impl<'a> Builder<'a> {
    /// Returns the builder, and the part for the root.
    pub fn new(problem: &'a Problem) -> (Self, Part) {
        let segments = problem.segments();
        let tree = Tree::stump(segments.len());
        let root = Part {
            node: tree.root(),
            start: 0,
            end: segments.len(),
        };
        let builder = Self {
            segments,
            items: item::from_segments(segments),
            tree,
        };
        (builder, root)
    }

    pub fn items(&self, part: Part) -> &[Item] {
        &self.items[part.start..part.end]
    }

    /// Turns `part` into a leaf. Its items must all have the same class.
    pub fn leaf(&mut self, part: Part) {
        let class = self.segments[self.items[part.start].at].class;
        self.tree.set_leaf(part.node, class);
    }

    /// Adds an `==` test for the key at `index` of the part's items. Returns the part with the
    /// other items.
    pub fn equal(&mut self, part: Part, index: usize) -> Part {
        let hole = part.start + index;
        let Item { at, cut, .. } = self.items[hole];
        if hole + 1 < part.end && self.items[hole + 1].cut == NO_CUT {
            self.items[hole + 1].cut = cut;
        }
        self.items.copy_within(part.start..hole, part.start + 1);
        Part {
            node: self.tree.set_equal(part.node, at, self.segments[at].class),
            start: part.start + 1,
            end: part.end,
        }
    }

    /// Adds a `<` test that splits the part's items before `index`. Returns the left and right parts.
    pub fn less(&mut self, part: Part, index: usize) -> [Part; 2] {
        let middle = part.start + index;
        let (yes, no) = self.tree.set_less(part.node, self.items[middle].cut);
        [(yes, part.start, middle), (no, middle, part.end)].map(|(node, start, end)| Part {
            node,
            start,
            end,
        })
    }

    /// Finishes `part` with a chain of `==` tests for the segments at the positions in `keys`. All
    /// other items must have the class of the segment at `rest`, which the last leaf gets.
    pub fn chain(&mut self, part: Part, keys: &[usize], rest: usize) {
        let mut node = part.node;
        for &at in keys {
            node = self.tree.set_equal(node, at, self.segments[at].class);
        }
        self.tree.set_leaf(node, self.segments[rest].class);
    }

    /// Copies the tests of `plan` onto a part, down to the plan's leaves or to the first parts
    /// that `is_left_open` picks. Gives the parts where it stopped.
    pub fn follow(
        &mut self,
        part: Part,
        plan: &Tree,
        is_left_open: &dyn Fn(&[Item]) -> bool,
    ) -> Vec<Part> {
        let mut open = Vec::new();
        let mut pending = vec![(part, plan.root())];
        while let Some((part, id)) = pending.pop() {
            let items = self.items(part);
            let index_of = |segment| items.partition_point(|item| item.at < segment);
            match plan.node(id) {
                Node::Leaf { .. } => open.push(part),
                _ if id != plan.root() && is_left_open(items) => open.push(part),
                Node::Equal { segment, no, .. } => {
                    pending.push((self.equal(part, index_of(segment)), no));
                }
                Node::Less { segment, yes, no } => {
                    let [before, after] = self.less(part, index_of(segment));
                    pending.push((after, no));
                    pending.push((before, yes));
                }
            }
        }
        open
    }

    /// The tree and its cost, once every part is closed.
    pub fn finish(self) -> (Tree, u128) {
        let mut cost = 0;
        for (segment, depth) in self.segments.iter().zip(self.tree.depths()) {
            cost += segment.weight * depth as u128;
        }
        (self.tree, cost)
    }
}
