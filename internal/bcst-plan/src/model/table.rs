//! A table as the user wrote it.

use std::rc::Rc;

use bcst_files::Int;

use super::counts::Profile;
use super::error::Place;
use super::id::{ArmId, PerArm};
use super::key::KeyType;
use super::options::Options;
use super::weight::Weight;

#[derive(Clone)]
pub struct Table {
    pub key_info: KeyInfo,
    pub key_type: KeyType,
    pub arms: PerArm<TableArm>,
    pub bodies: Bodies,
    /// Present where a lookup table may hold the results themselves.
    pub constants: Option<Constants>,
    /// Whether the planner may leave the user's `match` to pick the arm. A generated function has
    /// none.
    pub can_keep_match: bool,
    /// Whether the keys stand in a wrapper such as `Some(…)`. Any other value is then a miss.
    pub is_wrapped: bool,
    pub misses: Misses,
    pub overlap: Overlap,
    pub options: Options,
    /// Observed queries. They replace every other weight.
    pub counts: Option<Rc<Profile>>,
}

/// How much the generator knows of the keys.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum KeyInfo {
    /// Their values.
    Literals,
    /// Only their order, from `ordered`. The table's keys are positions in that order.
    Order,
    /// Nothing, as with variants that have fields. The arms have no patterns.
    Hidden,
}

#[derive(Clone)]
pub struct TableArm {
    pub patterns: Vec<Pattern>,
    pub matcher: Matcher,
    pub weight: Option<Weight>,
    /// A guard or a `#[cfg]` may hand the key on to later arms.
    pub falls_through: bool,
    /// Whether the body can be wrapped in a call of a `#[cold]` function without changing its
    /// meaning.
    pub may_be_cold: bool,
}

/// What decides whether an arm matches.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Matcher {
    /// The arm's patterns in the table.
    Keys,
    /// Nothing: the pattern is `_` or a binding, which always matches.
    Everything,
    /// A pattern that only rustc can evaluate, such as `Op::Jump(to)`. It can be copied into a test
    /// ahead of the `match`.
    Testable,
    /// A pattern that only rustc can evaluate and that cannot be copied, such as a macro call.
    Opaque,
}

/// What the arms do, which decides what a class costs once it is known.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Bodies {
    /// Constants, which the compiler loads from a table.
    Values,
    /// Anything else, to which it has to jump.
    Code,
}

/// Results that are known to be constants of a `Copy` type.
#[derive(Clone, Copy)]
pub struct Constants {
    /// About how large each is.
    pub bytes: usize,
    pub are_integers: bool,
    /// Whether every query has such a result, misses included.
    pub are_all: bool,
}

impl Bodies {
    /// Classifies a table's arms, given whether each is a constant. With four or more constants,
    /// one arm that runs code (such as the error for a miss) still gives `Values`.
    pub fn of(constants: impl Iterator<Item = bool>) -> Self {
        let (values, code): (Vec<_>, Vec<_>) = constants.partition(|is_constant| *is_constant);
        if code.len() <= usize::from(values.len() > 3) {
            Self::Values
        } else {
            Self::Code
        }
    }
}

impl TableArm {
    /// An arm that takes every query of its patterns.
    pub fn of(patterns: Vec<Pattern>, weight: Option<Weight>) -> Self {
        Self {
            patterns,
            matcher: Matcher::Keys,
            weight,
            falls_through: false,
            may_be_cold: true,
        }
    }
}

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Pattern {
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
pub enum Misses {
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
pub enum Overlap {
    FirstWins,
    Refused,
}

impl Table {
    /// The table of a generated function, in which no two arms may share a key.
    pub fn of_function(
        key_type: KeyType,
        arms: Vec<TableArm>,
        misses: Misses,
        options: Options,
    ) -> Self {
        Self {
            key_info: KeyInfo::Literals,
            key_type,
            arms: arms.into(),
            bodies: Bodies::Values,
            constants: None,
            can_keep_match: false,
            is_wrapped: false,
            misses,
            overlap: Overlap::Refused,
            options,
            counts: None,
        }
    }

    /// Every pattern with its place, in the order written.
    pub fn patterns(&self) -> impl Iterator<Item = (Place, &Pattern)> {
        let patterns = self.numbered_patterns();
        patterns.map(|((arm, index), pattern)| (Place::Pattern { arm, index }, pattern))
    }

    /// Every pattern with its arm and its position in that arm.
    pub fn numbered_patterns(&self) -> impl Iterator<Item = ((ArmId, usize), &Pattern)> {
        self.arms.entries().flat_map(|(arm, written)| {
            let patterns = written.patterns.iter().enumerate();
            patterns.map(move |(index, pattern)| ((arm, index), pattern))
        })
    }
}
