//! The program's standard input.

use std::fs::File;
use std::io::{self, IsTerminal};
use std::path::PathBuf;
use std::thread::{self, JoinHandle};
use std::time::{Duration, Instant};

use anyhow::{Context, Result, bail};

/// Standard input, saved so that every run gets the same.
pub struct Input {
    file: PathBuf,
    copying: Option<JoinHandle<io::Result<u64>>>,
}

impl Input {
    /// Saves standard input to `file` in a background thread, since an inherited pipe may never close.
    pub fn capture(file: PathBuf) -> io::Result<Self> {
        let mut saved = File::create(&file)?;
        let copy = move || io::copy(&mut io::stdin(), &mut saved);
        let copying = (!io::stdin().is_terminal()).then(|| thread::spawn(copy));
        Ok(Self { file, copying })
    }

    /// Waits for the end of the input, and returns its file. Returns `None` at once if no input has
    /// arrived.
    pub(super) fn finish(self, limit: Duration) -> Result<Option<PathBuf>> {
        let failed = "cannot save standard input";
        let is_empty = self.file.metadata().context(failed)?.len() == 0;
        let Some(copying) = self.copying.filter(|_| !is_empty) else {
            return Ok(None);
        };
        let start = Instant::now();
        while !copying.is_finished() {
            if start.elapsed() > limit || bcst_timing::is_interrupted() {
                bail!("standard input does not end; give the program a file");
            }
            thread::sleep(Duration::from_millis(20));
        }
        copying.join().unwrap_or(Ok(0)).context(failed)?;
        Ok(Some(self.file))
    }
}
