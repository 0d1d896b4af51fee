//! The window: the range of keys that a lookup table covers. Also decides how other keys are handled.

use bcst_files::Int;

use crate::ir::{Checked, Index, Outside, Row, Run, Segment, Side, Step, Storage, distance};
use crate::model::{ClassId, Tests};
use crate::plan::cost::Cost;
use crate::plan::hints;
use crate::plan::offer::{Offer, QUICK, Unfit};
use crate::plan::tree::Level;

/// If more than `1 / RARE` of the queries fall outside the window, a bounds check would often be
/// mispredicted. The index is then clamped instead, provided that all outside keys share a class.
const RARE: u128 = 64;

pub(super) struct Window {
    first: Int,
    length: usize,
    outside: Outside,
    /// The cost of the bounds check or clamp, and of handling the keys outside the window.
    cost: Cost,
}

impl Window {
    /// The heaviest window of at most `longest` keys, whose length is a multiple of `unit`.
    pub fn heaviest(
        table: &Checked,
        row: &Row,
        longest: usize,
        unit: usize,
    ) -> Result<Self, Unfit> {
        let (first, last) = heaviest_stretch(row, longest as u128).ok_or("no key fits a table")?;
        // Prefer a window that starts at 0, which saves subtracting `first`. With 256 entries, a
        // `u8` key also needs no bounds check.
        let (first, length) = match (first.is_negative(), last.bits().saturating_add(1)) {
            (false, ..=256) if longest >= 256 => (Int::ZERO, 256),
            (false, end) if end <= longest as u128 && first.bits() <= end / 2 => {
                (Int::ZERO, end as usize)
            }
            _ => (first, distance(first, last) as usize + 1),
        };
        let length = length.next_multiple_of(unit);
        // Keys are widened to 128 bits, where `i128::MAX + 1` looks like a negative key and
        // `u128::MAX + 1` like 0. The window must not cross either point.
        if !first.is_negative()
            && (first.bits() ^ first.bits().wrapping_add(length as u128)) >> 127 != 0
        {
            return Err("its keys are too near the end of a 128-bit type");
        }
        // An unknown integer type extends to `u128::MAX`. The distance from a negative `first` to a
        // key above `i128::MAX` can wrap around, so such keys count as outside.
        let wraps = |key: Int| first.is_negative() && Int::from(i128::MAX) < key;
        let is_inside = |key| first <= key && !wraps(key) && distance(first, key) < length as u128;
        let is_left = |segment: &&Segment| !is_inside(segment.from) || !is_inside(segment.to);
        let left: Vec<_> = row.segments.iter().filter(is_left).copied().collect();

        let total = row.weight();
        let weight: u128 = left.iter().map(|segment| segment.weight).sum();
        let class = left.first().map_or(ClassId::FIRST, |segment| segment.class);
        let tested = |step| {
            let hint = hints::by_weight(weight, total - weight);
            Outside::Tested(Side { step, weight, hint })
        };
        let (outside, cost) = if left.iter().any(|segment| segment.class != class) {
            let rest = Row {
                segments: left,
                written: row.written,
            };
            let level = Level {
                tests: Tests::ALL,
                ..Level::of(&rest, &table.options)
            };
            let (tree, _) = level
                .prove(QUICK)
                .map_err(|_| "the keys outside its table fit no tree")?;
            let cost = Cost::test(weight, total - weight, total) + Cost::tree(&tree, total);
            (tested(tree), cost)
        } else if left.is_empty() {
            // No key lies outside. Where its type shows that, the compiler drops the clamp.
            (Outside::Clamped(class), Cost::default())
        } else if weight * RARE > total {
            (Outside::Clamped(class), Cost::straight(3, 2))
        } else {
            // A window of `0..256` usually means a `u8` key, for which the compiler removes the
            // bounds check.
            let is_free = (first, length) == (Int::ZERO, 256);
            let cost = Cost::test(weight, if is_free { 0 } else { total - weight }, total);
            (tested(Step::Class(class)), cost)
        };
        Ok(Self {
            first,
            length,
            outside,
            cost,
        })
    }

    /// Returns the table's classes, run-length encoded, and its number of entries. Both include the
    /// extra entry for clamped keys, if there is one.
    pub fn runs(&self, row: &Row) -> (Vec<Run>, usize) {
        let mut runs: Vec<Run> = Vec::new();
        for segment in row
            .segments
            .iter()
            .filter(|segment| self.first <= segment.to)
        {
            let start = distance(self.first, segment.from.max(self.first));
            if start < self.length as u128
                && runs.last().is_none_or(|(_, class)| *class != segment.class)
            {
                runs.push((
                    if runs.is_empty() { 0 } else { start as usize },
                    segment.class,
                ));
            }
        }
        match self.outside {
            Outside::Clamped(class) => runs.push((self.length, class)),
            Outside::Tested(_) => return (runs, self.length),
        }
        (runs, self.length + 1)
    }

    /// The offer of a table for this window, whose entries take `load` to read.
    pub fn offer(self, storage: Storage, load: Cost, bytes: usize) -> Offer {
        let index = Index {
            first: self.first,
            length: self.length,
            storage,
            outside: self.outside,
        };
        let cost = self.cost + load + Cost::LOADED_CLASS;
        Offer::new(Step::Index(Box::new(index)), cost, bytes)
    }
}

/// The first and last key of the heaviest range of at most `longest` values that neither starts nor
/// ends in a gap. A tie goes to the range with the most segments.
fn heaviest_stretch(row: &Row, longest: u128) -> Option<(Int, Int)> {
    let (least, greatest) = row.written;
    let from = |at: usize| row.segments[at].from.max(least);
    let to = |at: usize| row.segments[at].to.min(greatest);
    let mut best = None;
    let (mut start, mut weight) = (0, 0);
    for (end, segment) in row.segments.iter().enumerate() {
        weight += segment.weight;
        let is_too_long =
            |start| from(start) > to(end) || distance(from(start), to(end)) >= longest;
        while start <= end && (row.segments[start].is_gap || is_too_long(start)) {
            weight -= row.segments[start].weight;
            start += 1;
        }
        if start <= end
            && !segment.is_gap
            && best.is_none_or(|(score, _)| (weight, end - start) > score)
        {
            best = Some(((weight, end - start), (from(start), to(end))));
        }
    }
    best.map(|(_, ends)| ends)
}
