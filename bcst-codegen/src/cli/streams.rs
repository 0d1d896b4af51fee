//! Files, and the standard streams that `-` stands for.

use std::fmt::Display;
use std::fs;
use std::io::{self, Write};
use std::path::{Path, PathBuf};

use bcst_files::{Error, Source, Tally};

use anyhow::Result;

/// How errors name standard input.
pub const STDIN: &str = "<stdin>";

pub fn is_standard(path: &Path) -> bool {
    path.as_os_str() == "-"
}

pub fn has_extension(path: &Path, extension: &str) -> bool {
    path.extension()
        .is_some_and(|found| found.eq_ignore_ascii_case(extension))
}

pub fn read(path: &Path) -> Result<Source> {
    if is_standard(path) {
        Ok(Source::from_reader(Path::new(STDIN), io::stdin())?)
    } else {
        Ok(Source::read(path)?)
    }
}

/// Writes what was made from `input` to the file `output`, or else to standard output.
pub fn write(output: Option<&Path>, text: &str, input: &Path) -> Result<()> {
    let Some(path) = output.filter(|path| !is_standard(path)) else {
        return print(text);
    };
    if let Ok(old) = fs::metadata(path)
        && old.is_file()
    {
        if has_extension(path, "toml")
            || fs::canonicalize(path).ok() == fs::canonicalize(input).ok()
        {
            return Err(
                Error::new(path, "the output would replace an input file; name another").into(),
            );
        }
        // A new time stamp would make Cargo build again.
        if old.len() == text.len() as u64 && fs::read(path).is_ok_and(|old| old == text.as_bytes())
        {
            return Ok(());
        }
    }
    Ok(bcst_files::replace(path, text)?)
}

/// Writes to standard output. A reader that has left, such as `head`, is not an error.
pub fn print(text: &str) -> Result<()> {
    let mut out = io::stdout().lock();
    match out.write_all(text.as_bytes()).and_then(|()| out.flush()) {
        Err(error) if error.kind() != io::ErrorKind::BrokenPipe => {
            anyhow::bail!("cannot write to standard output: {error}")
        }
        _ => Ok(()),
    }
}

/// Writes to standard error, where `eprintln!` would panic if it is closed.
pub fn say(level: &str, message: impl Display) {
    let _ = writeln!(io::stderr(), "{level}: {message}");
}

/// Where `count` and `merge` put their counts.
#[derive(clap::Args)]
pub struct CountsOutput {
    /// Write to this counts file; its other tables and its comments stay
    #[arg(short, long, value_name = "OUT")]
    output: Option<PathBuf>,
    /// Add to the counts that OUT has for the same tables, instead of replacing them
    #[arg(long, requires = "output")]
    add: bool,
}

impl CountsOutput {
    /// Whether counts that a file has now would be lost.
    pub fn replaces(&self) -> bool {
        !self.add && self.output.as_deref().is_some_and(Path::is_file)
    }

    pub fn write(&self, tally: &Tally) -> Result<()> {
        match self.output.as_deref().filter(|path| !is_standard(path)) {
            Some(path) if self.add => Ok(tally.add_to(path)?),
            Some(path) => Ok(tally.replace_in(path)?),
            None => print(&tally.to_text(Path::new("<stdout>"))?),
        }
    }
}
