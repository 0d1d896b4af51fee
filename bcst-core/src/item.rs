//! Segments as the solvers see them. A slice of items is a problem of its own.

use crate::Segment;

/// The value of `Item::cut` when no `<` test may separate the item from the one before it. 0 is
/// free for this, since no test cuts before the first segment.
pub(crate) const NO_CUT: usize = 0;

#[derive(Clone, Copy, Debug)]
pub(crate) struct Item {
    pub weight: u128,
    /// The position of the first segment of the same class, so it can index a table.
    pub class: usize,
    /// The position of the segment.
    pub at: usize,
    /// The position of an allowed cut between this item and the one before it, or [`NO_CUT`].
    pub cut: usize,
    pub is_key: bool,
    /// Set only if no other item has this class.
    pub is_alone: bool,
}

pub(crate) fn from_segments(segments: &[Segment]) -> Box<[Item]> {
    let mut items = Vec::with_capacity(segments.len());
    let mut by_class = Vec::with_capacity(segments.len());
    for (at, segment) in segments.iter().enumerate() {
        by_class.push(((segment.class as u128) << 64) | at as u128);
        items.push(Item {
            weight: segment.weight,
            class: at,
            at,
            cut: if segment.has_cut { at } else { NO_CUT },
            is_key: segment.is_key,
            is_alone: true,
        });
    }
    by_class.sort_unstable();
    let mut items = items.into_boxed_slice();
    let mut previous: Option<usize> = None;
    for entry in by_class {
        let at = entry as u64 as usize;
        if let Some(other) = previous.filter(|&other| segments[other].class == segments[at].class) {
            items[at].class = items[other].class;
            items[at].is_alone = false;
            items[other].is_alone = false;
        }
        previous = Some(at);
    }
    items
}

pub(crate) fn total_weight(items: &[Item]) -> u128 {
    let (mut total, mut i) = (0, 0);
    while i < items.len() {
        total += items[i].weight;
        i += 1;
    }
    total
}

pub(crate) fn is_one_class(items: &[Item]) -> bool {
    items.iter().all(|item| item.class == items[0].class)
}

pub(crate) fn has_cut(items: &[Item]) -> bool {
    items[1..].iter().any(|item| item.cut != NO_CUT)
}

/// The index of the heaviest key; the first, among equals.
pub(crate) fn heaviest_key(items: &[Item]) -> Option<usize> {
    let (mut heaviest, mut to_match, mut i) = (None, 0, 0);
    while i < items.len() {
        if items[i].is_key && items[i].weight >= to_match {
            (heaviest, to_match) = (Some(i), items[i].weight + 1);
        }
        i += 1;
    }
    heaviest
}

/// The index of the first item of each cell, followed by `items.len()`. A cell is a run of items
/// that no allowed `<` test can split.
pub(crate) fn borders(items: &[Item]) -> Box<[usize]> {
    let mut borders = Vec::with_capacity(items.len() + 1);
    let mut i = 0;
    while i <= items.len() {
        if i == 0 || i == items.len() || items[i].cut != NO_CUT {
            borders.push(i);
        }
        i += 1;
    }
    borders.into_boxed_slice()
}
