//! The error of the builder and of build scripts.

use std::fmt;
use std::path::Path;

use bcst_files::shorten;

/// Why code could not be generated: one line for each [`Mistake`], beginning `file:line:column`
/// where it is in a file.
///
/// `Debug` prints the same as `Display`, so `main` can return it. If a file could not be read or
/// written, [`source`](std::error::Error::source) is the [`std::io::Error`].
///
/// ```
/// use bcst_codegen::{Arm, Builder, Function, KeyType};
///
/// let function = Function::new("f", KeyType::U8).arms([Arm::new(1), Arm::new(256)]);
/// let error = Builder::new().function(function).generate().unwrap_err();
/// let mistake = &error.mistakes()[0];
/// assert_eq!((mistake.function(), mistake.arm()), (Some("f"), Some(1)));
/// assert!(mistake.message().starts_with("256 does not fit `u8`"));
/// ```
#[derive(Clone)]
pub struct Error {
    mistakes: Vec<Mistake>,
}

/// One thing that is wrong, and its place: in a file, or in a function that a program described.
#[derive(Clone, Debug)]
pub struct Mistake {
    location: Location,
    /// The failure to read or write a file that lies behind it.
    failure: Option<bcst_files::Error>,
}

#[derive(Clone, Debug)]
enum Location {
    InFile(bcst_files::Error),
    InFunction {
        name: String,
        arm: Option<usize>,
        message: String,
    },
    Unplaced(String),
}

/// More would only scroll the first ones away.
const MAX_MISTAKES: usize = 50;

impl Error {
    /// What is wrong, in the order in which it was found. There is at least one, and at most 50.
    #[must_use]
    pub fn mistakes(&self) -> &[Mistake] {
        &self.mistakes
    }

    pub(crate) fn new(cause: impl fmt::Display) -> Self {
        Self::of(Location::Unplaced(shorten(cause.to_string())))
    }

    pub(super) fn in_function(name: &str, arm: Option<usize>, cause: impl fmt::Display) -> Self {
        let (name, message) = (name.to_owned(), shorten(cause.to_string()));
        Self::of(Location::InFunction { name, arm, message })
    }

    fn of(location: Location) -> Self {
        Self {
            mistakes: vec![Mistake {
                location,
                failure: None,
            }],
        }
    }

    /// Keeps the I/O error of `failure`, if it has one, as this error's source.
    pub(super) fn caused_by(mut self, failure: bcst_files::Error) -> Self {
        if let Some(mistake) = self.mistakes.first_mut() {
            mistake.failure = Some(failure);
        }
        self
    }

    /// One error for all of `errors`, of which there is at least one.
    pub(crate) fn join(errors: impl IntoIterator<Item = Self>) -> Self {
        let mistakes = errors.into_iter().flat_map(|error| error.mistakes);
        Self {
            mistakes: mistakes.take(MAX_MISTAKES).collect(),
        }
    }

    /// All the values, or all the errors.
    pub(crate) fn gather<T>(
        results: impl IntoIterator<Item = Result<T, Self>>,
    ) -> Result<Vec<T>, Self> {
        let results = results.into_iter();
        let mut values = Vec::with_capacity(results.size_hint().0);
        let errors = results.filter_map(|result| result.map(|value| values.push(value)).err());
        let error = Self::join(errors);
        if error.mistakes.is_empty() {
            Ok(values)
        } else {
            Err(error)
        }
    }
}

impl Mistake {
    /// What is wrong and how to fix it, without the place.
    #[must_use]
    pub fn message(&self) -> &str {
        match &self.location {
            Location::InFile(error) => error.message(),
            Location::InFunction { message, .. } | Location::Unplaced(message) => message,
        }
    }

    /// The file that it is in.
    #[must_use]
    pub fn path(&self) -> Option<&Path> {
        self.in_file().map(bcst_files::Error::path)
    }

    /// Its line in that file, from 1.
    #[must_use]
    pub fn line(&self) -> Option<usize> {
        Some(self.in_file()?.position()?.0)
    }

    /// Its column in that line, in characters from 1.
    #[must_use]
    pub fn column(&self) -> Option<usize> {
        Some(self.in_file()?.position()?.1)
    }

    /// The name of the function that it is in, if that was described by a program and not a file.
    #[must_use]
    pub fn function(&self) -> Option<&str> {
        match &self.location {
            Location::InFunction { name, .. } => Some(name),
            _ => None,
        }
    }

    /// The position of its arm in that function, from 0.
    #[must_use]
    pub fn arm(&self) -> Option<usize> {
        match self.location {
            Location::InFunction { arm, .. } => arm,
            _ => None,
        }
    }

    fn in_file(&self) -> Option<&bcst_files::Error> {
        match &self.location {
            Location::InFile(error) => Some(error),
            _ => None,
        }
    }
}

#[doc(hidden)]
impl From<bcst_files::Error> for Error {
    fn from(error: bcst_files::Error) -> Self {
        Self::of(Location::InFile(error))
    }
}

impl fmt::Display for Mistake {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &self.location {
            Location::InFile(error) => error.fmt(f),
            Location::InFunction { name, arm, message } => {
                let arm = arm.map(|arm| format!(", arm {arm}")).unwrap_or_default();
                write!(f, "function {name:?}{arm}: {message}")
            }
            Location::Unplaced(message) => f.write_str(message),
        }
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let lines: Vec<_> = self.mistakes.iter().map(Mistake::to_string).collect();
        f.write_str(&lines.join("\n"))
    }
}

impl fmt::Debug for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

impl std::error::Error for Mistake {
    fn source(&self) -> Option<&(dyn std::error::Error + 'static)> {
        Some(self.failure.as_ref().or(self.in_file())?.io_error()?)
    }
}

impl std::error::Error for Error {
    fn source(&self) -> Option<&(dyn std::error::Error + 'static)> {
        self.mistakes.iter().find_map(Mistake::source)
    }
}
