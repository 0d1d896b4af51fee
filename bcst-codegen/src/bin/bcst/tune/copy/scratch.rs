//! The folder in which `bcst tune` works. Only Cargo's build outlasts a run.

use std::cell::RefCell;
use std::collections::BTreeMap;
use std::fs::{self, File, TryLockError};
use std::io;
use std::path::{Path, PathBuf};

use super::manifest;
use super::mirror::Mirror;
use crate::Result;
use crate::tune::project::Project;

/// All paths that go in or out are the user's own, unless a name says otherwise.
pub struct Scratch {
    mirror: Mirror,
    temporary: PathBuf,
    /// The files that were copied, sorted.
    pub files: Vec<PathBuf>,
    /// The user's manifests as they were when the copy was made.
    pub manifests: BTreeMap<PathBuf, String>,
    /// For each file that [`Self::set`] changed, what it held before, if it was there.
    untouched: RefCell<BTreeMap<PathBuf, Option<Vec<u8>>>>,
    _lock: File,
}

impl Scratch {
    pub fn new(project: &Project) -> Result<Self> {
        let folder = &project.work_folder;
        let failed = |error| format!("cannot make a copy in {}: {error}", folder.display());
        let mut scratch = Self::empty(folder).map_err(failed)?;
        scratch.fill(project).map_err(failed)?;
        Ok(scratch)
    }

    fn empty(folder: &Path) -> io::Result<Self> {
        fs::create_dir_all(folder)?;
        let lock = File::create(folder.join("lock"))?;
        if let Err(TryLockError::WouldBlock) = lock.try_lock() {
            return Err(io::Error::other(
                "another `bcst tune` works there; wait for it",
            ));
        }
        let temporary = folder.join("scratch");
        // A run that was killed may have left it.
        let _ = fs::remove_dir_all(&temporary);
        fs::create_dir(&temporary)?;
        Ok(Self {
            mirror: Mirror {
                root: temporary.join("copy"),
            },
            temporary,
            files: Vec::new(),
            manifests: BTreeMap::new(),
            untouched: RefCell::default(),
            _lock: lock,
        })
    }

    fn fill(&mut self, project: &Project) -> io::Result<()> {
        for folder in &project.local_folders {
            if !self.files.contains(&folder.join("Cargo.toml")) {
                self.mirror.copy(folder, &mut self.files)?;
            }
        }
        self.files.sort();
        // Cargo takes two paths to one package for two packages, so each must have only one.
        let relocate = |real: &Path| {
            let is_copied = self.files.binary_search(&real.join("Cargo.toml")).is_ok();
            if is_copied {
                self.mirror.path(real)
            } else {
                real.into()
            }
        };
        for path in self
            .files
            .iter()
            .filter(|path| path.ends_with("Cargo.toml"))
        {
            let Ok(text) = fs::read_to_string(self.mirror.path(path)) else {
                continue;
            };
            if let Some(relocated) = manifest::with_paths(&text, path, relocate) {
                self.mirror.write(path, relocated.as_bytes())?;
            }
            self.manifests.insert(path.clone(), text);
        }
        Ok(())
    }

    /// A place for a file or folder that goes when the run ends.
    pub fn temporary(&self, name: &str) -> PathBuf {
        self.temporary.join(name)
    }

    pub fn copy_of(&self, path: &Path) -> PathBuf {
        self.mirror.path(path)
    }

    /// The text of a file of the copy, without what [`Self::set`] did to it.
    pub fn read(&self, path: &Path) -> io::Result<String> {
        match self.untouched.borrow().get(path) {
            Some(Some(bytes)) => String::from_utf8(bytes.clone()).map_err(io::Error::other),
            Some(None) => Err(io::ErrorKind::NotFound.into()),
            None => fs::read_to_string(self.copy_of(path)),
        }
    }

    /// Gives these files these texts, and all others their first ones. A file that stays the
    /// same keeps its time stamp, so that Cargo does not build its package again.
    pub fn set(&self, texts: &BTreeMap<PathBuf, String>) -> io::Result<()> {
        let mut untouched = self.untouched.borrow_mut();
        for path in texts.keys() {
            let read = || fs::read(self.copy_of(path)).ok();
            untouched.entry(path.clone()).or_insert_with(read);
        }
        for (path, first) in untouched.iter() {
            let wanted = texts.get(path).map(String::as_bytes).or(first.as_deref());
            match wanted {
                _ if fs::read(self.copy_of(path)).ok().as_deref() == wanted => {}
                Some(bytes) => self.mirror.write(path, bytes)?,
                None => fs::remove_file(self.copy_of(path))?,
            }
        }
        Ok(())
    }

    /// Turns the paths of the copy in a message into the user's own.
    pub fn with_real_paths(&self, message: &str) -> String {
        message.replace(&*self.mirror.root.to_string_lossy(), "")
    }
}

impl Drop for Scratch {
    fn drop(&mut self) {
        // This removes symbolic links without following them.
        let _ = fs::remove_dir_all(&self.temporary);
    }
}
