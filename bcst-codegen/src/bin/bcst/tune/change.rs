//! Turns a choice of candidates into the new texts of files.

use std::collections::{BTreeMap, BTreeSet};
use std::fs::{self, File};
use std::path::{Path, PathBuf};
use std::process::Command;
use std::time::Duration;

use bcst_files::{Source, Tally};

use super::copy::{Scratch, with_included, without_dots};
use super::count::Counts;
use super::project::folder_of;
use super::search::Candidate;
use super::source::{Edits, Sources, wrap};
use crate::Result;

/// The counts file of a package, for the sites that name none.
const PROFILE: &str = "bcst-counts.toml";
const RUSTFMT_LIMIT: Duration = Duration::from_secs(10);

#[derive(Default)]
pub struct Change {
    /// The counts come before the sources that need them.
    pub files: Vec<FileChange>,
    pub notes: Vec<String>,
}

pub struct FileChange {
    pub path: PathBuf,
    /// `None` for a new file.
    pub old: Option<String>,
    pub new: String,
}

impl Change {
    fn add(&mut self, path: &Path, old: Option<String>, new: String) {
        if old.as_ref() != Some(&new) {
            self.files.push(FileChange {
                path: path.into(),
                old,
                new,
            });
        }
    }

    pub fn texts(self) -> BTreeMap<PathBuf, String> {
        self.files
            .into_iter()
            .map(|file| (file.path, file.new))
            .collect()
    }

    /// Writes all of the user's files, or none.
    pub fn apply(&self) -> Result<()> {
        for FileChange { path, old, .. } in &self.files {
            if fs::read(path).ok().as_deref() != old.as_ref().map(String::as_bytes) {
                let path = path.display();
                return Err(format!(
                    "{path} changed during the run, so no file was edited; run again"
                )
                .into());
            }
        }
        for (done, file) in self.files.iter().enumerate() {
            if let Err(error) = bcst_files::replace(&file.path, &file.new) {
                for FileChange { path, old, .. } in &self.files[..done] {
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
}

pub struct Editor<'a> {
    pub sources: &'a Sources,
    counts: &'a Counts,
    scratch: &'a Scratch,
}

impl<'a> Editor<'a> {
    pub fn new(sources: &'a Sources, counts: &'a Counts, scratch: &'a Scratch) -> Self {
        Self {
            sources,
            counts,
            scratch,
        }
    }

    /// The sources and the counts, as they are timed and as they are handed over.
    pub fn for_build(&self, choice: &[Candidate]) -> Result<Change> {
        let sources = self.sources;
        let (mut edits, mut tallies) = (BTreeMap::<_, Edits>::new(), BTreeMap::<_, Tally>::new());
        let mut new_names = BTreeSet::new();
        for Candidate { site: at, options } in choice {
            let (site, package) = (&sources.sites[*at], sources.package_of(*at));
            let (profile, path) = self.profile(*at);
            let name = self.name(*at, &path, &mut new_names);
            tallies
                .entry(path)
                .or_default()
                .add(&name, self.counts.keys(*at));
            let options = format!("name = {name:?}, profile = {profile:?}, {options}");
            let edits = edits.entry(site.file).or_default();
            wrap(
                site,
                &sources.file_of(*at).text,
                &package.bcst,
                &options,
                None,
                edits,
            );
        }
        let mut change = Change::default();
        for (path, tally) in tallies {
            let old = self.scratch.read(&path).ok();
            let new = self.with_counts(old.as_deref(), &tally).map_err(|error| {
                format!(
                    "cannot put counts in {}; mend it or move it away: {error}",
                    path.display()
                )
            })?;
            change.add(&path, old, new);
        }
        for (file, edits) in edits {
            let file = &sources.files[file];
            let mut new = edits.apply(&file.text);
            let edition = sources.packages[file.package].package.edition.as_str();
            let formatted = |text: &str| self.rustfmt(text, &file.path, edition);
            // A longer expression can make rustfmt break the lines around it anew.
            if formatted(&file.text).as_ref() == Some(&file.text) {
                new = formatted(&new).unwrap_or(new);
            }
            change.add(&file.path, Some(file.text.clone()), new);
        }
        Ok(change)
    }

    /// The same, and the entries that new counts files need in `include` lists.
    pub fn for_user(&self, choice: &[Candidate]) -> Result<Change> {
        let mut change = self.for_build(choice)?;
        let is_new = |file: &&FileChange| file.old.is_none() && file.path.ends_with(PROFILE);
        let new_files = change.files.iter().filter(is_new);
        for manifest in Vec::from_iter(new_files.map(|file| file.path.with_file_name("Cargo.toml")))
        {
            let old = self.scratch.manifests.get(&manifest);
            match old.and_then(|old| with_included(old, PROFILE)) {
                Some(new) => change.add(&manifest, old.cloned(), new),
                None => change.notes.push(format!(
                    "before you publish, see that the workspace's `include` list covers {PROFILE}"
                )),
            }
        }
        Ok(change)
    }

    /// The site's `profile` option, and the path of that file.
    fn profile(&self, site: usize) -> (&str, PathBuf) {
        let folder = folder_of(&self.sources.package_of(site).package);
        let path = |profile: &str| without_dots(&folder.join(profile));
        // A build of the copy would read an absolute path from the user's file.
        let is_editable = |profile: &&str| {
            Path::new(profile).is_relative() && self.scratch.read(&path(profile)).is_ok()
        };
        let profile = self.sources.sites[site]
            .option("profile")
            .filter(is_editable)
            .unwrap_or(PROFILE);
        (profile, path(profile))
    }

    /// A name under which the site's counts replace none but its own.
    fn name(&self, at: usize, profile: &Path, new_names: &mut BTreeSet<String>) -> String {
        let (sites, site) = (&self.sources.sites, &self.sources.sites[at]);
        // A table with a signature is named after its function.
        let has_name = |other: usize, name: &str| match sites[other].option("name") {
            Some(given) => given == name,
            None => sites[other].option("profile").is_some() && sites[other].owner == name,
        };
        let source = self
            .scratch
            .read(profile)
            .ok()
            .and_then(|text| Source::new(profile, text.into()).ok());
        let tables = source.and_then(|source| bcst_files::Counts::parse(&source).ok());
        let is_free = |name: &String| {
            let is_in_file = tables
                .as_ref()
                .is_some_and(|tables| tables.table(name).is_some());
            let is_shared =
                |other| other != at && has_name(other, name) && self.profile(other).1 == profile;
            (has_name(at, name) || !is_in_file)
                && !new_names.contains(name)
                && !(0..sites.len()).any(is_shared)
        };
        let stem = site.option("name").unwrap_or(&site.owner);
        let stem = if stem.is_empty() { "table" } else { stem };
        let numbered = (2..).map(|number| format!("{stem}_{number}"));
        let name = [stem.to_owned()]
            .into_iter()
            .chain(numbered)
            .find(is_free)
            .unwrap_or_default();
        new_names.insert(name.clone());
        name
    }

    /// The text of a counts file, with the tables of `tally` in place of their namesakes.
    fn with_counts(&self, old: Option<&str>, tally: &Tally) -> Result<String> {
        let Some(old) = old else {
            return Ok(tally.to_string());
        };
        let file = self.scratch.temporary(PROFILE);
        fs::write(&file, old)?;
        tally.replace_in(&file)?;
        Ok(fs::read_to_string(file)?)
    }

    /// What rustfmt makes of `text` under the settings for `path`, if rustfmt is there.
    fn rustfmt(&self, text: &str, path: &Path, edition: &str) -> Option<String> {
        let input = self.scratch.temporary("unformatted.rs");
        fs::write(&input, text).ok()?;
        let mut command = Command::new("rustfmt");
        command
            .args(["--edition", edition])
            .current_dir(path.parent()?);
        let run =
            bcst_timing::run(command.stdin(File::open(input).ok()?), Some(RUSTFMT_LIMIT)).ok()?;
        String::from_utf8(run.stdout)
            .ok()
            .filter(|_| run.status.success())
    }
}
