//! Changes to a text, all given by the offsets of the unchanged text.

use std::collections::BTreeMap;
use std::ops::Range;

/// The new text for each range, by the range's start and end. Ranges do not overlap.
#[derive(Default)]
pub struct Edits(BTreeMap<(usize, usize), String>);

impl Edits {
    /// Inserts `text` after whatever was inserted at the same offset before.
    pub fn insert(&mut self, at: usize, text: &str) {
        self.replace(at..at, text);
    }

    pub fn replace(&mut self, range: Range<usize>, text: &str) {
        self.0
            .entry((range.start, range.end))
            .or_default()
            .push_str(text);
    }

    /// The part `range` of `text`, with the edits, which must all be inside it.
    pub fn apply_to_part(&self, text: &str, range: Range<usize>) -> String {
        let (mut edited, mut done) = (String::new(), range.start);
        for (&(start, end), new) in &self.0 {
            edited.extend([&text[done..start], new]);
            done = end;
        }
        edited + &text[done..range.end]
    }

    pub fn apply(&self, text: &str) -> String {
        self.apply_to_part(text, 0..text.len())
    }

    /// The offset in the unchanged text that an offset in the edited one comes from.
    pub fn origin(&self, mut offset: usize) -> usize {
        for (&(start, end), new) in &self.0 {
            if offset < start + new.len() {
                return offset.min(start);
            }
            offset = offset - new.len() + (end - start);
        }
        offset
    }
}
