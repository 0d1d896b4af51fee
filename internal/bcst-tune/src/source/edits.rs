//! Changes to a text, all given by the offsets of the unchanged text.
//!
//! An edit replaces a byte range with pieces, each either new text or a range of the old text. Another
//! edit may lie inside such a range, and moves with it: a `cold_path()` call stays in its arm when the
//! arms are reordered.

use std::cmp::Reverse;
use std::ops::Range;

#[derive(Clone, Debug)]
pub enum Piece {
    Text(String),
    Source(Range<usize>),
    /// Source whose later lines get this much more indentation.
    Indented(Range<usize>, String),
}

#[derive(Clone, Debug)]
pub struct Edit {
    /// The bytes to replace. The range is never empty, so the order of two adjacent edits is unambiguous.
    range: Range<usize>,
    pieces: Vec<Piece>,
    is_outer: bool,
    finish: Option<fn(&str) -> String>,
}

/// A changed text. `O` names the owner of an edit.
pub struct Edited<O> {
    pub text: String,
    /// A source map. For each piece of `text`: its start, its offset in the old text, and the edit that
    /// contains it.
    stretches: Vec<(usize, usize, Option<O>)>,
    indentation: String,
}

impl From<String> for Piece {
    fn from(text: String) -> Self {
        Self::Text(text)
    }
}

impl Edit {
    pub fn new(range: Range<usize>, pieces: Vec<Piece>) -> Self {
        Self {
            range,
            pieces,
            is_outer: false,
            finish: None,
        }
    }

    pub fn replace(range: Range<usize>, text: impl Into<String>) -> Self {
        Self::new(range, vec![Piece::Text(text.into())])
    }

    pub fn around(
        range: Range<usize>,
        before: impl Into<String>,
        after: impl Into<String>,
    ) -> Self {
        let pieces = vec![
            Piece::Text(before.into()),
            Piece::Source(range.clone()),
            Piece::Text(after.into()),
        ];
        Self::new(range, pieces)
    }

    /// Puts `text` after the one-byte token at `offset`.
    pub fn after(offset: usize, text: impl Into<String>) -> Self {
        Self::around(offset..offset + 1, "", text)
    }

    /// Makes it the outer one, if another edit has the same range.
    pub fn outer(self) -> Self {
        Self {
            is_outer: true,
            ..self
        }
    }

    /// Passes the edit's output, with nested edits applied, through `finish`.
    pub fn finished_by(self, finish: fn(&str) -> String) -> Self {
        Self {
            finish: Some(finish),
            ..self
        }
    }

    /// About how many lines it adds to a patch.
    pub fn added_lines(&self, text: &str) -> usize {
        let lines = |piece: &Piece| match piece {
            Piece::Text(new) => new.matches('\n').count(),
            Piece::Indented(range, _) => text[range.clone()].matches('\n').count(),
            Piece::Source(_) => 0,
        };
        self.pieces.iter().map(lines).sum::<usize>().max(1)
    }
}

impl<O: Copy> Edited<O> {
    /// Applies the edits to the part `range` of `text`. The error names two that overlap.
    pub fn new(
        text: &str,
        range: Range<usize>,
        mut edits: Vec<(O, &Edit)>,
    ) -> Result<Self, [O; 2]> {
        edits.sort_by_key(|(_, edit)| (edit.range.start, Reverse(edit.range.end), !edit.is_outer));
        let mut edited = Self {
            text: String::new(),
            stretches: Vec::new(),
            indentation: String::new(),
        };
        edited.write(text, range, &edits, None)?;
        Ok(edited)
    }

    /// Maps an offset in the new text to the offset in the old one, and the owner of the innermost edit
    /// there.
    pub fn origin(&self, offset: usize) -> (usize, Option<O>) {
        let after = self
            .stretches
            .partition_point(|(start, ..)| *start <= offset);
        self.stretches[..after]
            .last()
            .map_or((0, None), |&(_, old, owner)| (old, owner))
    }

    fn write(
        &mut self,
        text: &str,
        range: Range<usize>,
        mut edits: &[(O, &Edit)],
        around: Option<O>,
    ) -> Result<(), [O; 2]> {
        let mut done = range.start;
        while let [(owner, edit), rest @ ..] = edits {
            self.push(&text[done..edit.range.start], done, around);
            let inner;
            (inner, edits) =
                rest.split_at(rest.partition_point(|(_, it)| it.range.start < edit.range.end));
            self.write_edit(text, *owner, edit, inner)?;
            done = edit.range.end;
        }
        self.push(&text[done..range.end], done, around);
        Ok(())
    }

    fn write_edit(
        &mut self,
        text: &str,
        owner: O,
        edit: &Edit,
        inner: &[(O, &Edit)],
    ) -> Result<(), [O; 2]> {
        let (start, mut homeless) = (self.text.len(), inner.to_vec());
        for piece in &edit.pieces {
            let (range, deeper) = match piece {
                Piece::Text(new) => {
                    self.push(new, edit.range.start, Some(owner));
                    continue;
                }
                Piece::Source(range) => (range, ""),
                Piece::Indented(range, deeper) => (range, deeper.as_str()),
            };
            let is_held = |(_, it): &mut (O, &Edit)| {
                range.start <= it.range.start && it.range.end <= range.end
            };
            let held = Vec::from_iter(homeless.extract_if(.., is_held));
            self.indentation += deeper;
            self.write(text, range.clone(), &held, Some(owner))?;
            self.indentation
                .truncate(self.indentation.len() - deeper.len());
        }
        if let Some(finish) = edit.finish {
            let finished = finish(&self.text.split_off(start));
            self.stretches.retain(|(at, ..)| *at <= start);
            self.text += &finished;
        }
        homeless
            .first()
            .map_or(Ok(()), |(other, _)| Err([owner, *other]))
    }

    fn push(&mut self, part: &str, origin: usize, owner: Option<O>) {
        let mut old = origin;
        for (index, line) in part.split_inclusive('\n').enumerate() {
            if index > 0 && !line.starts_with(['\r', '\n']) {
                self.text += &self.indentation;
            }
            self.stretches.push((self.text.len(), old, owner));
            self.text += line;
            old += line.len();
        }
        // The next part starts a new line, so indent it.
        if part.ends_with('\n') {
            self.text += &self.indentation;
        }
    }
}
