//! How predictable the order of a table's queries was.

/// The section `[order.NAME]` of a counts file. The values from two runs can be added, as counts can.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Order {
    /// How many queries the recorder tried to predict from the queries before them.
    pub watched: u64,
    /// How many of those guesses were right.
    pub foreseen: u64,
}

impl Order {
    /// The names of the fields in a counts file.
    pub(crate) const FIELDS: [&str; 2] = ["foreseen", "watched"];

    /// Both runs together. The sums stop at `u64::MAX`.
    #[must_use]
    pub fn plus(self, other: Self) -> Self {
        Self {
            watched: self.watched.saturating_add(other.watched),
            foreseen: self.foreseen.saturating_add(other.foreseen),
        }
    }
}
