//! Writes a change into the user's files.

use std::fs;

use anyhow::{Result, ensure};

use crate::candidates::{Change, FileChange};

/// Writes all of the files, or none.
pub fn apply(change: &Change) -> Result<()> {
    for FileChange { path, old, .. } in &change.files {
        ensure!(
            fs::read(path).ok().as_deref() == old.as_ref().map(String::as_bytes),
            "{} changed during the run, so no file was edited; run again",
            path.display()
        );
    }
    for (done, file) in change.files.iter().enumerate() {
        if let Err(error) = bcst_files::replace(&file.path, &file.new) {
            for FileChange { path, old, .. } in &change.files[..done] {
                match old {
                    Some(old) => bcst_files::replace(path, old)?,
                    None => fs::remove_file(path)?,
                }
            }
            return Err(error.into());
        }
    }
    Ok(())
}
