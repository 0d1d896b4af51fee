//! A copy of some folders that keeps their surroundings.
//!
//! Code may reach out of its workspace, as in `include_str!("../../data.txt")`. So `/home/me/vm`
//! is copied to `ROOT/home/me/vm`, and everything else in `/`, `/home` and `/home/me` gets a
//! symbolic link there.

use std::path::{Component, Path, PathBuf};
use std::{fs, io};

/// A larger file is data, and gets a link.
const LARGEST_COPIED: u64 = 1 << 20;

pub struct Mirror {
    pub root: PathBuf,
}

impl Mirror {
    /// Where the copy of the absolute path `real` is.
    pub fn path(&self, real: &Path) -> PathBuf {
        let is_name = |part: &Component| matches!(part, Component::Normal(_));
        self.root
            .join(PathBuf::from_iter(real.components().filter(is_name)))
    }

    /// Copies a folder, and adds the paths of the files in it to `files`.
    pub fn copy(&self, folder: &Path, files: &mut Vec<PathBuf>) -> io::Result<()> {
        self.open_up(folder)?;
        // What cannot be read is not needed for the build either.
        for entry in fs::read_dir(folder).into_iter().flatten().flatten() {
            let (real, kind) = (entry.path(), entry.file_type()?);
            if kind.is_dir() && self.holds_source(&real) {
                self.copy(&real, files)?;
            } else if let Ok(metadata) = fs::metadata(&real)
                && metadata.is_file()
            {
                let is_source = real
                    .extension()
                    .is_some_and(|end| end == "rs" || end == "lock");
                if (is_source || metadata.len() <= LARGEST_COPIED || !cfg!(unix))
                    && let Ok(bytes) = fs::read(&real)
                {
                    self.replace_file(&real, &bytes)?;
                    fs::set_permissions(self.path(&real), writable(metadata.permissions()))?;
                    files.push(real);
                }
            }
        }
        Ok(())
    }

    fn holds_source(&self, folder: &Path) -> bool {
        let name = folder.file_name().unwrap_or_default();
        let is_foreign = [".git", ".hg", ".jj", "node_modules"]
            .iter()
            .any(|foreign| name == *foreign);
        // Cargo marks each target folder so.
        !is_foreign && !folder.join("CACHEDIR.TAG").exists() && !self.root.starts_with(folder)
    }

    /// Writes the copy of `real`, and never through a link to the user's file.
    pub fn write(&self, real: &Path, bytes: &[u8]) -> io::Result<()> {
        real.parent()
            .map_or(Ok(()), |folder| self.open_up(folder))?;
        self.replace_file(real, bytes)
    }

    fn replace_file(&self, real: &Path, bytes: &[u8]) -> io::Result<()> {
        let copy = self.path(real);
        let _ = fs::remove_file(&copy);
        io::Write::write_all(&mut fs::File::create_new(copy)?, bytes)
    }

    /// Makes the copy of `folder` a true folder, with a link for each entry.
    fn open_up(&self, folder: &Path) -> io::Result<()> {
        folder
            .parent()
            .map_or(Ok(()), |parent| self.open_up(parent))?;
        let copy = self.path(folder);
        if fs::symlink_metadata(&copy).is_ok_and(|found| found.is_dir()) {
            return Ok(());
        }
        let _ = fs::remove_file(&copy);
        fs::create_dir(&copy)?;
        #[cfg(unix)]
        for entry in fs::read_dir(folder).into_iter().flatten().flatten() {
            std::os::unix::fs::symlink(entry.path(), copy.join(entry.file_name()))?;
        }
        Ok(())
    }
}

/// Keeps a script runnable, and lets a read-only file be replaced.
fn writable(mut permissions: fs::Permissions) -> fs::Permissions {
    #[cfg(unix)]
    {
        use std::os::unix::fs::PermissionsExt;
        permissions.set_mode(permissions.mode() | 0o200);
    }
    #[cfg(not(unix))]
    permissions.set_readonly(false);
    permissions
}
