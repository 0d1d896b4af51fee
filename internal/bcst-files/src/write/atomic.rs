//! Replaces a file in one step, and one process at a time.

use std::ffi::OsString;
use std::fs::{self, File};
use std::io::{self, Seek, Write};
use std::path::{Path, PathBuf};

use super::lock::Lock;
use crate::error::Error;

/// Makes `text` the content of `path`. A kill or a full disk leaves the old file whole.
pub fn replace(path: &Path, text: &str) -> Result<(), Error> {
    update(path, |_| Ok(text.to_owned()))
}

/// Replaces `path` with what `edit` returns, while no other process does.
///
/// `edit` is told whether there is an old file to read.
pub(super) fn update(
    path: &Path,
    edit: impl FnOnce(bool) -> Result<String, Error>,
) -> Result<(), Error> {
    let failed = |error| Error::io(path, "write", &error);
    if fs::metadata(path).is_ok_and(|metadata| !metadata.is_file()) {
        // Renaming over a device or a pipe would destroy it.
        return fs::write(path, edit(false)?).map_err(failed);
    }
    let target = follow_links(path).map_err(failed)?;
    if let Some(folder) = target.parent() {
        fs::create_dir_all(folder).map_err(failed)?;
    }
    let _lock = Lock::acquire(beside(&target, "lock")).map_err(failed)?;
    let text = edit(target.exists())?;
    // The lock makes a fixed temporary name safe. A file left by a killed process is removed here.
    let temporary = beside(&target, "new");
    let _ = fs::remove_file(&temporary);
    swap_in(&temporary, &target, &text).map_err(|error| {
        let _ = fs::remove_file(&temporary);
        failed(error)
    })
}

fn swap_in(temporary: &Path, target: &Path, text: &str) -> io::Result<()> {
    let mut file = File::create_new(temporary)?;
    if let Ok(old) = fs::metadata(target) {
        if old.permissions().readonly() {
            return Err(io::Error::new(
                io::ErrorKind::PermissionDenied,
                "it is read-only",
            ));
        }
        if !copy_owner(&old, &file) {
            // The owner cannot be preserved by a rename, so overwrite the file in place. If this user
            // may not do that either, rename anyway: saving the counts matters more than the owner.
            if let Ok(target) = File::options().write(true).open(target) {
                fs::remove_file(temporary)?;
                return overwrite(target, text);
            }
        }
        // Set permissions only if they differ. File systems without permissions reject every such call.
        if file.metadata()?.permissions() != old.permissions() {
            file.set_permissions(old.permissions())?;
        }
    }
    file.write_all(text.as_bytes())?;
    file.sync_all()?;
    drop(file);
    fs::rename(temporary, target)
}

/// Gives `new` the group and the owner of `old`, and says whether this user may do both.
#[cfg(unix)]
fn copy_owner(old: &fs::Metadata, new: &File) -> bool {
    use std::os::unix::fs::{MetadataExt, fchown};
    let _ = fchown(new, None, Some(old.gid()));
    let _ = fchown(new, Some(old.uid()), None);
    new.metadata()
        .is_ok_and(|new| (new.uid(), new.gid()) == (old.uid(), old.gid()))
}

#[cfg(not(unix))]
fn copy_owner(_: &fs::Metadata, _: &File) -> bool {
    true
}

/// Changes another user's file where it is, which is the only way to leave it theirs.
///
/// The file first grows by blank lines, so that a full disk shows while the old text is whole.
/// Then one write covers all of it.
fn overwrite(mut file: File, text: &str) -> io::Result<()> {
    let old_length = file.seek(io::SeekFrom::End(0))?;
    let mut padded = text.as_bytes().to_vec();
    padded.resize(text.len().max(old_length as usize), b'\n');
    let room = vec![b'\n'; padded.len() - old_length as usize];
    if let Err(error) = file.write_all(&room).and_then(|()| file.sync_all()) {
        let _ = file.set_len(old_length);
        return Err(error);
    }
    file.rewind()?;
    file.write_all(&padded)?;
    file.set_len(text.len() as u64)?;
    file.sync_all()
}

/// The file that `path` leads to, which need not exist.
fn follow_links(path: &Path) -> io::Result<PathBuf> {
    let mut path = path.to_owned();
    for _ in 0..40 {
        let Ok(link) = fs::read_link(&path) else {
            return Ok(path);
        };
        path.pop();
        path.push(link);
    }
    Err(io::Error::other("its symbolic links form a loop"))
}

/// A hidden file in the folder of `path`.
fn beside(path: &Path, extension: &str) -> PathBuf {
    let mut name = OsString::from(".");
    name.push(path.file_name().unwrap_or_default());
    name.push(".");
    name.push(extension);
    path.with_file_name(name)
}
