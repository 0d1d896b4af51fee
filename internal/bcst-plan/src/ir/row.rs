//! Integer and `char` keys, as an ascending row of disjoint segments.

use bcst_files::Int;

use crate::model::ClassId;

/// The segments cover every query that can come. Values between them may get any class.
#[derive(Clone)]
pub struct Row {
    pub segments: Vec<Segment>,
    /// The least and the greatest key written. Where the integer type is unknown, only values
    /// between them are sure to fit it.
    pub written: (Int, Int),
}

#[derive(Clone, Copy, Debug)]
pub struct Segment {
    pub from: Int,
    pub to: Int,
    pub class: ClassId,
    pub weight: u128,
    /// No pattern matches here.
    pub is_gap: bool,
}

impl Row {
    /// The weight of all queries.
    pub fn weight(&self) -> u128 {
        self.segments.iter().map(|segment| segment.weight).sum()
    }

    /// The position of the segment that holds `key`.
    pub fn find(&self, key: Int) -> Option<usize> {
        let at = self.segments.partition_point(|segment| segment.to < key);
        (self.segments.get(at)?.from <= key).then_some(at)
    }
}

/// How far `to` is above `from`.
pub fn distance(from: Int, to: Int) -> u128 {
    to.bits().wrapping_sub(from.bits())
}
