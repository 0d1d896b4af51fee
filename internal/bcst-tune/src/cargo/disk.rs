//! File operations whose details differ between operating systems, and noticing a full disk.

use std::fs::{self, File};
use std::path::Path;
use std::time::SystemTime;
use std::{env, io};

use anyhow::{Result, ensure};

/// With less free space than this, any failure of a tool is blamed on the disk.
const MIN_FREE_BYTES: u64 = 8 << 20;
/// The messages for a full disk on Unix and Windows.
const FULL_DISK_MESSAGES: [&str; 3] = [
    "No space left on device",
    "quota exceeded",
    "not enough space on the disk",
];

/// Fails if a full disk explains why a tool that writes under `folder` has failed with `message`.
///
/// The message alone may not show it: a linker can die of SIGBUS, and the message may be cut short.
pub fn ensure_not_full(folder: &Path, message: &str) -> Result<()> {
    let folders = [folder.to_owned(), env::temp_dir()];
    let is_short = |folder: &Path| free_bytes(folder).is_some_and(|free| free < MIN_FREE_BYTES);
    let short = folders.iter().find(|folder| is_short(folder));
    ensure!(
        short.is_none() && !FULL_DISK_MESSAGES.iter().any(|it| message.contains(it)),
        "the disk that holds {} is full; free some space, or set {} to a folder on another disk",
        short.unwrap_or(&folders[0]).display(),
        match short {
            Some(short) if short != folder => "TMPDIR",
            _ => "CARGO_TARGET_DIR",
        }
    );
    Ok(())
}

#[cfg(unix)]
fn free_bytes(folder: &Path) -> Option<u64> {
    let disk = nix::sys::statvfs::statvfs(folder).ok()?;
    let free = u128::from(disk.blocks_available()) * u128::from(disk.fragment_size());
    // Some virtual file systems report no size at all.
    free.try_into().ok().filter(|_| disk.blocks() > 0)
}

#[cfg(not(unix))]
fn free_bytes(_: &Path) -> Option<u64> {
    None
}

/// Sets a file's modification time to now, even if the file is read-only.
pub(super) fn touch(file: &Path) -> io::Result<()> {
    let mut options = File::options();
    options.read(true);
    #[cfg(windows)]
    {
        const FILE_WRITE_ATTRIBUTES: u32 = 0x100;
        std::os::windows::fs::OpenOptionsExt::access_mode(&mut options, FILE_WRITE_ATTRIBUTES);
    }
    options.open(file)?.set_modified(SystemTime::now())
}

/// Creates Cargo's target folder if it is missing, with the tag by which backup tools skip it.
/// Cargo tags only a folder that it has created itself.
pub(super) fn create_target_folder(folder: &Path) -> io::Result<()> {
    const TAG: &str =
        "Signature: 8a477f597d28d172789f06886806bc55\n# A build cache, made by bcst tune.\n";
    if folder.exists() {
        return Ok(());
    }
    fs::create_dir_all(folder)?;
    fs::write(folder.join("CACHEDIR.TAG"), TAG)
}

/// Makes `to` a hard link to the program or library `from`, or a copy where a link cannot be made.
///
/// It always copies on macOS, as Cargo does: macOS now and then kills a freshly hard-linked program.
/// An existing `to` is removed and never written to, since it may be a link to another build.
pub fn link_or_copy(from: &Path, to: &Path) -> io::Result<()> {
    let _ = fs::remove_file(to);
    if !cfg!(target_os = "macos") && fs::hard_link(from, to).is_ok() {
        return Ok(());
    }
    fs::copy(from, to).map(drop)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_read_only_file_gets_a_new_time() {
        let file = tempfile::NamedTempFile::new().unwrap();
        file.as_file().set_modified(SystemTime::UNIX_EPOCH).unwrap();
        let mut permissions = fs::metadata(&file).unwrap().permissions();
        permissions.set_readonly(true);
        fs::set_permissions(&file, permissions).unwrap();
        touch(file.path()).unwrap();
        assert!(fs::metadata(&file).unwrap().modified().unwrap() > SystemTime::UNIX_EPOCH);
    }

    #[test]
    fn replacing_a_link_leaves_its_source_alone() {
        let folder = tempfile::tempdir().unwrap();
        let [old, new, place] = ["old", "new", "place"].map(|name| folder.path().join(name));
        fs::write(&old, "old").unwrap();
        fs::write(&new, "new").unwrap();
        link_or_copy(&old, &place).unwrap();
        link_or_copy(&new, &place).unwrap();
        assert_eq!(fs::read(old).unwrap(), b"old");
        assert_eq!(fs::read(place).unwrap(), b"new");
    }
}
