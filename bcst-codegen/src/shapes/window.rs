//! The stretch of keys that a table covers, and what happens to the keys outside it.

use bcst_files::Int;
use proc_macro2::TokenStream;
use quote::quote;

use super::{QUICK, Unfit};
use crate::check::{Checked, Row, Segment};
use crate::emit::{Emitter, mark_cold, number, primitive};
use crate::model::Tests;
use crate::plan::Step;
use crate::plan::cost::Cost;
use crate::plan::tree::Level;

/// Where no key is outside, but more than one query in this many, the index is clamped and not
/// tested.
const RARE: u128 = 64;

pub(super) struct Window {
    first: Int,
    pub length: usize,
    outside: Outside,
    /// The weights of the queries outside and inside.
    weights: (u128, u128),
    /// The cost of leaving the window.
    pub cost: Cost,
}

enum Outside {
    /// Every key there has this class, which stands in one more entry at the table's end.
    Clamped(usize),
    Tested(Step),
}

/// Keys from this offset in the window on have this class.
pub(super) type Run = (usize, usize);

impl Window {
    /// The heaviest window of at most `longest` keys, whose length is a multiple of `unit`.
    pub fn heaviest(
        table: &Checked,
        row: &Row,
        longest: usize,
        unit: usize,
    ) -> Result<Self, Unfit> {
        let (first, last) = heaviest_stretch(row, longest as u128).ok_or("no key fits a table")?;
        // From 0 there is nothing to subtract, and with 256 entries a byte needs no test.
        let (first, length) = match (first.is_negative(), last.bits().saturating_add(1)) {
            (false, ..=256) if longest >= 256 => (Int::ZERO, 256),
            (false, end) if end <= longest as u128 && first.bits() <= end / 2 => {
                (Int::ZERO, end as usize)
            }
            _ => (first, distance(first, last) as usize + 1),
        };
        let length = length.next_multiple_of(unit);
        // Widened, the negative keys come after `i128::MAX`, and 0 comes after `u128::MAX`.
        if !first.is_negative()
            && (first.bits() ^ first.bits().wrapping_add(length as u128)) >> 127 != 0
        {
            return Err("its keys are too near the end of a 128-bit type");
        }
        // From a negative key, the distance to the open end of an unknown type wraps round.
        let wraps = |key: Int| first.is_negative() && Int::from(i128::MAX) < key;
        let is_inside = |key| first <= key && !wraps(key) && distance(first, key) < length as u128;
        let is_left = |segment: &&Segment| !is_inside(segment.from) || !is_inside(segment.to);
        let left: Vec<_> = row.segments.iter().filter(is_left).copied().collect();

        let total = row.weight();
        let weight: u128 = left.iter().map(|segment| segment.weight).sum();
        let class = left.first().map_or(0, |segment| segment.class);
        let (outside, cost) = if left.iter().any(|segment| segment.class != class) {
            let rest = Row {
                segments: left,
                written: row.written,
            };
            let level = Level {
                tests: Tests::ALL,
                ..Level::of(&rest, &table.options)
            };
            let tree = level
                .grow(QUICK)
                .map_err(|_| "the keys outside its table fit no tree")?;
            let cost = Cost::test(weight, total - weight, total) + Cost::tree(&tree, total);
            (Outside::Tested(tree), cost)
        } else if weight * RARE > total {
            (Outside::Clamped(class), Cost::straight(3, 2))
        } else {
            // Such keys are most often bytes, for which the compiler drops the test.
            let is_free = (first, length) == (Int::ZERO, 256);
            let cost = Cost::test(weight, if is_free { 0 } else { total - weight }, total);
            (Outside::Tested(Step::Class(class)), cost)
        };
        Ok(Self {
            first,
            length,
            outside,
            weights: (weight, total - weight),
            cost,
        })
    }

    /// The classes of the window's keys, and of the entry after them if it has one.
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

    #[cfg(any(test, feature = "cli"))]
    pub fn run(&self, query: &crate::model::Query, inside: impl Fn(usize) -> usize) -> usize {
        let offset = distance(self.first, query.int());
        match &self.outside {
            _ if offset < self.length as u128 => inside(offset as usize),
            Outside::Clamped(_) => inside(self.length),
            Outside::Tested(step) => step.run(query).0,
        }
    }

    /// `inside` gives the class from the key's offset, a `usize` called `index`.
    pub fn emit(&self, inside: &TokenStream, emitter: &Emitter<'_>) -> TokenStream {
        let (key, index) = (emitter.names.key(), emitter.names.get("index"));
        let (u128, usize, length) = (primitive("u128"), primitive("usize"), number(self.length));
        // Widening keeps apart the keys of every type, and LLVM narrows it again.
        let first = crate::emit::integer(Int::from(self.first.bits()));
        let offset = match self.first {
            Int::ZERO => quote!(let #index = #key as #u128;),
            _ => quote!(let #index = (#key as #u128).wrapping_sub(#first);),
        };
        match &self.outside {
            Outside::Clamped(_) => quote! {
                #offset
                let #index = if #index < #length { #index as #usize } else { #length };
                #inside
            },
            Outside::Tested(step) => {
                let (cold, outside) = (
                    mark_cold(self.weights.0, self.weights.1),
                    emitter.step(step),
                );
                quote! {
                    #offset
                    if #index < #length { let #index = #index as #usize; #inside } else { #cold #outside }
                }
            }
        }
    }
}

/// How far `to` is above `from`.
pub(super) fn distance(from: Int, to: Int) -> u128 {
    to.bits().wrapping_sub(from.bits())
}

/// The ends of the heaviest stretch of fewer than `longest` values that starts and ends with a
/// key. Of equally heavy ones, it is the one with most segments.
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
