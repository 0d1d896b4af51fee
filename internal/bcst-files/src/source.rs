//! The text of a file, with the means to point into it.

use std::fmt::Display;
use std::fs::File;
use std::io::Read;
use std::ops::Range;
use std::path::{Path, PathBuf};

use crate::encoding;
use crate::error::Error;
use crate::syntax::{MAX_DEPTH, SyntaxError};

/// The largest file that is read, in bytes.
pub(crate) const MAX_SIZE: usize = 64 << 20;

/// A text file, decoded, with `\n` for its line ends.
#[derive(Clone, Debug)]
pub struct Source {
    path: PathBuf,
    text: String,
    #[cfg(feature = "write")]
    pub(crate) had_crlf: bool,
}

impl Source {
    /// Reads the file at `path`.
    pub fn read(path: &Path) -> Result<Self, Error> {
        if path.is_dir() {
            return Err(Error::new(path, "this is a directory; name a file"));
        }
        let file = File::open(path).map_err(|error| Error::io(path, "read", &error))?;
        Self::from_reader(path, file)
    }

    /// Reads a stream to its end, or to the size limit. `path` names it in errors.
    pub fn from_reader(path: &Path, reader: impl Read) -> Result<Self, Error> {
        let mut bytes = Vec::new();
        let read = reader.take(MAX_SIZE as u64 + 1).read_to_end(&mut bytes);
        read.map_err(|error| Error::io(path, "read", &error))?;
        Self::new(path, bytes)
    }

    /// Decodes `bytes`, which are UTF-8 or UTF-16. `path` names them in errors.
    pub fn new(path: impl Into<PathBuf>, bytes: Vec<u8>) -> Result<Self, Error> {
        let path = path.into();
        if bytes.len() > MAX_SIZE {
            let cause = format!("the file is over the limit of {} MiB", MAX_SIZE >> 20);
            return Err(Error::new(path, cause));
        }
        let (text, error) = match encoding::decode(bytes) {
            Ok(text) => (text, None),
            Err((text, cause)) => (text, Some(cause)),
        };
        let line_end = if text.contains('\n') { "\r\n" } else { "\r" };
        let source = Self {
            path,
            #[cfg(feature = "write")]
            had_crlf: text.contains("\r\n"),
            // Strip repeated byte-order marks too: some tools add one to a file that already has one.
            text: text.trim_start_matches('\u{feff}').replace(line_end, "\n"),
        };
        match error {
            Some(cause) => Err(source.error(source.text.len(), cause)),
            None => Ok(source),
        }
    }

    /// The path as it was given.
    pub fn path(&self) -> &Path {
        &self.path
    }

    /// The text, into which all offsets point.
    pub fn text(&self) -> &str {
        &self.text
    }

    /// An error at a byte offset of the text.
    pub fn error(&self, offset: usize, cause: impl Display) -> Error {
        Error::new(&self.path, cause).at(self.position(offset))
    }

    /// The line and the column, in characters, of a byte offset. Both count from 1.
    pub fn position(&self, offset: usize) -> (usize, usize) {
        let mut ends = (0..=offset.min(self.text.len())).rev();
        let before = ends
            .find_map(|end| self.text.get(..end))
            .unwrap_or_default();
        let line = before.rsplit('\n').next().unwrap_or_default();
        (before.matches('\n').count() + 1, line.chars().count() + 1)
    }

    pub(crate) fn explain(&self, error: SyntaxError) -> Error {
        match error {
            SyntaxError::GivenTwice(key) => {
                let found = self.text.get(key.clone()).unwrap_or_default();
                self.error(key.start, format!("`{found}` is given twice; keep one"))
            }
            SyntaxError::TooDeep(offset) => {
                let cause = format!("the nesting is over the limit of {MAX_DEPTH} levels");
                self.error(offset, cause)
            }
            SyntaxError::Other(offset, message) => self.syntax_error(offset..offset, message),
        }
    }

    /// The error for a parser's `message` about `span`, unless the line shows a likelier cause.
    pub(crate) fn syntax_error(&self, span: Range<usize>, message: &str) -> Error {
        let found = self.text.get(span.clone()).unwrap_or_default();
        let line = self.line(span.start);
        // A parser may point at the character, or just before or after it.
        let near = line
            .chars()
            .skip(self.position(span.start).1.saturating_sub(2))
            .take(3);
        let cause = if line.starts_with("<<<<<<<") || line.starts_with(">>>>>>>") {
            "the file has an unresolved merge conflict".to_owned()
        } else if line.starts_with("```") {
            "this Markdown fence is not TOML; remove it".to_owned()
        } else if let Some(c) = near.chain(found.chars()).find(|&c| is_look_alike(c)) {
            format!(
                "U+{:04X} is not TOML; type a plain quote, space or minus",
                c as u32
            )
        } else {
            message.to_owned()
        };
        self.error(span.start, cause)
    }

    /// Checks a file's `version`, whose value is at `offset`. `None` means that it is not a whole
    /// number.
    pub(crate) fn check_version_number(
        &self,
        version: Option<u64>,
        offset: usize,
    ) -> Result<(), Error> {
        let cause = match version {
            Some(1) => return Ok(()),
            Some(n @ 2..) => {
                format!("the file has version {n}, and this bcst reads version 1; upgrade bcst")
            }
            _ => "this is not a version; write `version = 1`".to_owned(),
        };
        Err(self.error(offset, cause))
    }

    fn line(&self, offset: usize) -> &str {
        self.text
            .lines()
            .nth(self.position(offset).0 - 1)
            .unwrap_or_default()
    }
}

/// Whether word processors put `c` in place of ASCII.
fn is_look_alike(c: char) -> bool {
    matches!(
        c,
        '\u{a0}' | '\u{2000}'..='\u{201f}' | '\u{202f}' | '\u{2212}' | '\u{feff}'
    )
}
