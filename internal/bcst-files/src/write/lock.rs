//! Lets one process at a time write a file, whichever user runs it.

use std::fs::{self, File};
use std::io::{self, ErrorKind};
use std::path::{Path, PathBuf};
use std::thread::sleep;
use std::time::{Duration, Instant};

const PAUSE: Duration = Duration::from_millis(2);
/// How long to retry opening another user's new lock file, while its creator sets the permissions.
const UNTIL_SHARED: Duration = Duration::from_secs(2);
/// A [`FolderLock`] that lasts longer than this belonged to a process that was killed.
const LONGEST_TURN: Duration = Duration::from_secs(30);

/// A lock on a separate lock file. The guarded file cannot hold the lock, since a rename replaces it.
pub(super) struct Lock {
    path: PathBuf,
    _file: File,
    _turn: Option<FolderLock>,
}

impl Lock {
    pub(super) fn acquire(path: PathBuf) -> io::Result<Self> {
        loop {
            let file = open_shared(&path)?;
            let turn = match file.lock() {
                Ok(()) if is_at(&file, &path)? => None,
                // The last holder removed the file, so the lock that was waited for guards nothing.
                Ok(()) => continue,
                Err(error) if error.kind() == ErrorKind::Interrupted => continue,
                // File systems without locks say so in many ways: ENOLCK, ENOSYS, EINVAL and more.
                Err(_) => Some(FolderLock::take(path.with_extension("turn"), LONGEST_TURN)?),
            };
            return Ok(Self {
                path,
                _file: file,
                _turn: turn,
            });
        }
    }
}

impl Drop for Lock {
    fn drop(&mut self) {
        // Only on Unix can a waiting process detect that the lock file was removed (see `is_at`).
        if cfg!(unix) {
            let _ = fs::remove_file(&self.path);
        }
    }
}

/// Opens the lock file, or makes one that every user can open.
fn open_shared(path: &Path) -> io::Result<File> {
    let start = Instant::now();
    loop {
        match File::create_new(path) {
            Ok(file) => {
                #[cfg(unix)]
                let _ = file.set_permissions(std::os::unix::fs::PermissionsExt::from_mode(0o666));
                return Ok(file);
            }
            Err(error) if error.kind() == ErrorKind::AlreadyExists => {}
            Err(error) => return Err(error),
        }
        // NFS locks only a file that is open for writing. Elsewhere reading will do.
        match File::options()
            .write(true)
            .open(path)
            .or_else(|_| File::open(path))
        {
            Err(_) if start.elapsed() < UNTIL_SHARED => sleep(PAUSE),
            Err(error) => {
                let cause = format!("{} cannot be opened ({error}); remove it", path.display());
                return Err(io::Error::new(error.kind(), cause));
            }
            opened => return opened,
        }
    }
}

#[cfg(unix)]
fn is_at(file: &File, path: &Path) -> io::Result<bool> {
    use std::os::unix::fs::MetadataExt;
    let held = file.metadata()?;
    Ok(fs::metadata(path).is_ok_and(|now| now.ino() == held.ino()))
}

#[cfg(not(unix))]
fn is_at(_: &File, _: &Path) -> io::Result<bool> {
    Ok(true)
}

/// The fallback on file systems without locks: a folder, which only one process can make.
struct FolderLock(PathBuf);

impl FolderLock {
    fn take(path: PathBuf, longest: Duration) -> io::Result<Self> {
        // The folder's mtime is used only to notice a new holder, not to measure the lock's age,
        // since a file server's clock may be far off.
        let (mut holder, mut since) = (None, Instant::now());
        loop {
            match fs::create_dir(&path) {
                Err(error) if error.kind() == ErrorKind::AlreadyExists => sleep(PAUSE),
                made => return made.map(|()| Self(path)),
            }
            let made_at = fs::symlink_metadata(&path)
                .and_then(|folder| folder.modified())
                .ok();
            if made_at != holder {
                (holder, since) = (made_at, Instant::now());
            } else if since.elapsed() > longest {
                match fs::remove_dir(&path) {
                    Err(error) if error.kind() != ErrorKind::NotFound => return Err(error),
                    _ => since = Instant::now(),
                }
            }
        }
    }
}

impl Drop for FolderLock {
    fn drop(&mut self) {
        let _ = fs::remove_dir(&self.0);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn without_locks_writers_still_take_turns() {
        let folder = tempfile::tempdir().unwrap();
        let file = folder.path().join("count");
        fs::write(&file, "0").unwrap();
        let add_one = || {
            let _turn = FolderLock::take(folder.path().join("turn"), LONGEST_TURN).unwrap();
            let count: u32 = fs::read_to_string(&file).unwrap().parse().unwrap();
            fs::write(&file, (count + 1).to_string()).unwrap();
        };
        std::thread::scope(|scope| {
            for _ in 0..8 {
                scope.spawn(|| (0..25).for_each(|_| add_one()));
            }
        });
        assert_eq!(fs::read_to_string(file).unwrap(), "200");
    }

    #[test]
    fn the_turn_of_a_killed_process_passes_on() {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("turn");
        fs::create_dir(&path).unwrap();
        drop(FolderLock::take(path.clone(), PAUSE).unwrap());
        assert!(!path.exists());
    }
}
