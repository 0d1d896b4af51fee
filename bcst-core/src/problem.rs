//! The solver's input: a validated list of weighted segments.

use crate::Error;

/// 100,000 patterns with their gaps.
pub(crate) const MAX_SEGMENTS: usize = 200_001;

/// With fewer than 2^18 segments, this keeps the cost of any tree within a `u128`.
const WEIGHT_LIMIT: u128 = 1 << 100;

/// A stretch of the key space that no test divides: a key, a range of keys, or a gap.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Segment {
    pub(crate) weight: u128,
    pub(crate) class: usize,
    pub(crate) is_key: bool,
    pub(crate) has_cut: bool,
}

impl Segment {
    /// A single value, which `==` may test.
    #[must_use]
    pub const fn key(weight: u128, class: usize) -> Self {
        Self {
            weight,
            class,
            is_key: true,
            has_cut: true,
        }
    }

    /// A segment that `==` may not test.
    #[must_use]
    pub const fn range(weight: u128, class: usize) -> Self {
        Self {
            is_key: false,
            ..Self::key(weight, class)
        }
    }

    /// Forbids `<` to cut between this segment and the one before it.
    #[must_use]
    pub const fn without_cut(self) -> Self {
        Self {
            has_cut: false,
            ..self
        }
    }

    /// How often a query falls in this segment.
    #[must_use]
    pub const fn weight(self) -> u128 {
        self.weight
    }

    /// The answer for a query in this segment. A tree need not tell apart segments of one class.
    #[must_use]
    pub const fn class(self) -> usize {
        self.class
    }

    /// Whether `==` may test this segment.
    #[must_use]
    pub const fn is_key(self) -> bool {
        self.is_key
    }

    /// Whether `<` may cut between this segment and the one before it.
    #[must_use]
    pub const fn has_cut(self) -> bool {
        self.has_cut
    }
}

/// Segments in key order, for which some tree exists.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Problem {
    segments: Vec<Segment>,
}

impl Problem {
    /// Checks a row of segments.
    ///
    /// ```
    /// use bcst_core::{Effort, Problem, Segment};
    ///
    /// // match byte { b'0'..=b'9' => 1, b'_' => 2, _ => 0 }
    /// let starts = [0, b'0', b'9' + 1, b'_', b'_' + 1];
    /// let problem = Problem::new(vec![
    ///     Segment::range(5, 0),
    ///     Segment::range(30, 1),
    ///     Segment::range(5, 0),
    ///     Segment::key(50, 2),
    ///     Segment::range(10, 0),
    /// ])?;
    /// let solution = problem.solve(Effort::Exact)?;
    /// assert_eq!(solution.cost(), 185);
    /// assert_eq!(solution.tree().search(&starts, &b'7'), 1);
    /// # Ok::<(), bcst_core::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// If there are no segments or more than 200,001, if their weights add up to 2^100 or more, or
    /// if two ranges of different classes have no cut between them.
    pub fn new(segments: Vec<Segment>) -> Result<Self, Error> {
        if segments.is_empty() {
            return Err(Error::Empty);
        }
        if segments.len() > MAX_SEGMENTS {
            return Err(Error::TooManySegments {
                segments: segments.len(),
            });
        }
        let mut total = 0u128;
        let mut range_since_cut: Option<usize> = None;
        for (second, segment) in segments.iter().enumerate() {
            total = total.saturating_add(segment.weight);
            if segment.has_cut {
                range_since_cut = None;
            }
            if segment.is_key {
                continue;
            }
            let differs = |&first: &usize| segments[first].class != segment.class;
            if let Some(first) = range_since_cut.replace(second).filter(differs) {
                return Err(Error::Inseparable { first, second });
            }
        }
        if total >= WEIGHT_LIMIT {
            return Err(Error::TooHeavy);
        }
        Ok(Self { segments })
    }

    /// The segments, in key order.
    #[must_use]
    pub fn segments(&self) -> &[Segment] {
        &self.segments
    }
}
