//! The error of the builder and of build scripts.

use std::fmt;

/// Why code could not be generated: one line for each mistake, beginning `file:line:column`
/// where it is in a file.
///
/// `Debug` prints the same as `Display`, so `main` can return it.
#[derive(Clone)]
pub struct Error {
    lines: Vec<String>,
}

impl Error {
    pub(crate) fn new(cause: impl fmt::Display) -> Self {
        Self {
            lines: vec![cause.to_string()],
        }
    }

    /// One error for all of `errors`, of which there is at least one.
    pub(crate) fn join(errors: impl IntoIterator<Item = Self>) -> Self {
        let lines = errors.into_iter().flat_map(|error| error.lines);
        Self {
            lines: lines.take(MOST_LINES).collect(),
        }
    }

    /// All the values, or all the errors.
    pub(crate) fn gather<T>(
        results: impl IntoIterator<Item = Result<T, Self>>,
    ) -> Result<Vec<T>, Self> {
        let (mut values, mut lines) = (Vec::new(), Vec::new());
        for result in results {
            match result {
                Ok(value) => values.push(value),
                Err(error) => lines.extend(error.lines),
            }
            if lines.len() >= MOST_LINES {
                break;
            }
        }
        if lines.is_empty() {
            Ok(values)
        } else {
            Err(Self { lines })
        }
    }
}

/// More would only scroll the first ones away.
const MOST_LINES: usize = 50;

#[doc(hidden)]
impl From<bcst_files::Error> for Error {
    fn from(error: bcst_files::Error) -> Self {
        Self::new(error)
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.lines.join("\n"))
    }
}

impl fmt::Debug for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

impl std::error::Error for Error {}
