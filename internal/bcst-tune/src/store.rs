//! What a run saves for the next one: the profile, the builds and the measurements.
//!
//! They lie in `target/bcst-tune/saved/KEY`, where the key is a hash of all that they depend on.
//! Each value is a JSON file of its own, so an interrupted run loses only the one in progress.

use std::cmp::Reverse;
use std::fs;
use std::hash::{DefaultHasher, Hash, Hasher};
use std::io;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, ensure};
use serde::Serialize;
use serde::de::DeserializeOwned;

/// The values of this many keys are kept. Builds are large, and are kept only for the last key.
const MAX_KEYS: usize = 4;
const BUILDS: &str = "builds";
/// The file whose time tells when a key was last used.
const USED: &str = "used";

pub struct Store {
    folder: PathBuf,
    /// Whether an earlier run had the same key.
    pub is_resumed: bool,
}

/// A hash that is the same in every run of this program.
pub fn hash(value: impl Hash) -> u64 {
    let mut hasher = DefaultHasher::new();
    value.hash(&mut hasher);
    hasher.finish()
}

impl Store {
    /// Opens the store for `key`, and deletes old entries of other keys. With `is_fresh`, it starts empty.
    pub fn open(work_folder: &Path, key: u64, is_fresh: bool) -> Result<Self> {
        let all = work_folder.join("saved");
        let folder = all.join(format!("{key:016x}"));
        let open = || -> io::Result<bool> {
            if is_fresh && folder.exists() {
                fs::remove_dir_all(&folder)?;
            }
            let is_resumed = folder.exists();
            fs::create_dir_all(folder.join(BUILDS))?;
            fs::write(
                folder.join(USED),
                "The time of this file is that of the last run.\n",
            )?;
            let mut others = Vec::from_iter(fs::read_dir(&all)?.flatten().map(|it| it.path()));
            others.retain(|other| *other != folder);
            others.sort_by_cached_key(|it| {
                Reverse(
                    fs::metadata(it.join(USED))
                        .and_then(|it| it.modified())
                        .ok(),
                )
            });
            for (age, other) in others.into_iter().enumerate() {
                let _ = fs::remove_dir_all(if age + 1 < MAX_KEYS {
                    other.join(BUILDS)
                } else {
                    other
                });
            }
            Ok(is_resumed)
        };
        let is_resumed = open().with_context(|| format!("cannot write in {}", all.display()))?;
        Ok(Self { folder, is_resumed })
    }

    /// The value that was saved under `name`, unless it is missing or damaged.
    pub fn get<T: DeserializeOwned>(&self, name: &str) -> Option<T> {
        serde_json::from_slice(&fs::read(self.folder.join(name)).ok()?).ok()
    }

    pub fn put(&self, name: &str, value: &impl Serialize) -> Result<()> {
        // Ctrl-C ends the step in progress, which must not be remembered as having failed.
        ensure!(!bcst_timing::is_interrupted(), "interrupted");
        let file = self.folder.join(name);
        // A value that JSON cannot hold, such as a path that is not UTF-8, is just not saved.
        let Ok(bytes) = serde_json::to_vec(value) else {
            return Ok(());
        };
        fs::write(&file, bytes).with_context(|| format!("cannot write {}", file.display()))
    }

    /// The saved value, or else the one that `make` gives, which is then saved.
    pub fn remember<T: Serialize + DeserializeOwned>(
        &self,
        name: &str,
        make: impl FnOnce() -> Result<T>,
    ) -> Result<T> {
        if let Some(value) = self.get(name) {
            return Ok(value);
        }
        let value = make()?;
        self.put(name, &value)?;
        Ok(value)
    }

    /// The folder for the build whose machine code has this hash.
    pub fn build_folder(&self, code: u64) -> PathBuf {
        self.folder.join(BUILDS).join(format!("{code:016x}"))
    }

    /// Deletes all builds but those with these hashes. Their measurements stay.
    pub fn keep_builds(&self, codes: &[u64]) {
        for entry in fs::read_dir(self.folder.join(BUILDS))
            .into_iter()
            .flatten()
            .flatten()
        {
            if codes
                .iter()
                .all(|code| self.build_folder(*code) != entry.path())
            {
                let _ = fs::remove_dir_all(entry.path());
            }
        }
    }
}

#[test]
fn values_last_under_their_key_and_old_keys_go() {
    let folder = tempfile::tempdir().unwrap();
    let open = |key, is_fresh| Store::open(folder.path(), key, is_fresh).unwrap();
    let first = open(1, false);
    first.put("a", &7).unwrap();
    fs::create_dir(first.build_folder(5)).unwrap();
    assert!(open(1, false).is_resumed && first.build_folder(5).exists());
    assert_eq!(open(2, false).get::<u8>("a"), None);
    assert!(!first.build_folder(5).exists());
    assert_eq!(open(1, false).remember("a", || Ok(8)).unwrap(), 7);
    assert_eq!(open(1, true).remember("a", || Ok(8)).unwrap(), 8);
    (3..20).for_each(|key| drop(open(key, false)));
    assert_eq!(
        fs::read_dir(folder.path().join("saved")).unwrap().count(),
        MAX_KEYS
    );
}
