//! A copy of parts of the file system, each at its own path under one root.
//!
//! `/home/me/vm` is copied to `ROOT/home/me/vm`, so relative paths between the parts still hold.
//! On Windows, `C:\vm` is copied to `ROOT\C\vm`. A symlink is recreated to point at the copy of its
//! target, so that a write in the mirror never reaches a file of the user's.

use std::collections::BTreeSet;
use std::path::{Component, Path, PathBuf, Prefix};
use std::{fs, io};

use ignore::{DirEntry, WalkBuilder};

use super::disk::touch;

/// A larger file or folder is assumed to be data, and is symlinked unless it is needed.
const MAX_BYTES: u64 = 256 << 20;
const MAX_FILES: usize = 20_000;

pub struct Mirror {
    root: PathBuf,
    /// Files and folders that are copied whatever their size, as are their parent folders.
    needed: BTreeSet<PathBuf>,
    /// The paths that have been copied with all that is under them.
    done: BTreeSet<PathBuf>,
    /// The canonical paths of the files that were copied.
    pub files: BTreeSet<PathBuf>,
}

impl Mirror {
    /// `root` must be a canonical path.
    pub fn new(root: PathBuf, needed: impl Iterator<Item = PathBuf>) -> Self {
        Self {
            root,
            needed: needed
                .filter_map(|path| dunce::canonicalize(path).ok())
                .collect(),
            done: BTreeSet::new(),
            files: BTreeSet::new(),
        }
    }

    pub fn root(&self) -> &Path {
        &self.root
    }

    /// Where the copy of the absolute path `real` is.
    pub fn path(&self, real: &Path) -> PathBuf {
        let mut copy = self.root.clone();
        for part in real.components() {
            match part {
                Component::Normal(name) => copy.push(name),
                Component::Prefix(prefix) => match prefix.kind() {
                    Prefix::Disk(letter) | Prefix::VerbatimDisk(letter) => {
                        copy.push(char::from(letter).to_string());
                    }
                    Prefix::UNC(server, share) | Prefix::VerbatimUNC(server, share) => {
                        copy.extend(["UNC".as_ref(), server, share]);
                    }
                    _ => {}
                },
                _ => {}
            }
        }
        copy
    }

    /// The inverse of [`Self::path`]. It is `None` for a path outside the mirror.
    pub fn original(&self, copy: &Path) -> Option<PathBuf> {
        let mut parts = copy.strip_prefix(&self.root).ok()?.iter();
        let mut next = || parts.next()?.to_str();
        let top = match cfg!(windows) {
            false => "/".into(),
            true => match next()? {
                "UNC" => format!(r"\\{}\{}\", next()?, next()?),
                letter => format!(r"{letter}:\"),
            },
        };
        Some(Path::new(&top).join(parts.as_path()))
    }

    /// Copies a file, a folder or a symlink, if it exists, and any symlinks among its parent folders.
    pub fn copy(&mut self, path: &Path) -> io::Result<()> {
        let (Some(parent), Some(name)) = (path.parent(), path.file_name()) else {
            return Ok(());
        };
        let Ok(metadata) = fs::symlink_metadata(path) else {
            return Ok(());
        };
        let real = self.make_folder(parent)?.join(name);
        if real.ancestors().any(|above| self.done.contains(above)) || self.is_excluded(&real) {
            return Ok(());
        }
        let is_needed = self.needed.iter().any(|it| it.starts_with(&real));
        if metadata.is_dir() && is_needed {
            fs::create_dir_all(self.path(&real))?;
            // What cannot be read is not needed for the build either.
            let entries = fs::read_dir(&real).into_iter().flatten().flatten();
            let entries = Vec::from_iter(entries.map(|entry| entry.path()));
            let (links, others): (Vec<_>, _) = entries.into_iter().partition(|it| it.is_symlink());
            others.iter().try_for_each(|entry| self.copy(entry))?;
            // A link may lead back to this folder.
            self.done.insert(real);
            return links.iter().try_for_each(|link| self.copy_link(link));
        }
        self.done.insert(real.clone());
        match self.small_tree(&real) {
            Some(entries) => entries.iter().try_for_each(|entry| self.copy_entry(entry)),
            None => link(&real, &self.path(&real)),
        }
    }

    /// Makes the copy of a folder, without its contents. Gives the folder's canonical path.
    pub fn make_folder(&mut self, folder: &Path) -> io::Result<PathBuf> {
        let real = dunce::canonicalize(folder)?;
        fs::create_dir_all(self.path(&real))?;
        if real != folder
            && let (Some(parent), Some(name)) = (folder.parent(), folder.file_name())
        {
            let own = self.make_folder(parent)?.join(name);
            if own != real {
                link(&self.path(&real), &self.path(&own))?;
            }
        }
        Ok(real)
    }

    /// Writes the copy of `real`, which is a canonical path.
    pub fn write(&self, real: &Path, bytes: &[u8]) -> io::Result<()> {
        let copy = self.path(real);
        let folder = dunce::canonicalize(copy.parent().unwrap_or(&copy))?;
        if !folder.starts_with(&self.root) {
            return Err(io::Error::other(format!(
                "{} was not copied",
                real.display()
            )));
        }
        let _ = fs::remove_file(&copy);
        io::Write::write_all(&mut fs::File::create_new(copy)?, bytes)
    }

    /// The paths at and under `top`, or `None` if they are over the size limits.
    fn small_tree(&self, top: &Path) -> Option<Vec<PathBuf>> {
        if top.is_symlink() {
            return Some(vec![top.into()]);
        }
        let root = self.root.clone();
        let mut walk = WalkBuilder::new(top);
        walk.standard_filters(false)
            .filter_entry(move |entry| !is_excluded(entry.path(), &root));
        let (mut entries, mut bytes) = (Vec::new(), 0);
        for entry in walk.build().flatten() {
            bytes += entry.metadata().map_or(0, |metadata| metadata.len());
            entries.push(DirEntry::into_path(entry));
            if cfg!(unix) && (bytes > MAX_BYTES || entries.len() > MAX_FILES) {
                return None;
            }
        }
        Some(entries)
    }

    fn copy_entry(&mut self, real: &Path) -> io::Result<()> {
        let copy = self.path(real);
        if real.is_symlink() {
            self.copy_link(real)?;
        } else if real.is_dir() {
            fs::create_dir_all(copy)?;
        } else if real.is_file() && !copy.exists() && fs::File::open(real).is_ok() {
            fs::copy(real, &copy)?;
            // Some systems copy the modification time too. Cargo would then take an earlier run's
            // build of an edited file to be up to date.
            touch(&copy)?;
            self.files.insert(real.into());
        }
        Ok(())
    }

    fn copy_link(&mut self, real: &Path) -> io::Result<()> {
        let Ok(target) = dunce::canonicalize(real) else {
            return Ok(());
        };
        if !cfg!(unix) && target.is_file() {
            return fs::copy(target, self.path(real)).map(drop);
        }
        link(&self.path(&target), &self.path(real))?;
        // Do not follow a symlink to one of its own ancestors, which would copy that whole tree.
        match real.starts_with(&target) {
            true => Ok(()),
            false => self.copy(&target),
        }
    }

    fn is_excluded(&self, path: &Path) -> bool {
        is_excluded(path, &self.root) && !self.needed.iter().any(|it| it.starts_with(path))
    }
}

/// Whether `path` is never copied: version control's data, a target folder or another cache.
fn is_excluded(path: &Path, root: &Path) -> bool {
    let is_named = |name| path.file_name().is_some_and(|own| own == name);
    [".git", ".hg", ".jj", ".svn"].into_iter().any(is_named)
        || root.starts_with(path)
        || path.join("CACHEDIR.TAG").exists()
}

/// Makes a symbolic link at `place`, unless something is there.
fn link(target: &Path, place: &Path) -> io::Result<()> {
    if fs::symlink_metadata(place).is_ok() {
        return Ok(());
    }
    #[cfg(unix)]
    return std::os::unix::fs::symlink(target, place);
    #[cfg(windows)]
    return std::os::windows::fs::symlink_dir(target, place);
}

#[cfg(all(test, unix))]
mod tests {
    use super::*;
    use std::os::unix::fs::symlink;

    #[test]
    fn no_link_leads_back_to_the_users_files() {
        let folder = tempfile::tempdir().unwrap();
        let top = dunce::canonicalize(folder.path()).unwrap();
        for name in ["work/src", "work/target/copy", "outside/deep"] {
            fs::create_dir_all(top.join(name)).unwrap();
        }
        for name in ["outside/a.rs", "outside/deep/b.rs", "outside/secret"] {
            fs::write(top.join(name), "old").unwrap();
        }
        symlink("../../outside/a.rs", top.join("work/src/a.rs")).unwrap();
        symlink(top.join("outside/deep"), top.join("work/deep")).unwrap();
        symlink("..", top.join("work/src/up")).unwrap();
        symlink("work", top.join("alias")).unwrap();

        let mut mirror = Mirror::new(top.join("work/target/copy"), [top.join("work")].into_iter());
        mirror.copy(&top.join("alias")).unwrap();
        for name in ["alias/src/up/src/a.rs", "work/deep/b.rs"] {
            let copy = mirror.path(&top.join(name));
            assert_eq!(fs::read(&copy).unwrap(), b"old");
            fs::write(copy, "new").unwrap();
            assert_eq!(fs::read(top.join(name)).unwrap(), b"old");
        }
        let copied = ["outside/a.rs", "outside/deep/b.rs"].map(|name| top.join(name));
        assert_eq!(mirror.files, copied.into());
    }
}
