//! The temporary copy of the workspace that tune edits and builds. It is deleted after each run.

use std::cell::RefCell;
use std::collections::{BTreeMap, BTreeSet};
use std::ffi::OsString;
use std::fs::{self, File, TryLockError};
use std::io;
use std::path::{Path, PathBuf};
use std::time::SystemTime;

use anyhow::{Context, Result};

use super::manifest::{self, without_dots};
use super::mirror::Mirror;
use super::project::{Project, folder_of};
use super::{disk, git, named};

/// Its methods take and return the user's own paths, except where a name has `copy` in it.
pub struct Scratch {
    mirror: RefCell<Mirror>,
    temporary: PathBuf,
    /// The user's manifests as they were when the copy was made, by their canonical paths.
    manifests: RefCell<BTreeMap<PathBuf, String>>,
    /// The modification time of each Rust file's copy, which shows if a build script rewrites it.
    stamps: RefCell<BTreeMap<PathBuf, SystemTime>>,
    /// For each file that [`Self::set`] changed, what it held before, if it was there.
    untouched: RefCell<BTreeMap<PathBuf, Option<Vec<u8>>>>,
    _lock: File,
}

impl Scratch {
    /// Copies the packages, and what they or the program's `arguments` name outside themselves.
    pub fn new(project: &Project, arguments: &[OsString]) -> Result<Self> {
        let make = || -> io::Result<Self> {
            let scratch = Self::empty(project)?;
            scratch.fill(project, arguments)?;
            Ok(scratch)
        };
        make().with_context(|| format!("cannot make a copy in {}", project.work_folder.display()))
    }

    fn empty(project: &Project) -> io::Result<Self> {
        if let Some(target_folder) = project.work_folder.parent() {
            disk::create_target_folder(target_folder)?;
        }
        fs::create_dir_all(&project.work_folder)?;
        let folder = dunce::canonicalize(&project.work_folder)?;
        let lock = File::create(folder.join("lock"))?;
        if let Err(TryLockError::WouldBlock) = lock.try_lock() {
            let cause = "another `bcst tune` works there; wait for it";
            return Err(io::Error::other(cause));
        }
        let temporary = folder.join("scratch");
        // A run that was killed may have left it.
        let _ = fs::remove_dir_all(&temporary);
        // Cargo does not look for a workspace above a folder called `target/package`.
        let root = temporary.join("target").join("package");
        fs::create_dir_all(&root)?;
        let targets = project.packages.values().flat_map(|it| &it.targets);
        let sources = targets.map(|target| PathBuf::from(&target.src_path));
        let needed = project.local_folders.iter().cloned().chain(sources);
        Ok(Self {
            mirror: RefCell::new(Mirror::new(root, needed)),
            temporary,
            manifests: RefCell::default(),
            stamps: RefCell::default(),
            untouched: RefCell::default(),
            _lock: lock,
        })
    }

    fn fill(&self, project: &Project, arguments: &[OsString]) -> io::Result<()> {
        let of_arguments = arguments
            .iter()
            .map(Path::new)
            .filter(|it| it.starts_with(".."));
        let of_arguments =
            of_arguments.map(|it| without_dots(&folder_of(&project.package).join(it)));
        let mut waiting = Vec::from_iter(project.local_folders.iter().cloned().chain(of_arguments));
        let mut read = BTreeSet::new();
        while !waiting.is_empty() {
            let mut mirror = self.mirror.borrow_mut();
            for path in std::mem::take(&mut waiting) {
                if let Some(folder) = path.parent().filter(|folder| folder.is_dir()) {
                    mirror.make_folder(folder)?;
                }
                mirror.copy(&path)?;
            }
            for file in mirror.files.iter().filter(|it| read.insert((*it).clone())) {
                waiting.extend(named_by(file, project));
            }
        }
        let tops = project.local_folders.iter().filter_map(|folder| {
            let top = folder.ancestors().find(|it| it.join(".git").exists())?;
            dunce::canonicalize(top).ok()
        });
        for top in BTreeSet::from_iter(tops) {
            // This fails without git or without a commit. A build script then gets no answer.
            let _ = git::clone_into(&top, &self.copy_of(&top), &self.temporary("clone"));
        }
        self.prepare_for_build(project)
    }

    /// Also copies the files and folders around the workspace, except hidden ones, for a build that
    /// computes its paths to them. Returns whether anything new was copied.
    pub fn widen(&self, project: &Project) -> Result<bool> {
        let before = self.mirror.borrow().files.len();
        let root = &project.workspace_root;
        // Go up as far as the repository's root or, without a repository, one level.
        let top = root.ancestors().position(|it| it.join(".git").exists());
        let is_shared = |folder: &Path| {
            let shared = [
                std::env::home_dir().unwrap_or_default(),
                std::env::temp_dir(),
            ];
            shared.iter().any(|shared| shared.starts_with(folder))
        };
        let above = root.ancestors().skip(1).take(top.unwrap_or(0).max(1));
        for folder in above.filter(|folder| !is_shared(folder)) {
            for entry in fs::read_dir(folder).into_iter().flatten().flatten() {
                if !entry.file_name().as_encoded_bytes().starts_with(b".") {
                    self.mirror.borrow_mut().copy(&entry.path())?;
                }
            }
        }
        self.prepare_for_build(project)?;
        Ok(self.mirror.borrow().files.len() > before)
    }

    /// Prepares newly copied files for a build.
    fn prepare_for_build(&self, project: &Project) -> io::Result<()> {
        self.note_stamps()?;
        self.point_manifests_at_copy(project)
    }

    fn note_stamps(&self) -> io::Result<()> {
        let (mirror, mut stamps) = (self.mirror.borrow(), self.stamps.borrow_mut());
        for file in mirror.files.iter().filter(|file| is_rust(file)) {
            let stamp = fs::metadata(mirror.path(file))?.modified()?;
            stamps.entry(file.clone()).or_insert(stamp);
        }
        Ok(())
    }

    fn point_manifests_at_copy(&self, project: &Project) -> io::Result<()> {
        let (mirror, mut manifests) = (self.mirror.borrow(), self.manifests.borrow_mut());
        for folder in &project.local_folders {
            // Paths in a manifest are relative to the symlink that leads to it, not to the symlink's
            // target.
            let manifest = folder.join("Cargo.toml");
            let text = fs::read_to_string(&manifest)?;
            let earlier = manifests.insert(dunce::canonicalize(&manifest)?, text.clone());
            if earlier.is_some() {
                continue;
            }
            // Cargo treats two paths to one package as two packages, so each must be reached by only one.
            let relocate = |real: &Path| match project.local_folders.contains(real) {
                true => mirror.path(real),
                false => real.into(),
            };
            if let Some(relocated) = manifest::with_paths(&text, &manifest, relocate) {
                mirror.write(
                    &dunce::canonicalize(folder)?.join("Cargo.toml"),
                    relocated.as_bytes(),
                )?;
            }
        }
        Ok(())
    }

    /// A path for a file or folder that is deleted when the run ends.
    pub fn temporary(&self, name: &str) -> PathBuf {
        self.temporary.join(name)
    }

    /// The folder that holds the copy.
    pub fn root(&self) -> PathBuf {
        self.mirror.borrow().root().into()
    }

    pub fn copy_of(&self, path: &Path) -> PathBuf {
        self.mirror.borrow().path(path)
    }

    /// The user's path for a path in the copy, with its symbolic links as they are.
    pub fn original_of(&self, copy: &Path) -> Option<PathBuf> {
        self.mirror.borrow().original(copy)
    }

    /// The canonical path of the user's file for a path in the copy.
    pub fn file_of(&self, copy: &Path) -> Option<PathBuf> {
        self.original_of(&dunce::canonicalize(copy).ok()?)
    }

    /// Whether `file` is one of the user's Rust files, and no build script has rewritten its copy.
    pub fn is_source(&self, file: &Path) -> bool {
        let stamp = fs::metadata(self.copy_of(file)).and_then(|it| it.modified());
        stamp.is_ok_and(|stamp| self.stamps.borrow().get(file) == Some(&stamp))
    }

    /// The text that a file of the user's had when it was copied.
    pub fn read(&self, file: &Path) -> io::Result<String> {
        if let Some(text) = self.manifests.borrow().get(file) {
            return Ok(text.clone());
        }
        match self.untouched.borrow().get(file) {
            Some(Some(bytes)) => String::from_utf8(bytes.clone()).map_err(io::Error::other),
            Some(None) => Err(io::ErrorKind::NotFound.into()),
            None => fs::read_to_string(self.copy_of(file)),
        }
    }

    /// Writes `texts` to the copy, and restores every other file. An unchanged file keeps its
    /// modification time, so that Cargo does not rebuild its package.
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
                Some(bytes) => self.mirror.borrow().write(path, bytes)?,
                None => fs::remove_file(self.copy_of(path))?,
            }
        }
        Ok(())
    }

    /// The files that [`Self::set`] has made different from the user's.
    pub fn edited(&self) -> BTreeSet<PathBuf> {
        let untouched = self.untouched.borrow();
        let differs = |(path, first): &(&PathBuf, _)| {
            fs::read(self.copy_of(path)).ok().as_ref() != Option::as_ref(*first)
        };
        untouched
            .iter()
            .filter(differs)
            .map(|it| it.0.clone())
            .collect()
    }

    /// Undoes all edits, calls `action`, and makes the edits again.
    pub fn while_untouched<T>(&self, action: impl FnOnce() -> T) -> io::Result<T> {
        let with_text =
            |path: PathBuf| fs::read_to_string(self.copy_of(&path)).map(|it| (path, it));
        let edits = self.edited().into_iter().map(with_text);
        let edits = edits.collect::<io::Result<_>>()?;
        self.set(&BTreeMap::new())?;
        let result = action();
        self.set(&edits)?;
        Ok(result)
    }

    /// Turns the paths of the copy in a message into the user's own.
    pub fn with_real_paths(&self, message: &str) -> String {
        let mut message = message.to_owned();
        let drives = ('A'..='Z').filter(|_| cfg!(windows));
        for drive in drives.map(|letter| format!(r"{letter}:\")) {
            let copy = format!(r"{}\", self.copy_of(drive.as_ref()).display());
            message = message.replace(&copy, &drive);
        }
        message.replace(&*self.root().to_string_lossy(), "")
    }
}

impl Drop for Scratch {
    fn drop(&mut self) {
        // This removes symbolic links without following them.
        let _ = fs::remove_dir_all(&self.temporary);
    }
}

fn is_rust(file: &Path) -> bool {
    file.extension().is_some_and(|extension| extension == "rs")
}

/// The paths outside the packages that a Rust file or a manifest names.
fn named_by(file: &Path, project: &Project) -> Vec<PathBuf> {
    if !is_rust(file) && !file.ends_with("Cargo.toml") {
        return Vec::new();
    }
    let package = file.ancestors().find_map(|it| project.packages.get(it));
    let folder = package.map_or(file.parent().unwrap_or(file), folder_of);
    let mut targets = package.into_iter().flat_map(|package| &package.targets);
    let is_build_script = targets.any(|it| it.is_custom_build() && it.src_path == file);
    let text = fs::read_to_string(file).unwrap_or_default();
    let mut paths = named::paths(&text, file, folder, is_build_script);
    // Leave out path dependencies. Those that are not copied, such as a checkout of bcst, are built in
    // place.
    let packages = manifest::paths_in(if is_rust(file) { "" } else { &text }, file);
    paths.retain(|path| !packages.contains(path));
    paths
}
