//! What can be wrong with a table.

use super::id::ArmId;

/// An error in a table. The front end turns its place into a span, or a line and a column.
#[derive(Debug)]
pub struct TableError {
    pub place: Place,
    pub message: String,
    /// The other side of a conflict.
    pub other: Option<Place>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Place {
    Table,
    Option(&'static str),
    Pattern { arm: ArmId, index: usize },
}

impl TableError {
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
