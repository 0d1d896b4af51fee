//! What both front ends produce: patterns, arms and weights, with nothing checked yet.

mod counts;
mod key;
mod options;
mod weight;

#[cfg(feature = "cli")]
pub(crate) use counts::counts_of;
pub(crate) use counts::{Count, Query, read_profile};
pub(crate) use key::{IntType, KeyType};
pub(crate) use options::{Options, Setting, ShapeName, Strategy, Tests, Variant, unknown};
pub(crate) use weight::{Scale, Weight};

use bcst_files::Int;

/// A dispatch table as the user wrote it.
pub(crate) struct Table {
    pub key_type: KeyType,
    pub arms: Vec<Arm>,
    pub misses: Misses,
    pub overlap: Overlap,
    pub options: Options,
    /// Observed queries. They replace every other weight.
    pub counts: Option<Vec<Count>>,
}

pub(crate) struct Arm {
    pub patterns: Vec<Pattern>,
    pub weight: Option<Weight>,
    /// A guard or a `#[cfg]` may hand the key on to later arms.
    pub falls_through: bool,
}

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Pattern {
    /// Integers or code points, both ends included. An open end is `None`.
    Range(Option<Int>, Option<Int>),
    Bytes(Vec<u8>),
}

impl Pattern {
    pub fn single(key: Int) -> Self {
        Self::Range(Some(key), Some(key))
    }
}

/// What is known of the queries that no pattern matches.
#[derive(Clone, Copy)]
pub(crate) enum Misses {
    /// They cannot come, or any answer will do.
    Never,
    /// No arm was written for them, and they weigh nothing.
    Implied,
    /// They have an arm, which may have a weight.
    Arm(Option<Weight>),
}

impl Misses {
    /// The weight that was written for them.
    pub fn weight(self) -> Option<Weight> {
        match self {
            Self::Arm(weight) => weight,
            Self::Never | Self::Implied => None,
        }
    }
}

/// What it means when two patterns match one key.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Overlap {
    FirstWins,
    Refused,
}

/// Something wrong with a table. The front end turns its place into a span or a position.
#[derive(Debug)]
pub(crate) struct Fault {
    pub place: Place,
    pub message: String,
    /// The other side of a conflict.
    pub other: Option<Place>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Place {
    Table,
    Option(&'static str),
    Pattern { arm: usize, index: usize },
}

impl Fault {
    /// What to say, and where. A conflict is reported at both its sides.
    pub fn messages(&self) -> impl Iterator<Item = (Place, &str)> {
        let other = self
            .other
            .map(|other| (other, "the key is first listed here"));
        [(self.place, &*self.message)].into_iter().chain(other)
    }

    pub fn new(place: Place, message: impl Into<String>) -> Self {
        Self {
            place,
            message: message.into(),
            other: None,
        }
    }
}

impl Table {
    /// Every pattern with its place, in the order written.
    pub fn patterns(&self) -> impl Iterator<Item = (Place, &Pattern)> {
        let patterns = self.numbered_patterns();
        patterns.map(|((arm, index), pattern)| (Place::Pattern { arm, index }, pattern))
    }

    /// Every pattern with its arm and its position in that arm.
    pub fn numbered_patterns(&self) -> impl Iterator<Item = ((usize, usize), &Pattern)> {
        self.arms.iter().enumerate().flat_map(|(arm, written)| {
            let patterns = written.patterns.iter().enumerate();
            patterns.map(move |(index, pattern)| ((arm, index), pattern))
        })
    }
}
