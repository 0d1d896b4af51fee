//! An error that names its file.

use std::fmt::{self, Display};
use std::io;
use std::panic::AssertUnwindSafe;
use std::path::{Path, PathBuf};
use std::sync::Arc;

/// What is wrong with a file, shown as `path:line:column: cause` or `path: cause`.
#[derive(Clone)]
pub struct Error {
    path: PathBuf,
    position: Option<(usize, usize)>,
    cause: String,
    /// `AssertUnwindSafe` lets callers hold an `Error` across `catch_unwind`. That is harmless,
    /// since the I/O error is only ever read.
    io: Option<Arc<AssertUnwindSafe<io::Error>>>,
}

impl Error {
    /// An error about a file as a whole.
    pub fn new(path: impl Into<PathBuf>, cause: impl Display) -> Self {
        Self {
            path: path.into(),
            position: None,
            cause: shorten(cause.to_string()),
            io: None,
        }
    }

    /// A failure of the system to do `action`, such as "read", to a file.
    pub fn io(path: impl Into<PathBuf>, action: &str, error: &io::Error) -> Self {
        // `io::Error` is not `Clone`.
        let copy = match error.raw_os_error() {
            Some(code) => io::Error::from_raw_os_error(code),
            None => io::Error::new(error.kind(), error.to_string()),
        };
        Self {
            io: Some(Arc::new(AssertUnwindSafe(copy))),
            ..Self::new(path, format_args!("cannot {action} the file: {error}"))
        }
    }

    /// Places the error at a line and a column, both counted from 1.
    #[must_use]
    pub fn at(self, position: (usize, usize)) -> Self {
        Self {
            position: Some(position),
            ..self
        }
    }

    /// Replaces the message, and keeps the place and the I/O error.
    #[must_use]
    pub fn reworded(self, cause: String) -> Self {
        Self {
            cause: shorten(cause),
            ..self
        }
    }

    /// The file.
    pub fn path(&self) -> &Path {
        &self.path
    }

    /// The line and the column, unless the error is about the file as a whole.
    pub fn position(&self) -> Option<(usize, usize)> {
        self.position
    }

    /// What is wrong, without the place.
    pub fn message(&self) -> &str {
        &self.cause
    }

    /// The failure of the system, if there was one.
    pub fn io_error(&self) -> Option<&io::Error> {
        self.io.as_deref().map(|error| &error.0)
    }

    /// Whether the cause is that the file does not exist.
    pub fn is_not_found(&self) -> bool {
        self.io_error()
            .is_some_and(|error| error.kind() == io::ErrorKind::NotFound)
    }
}

/// Cuts the middle out of a message that quotes a huge key or name. Its start says what is wrong, and
/// its end how to fix that.
pub fn shorten(message: String) -> String {
    const LONGEST: usize = 1000;
    const KEPT_AT_START: usize = 100;
    const KEPT_AT_END: usize = 300;
    let starts = || message.char_indices().map(|(at, _)| at);
    match (
        starts().nth(LONGEST),
        starts().nth(KEPT_AT_START),
        starts().nth_back(KEPT_AT_END),
    ) {
        (Some(_), Some(from), Some(to)) => format!("{}…{}", &message[..from], &message[to..]),
        _ => message,
    }
}

impl Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}", self.path.display())?;
        if let Some((line, column)) = self.position {
            write!(f, ":{line}:{column}")?;
        }
        write!(f, ": {}", self.cause)
    }
}

// A `main` that returns an error prints it with `Debug`.
impl fmt::Debug for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        Display::fmt(self, f)
    }
}

impl std::error::Error for Error {}
