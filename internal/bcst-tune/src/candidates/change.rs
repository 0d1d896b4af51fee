//! Turns a set of candidates into the new texts of files.

use std::cell::RefCell;
use std::collections::{BTreeMap, BTreeSet};
use std::fs::{self, File};
use std::path::{Path, PathBuf};
use std::process::Command;
use std::time::Duration;

use anyhow::{Context, Result};
use bcst_files::Tally;

use super::candidate::{CandidateId, Candidates, Set};
use super::dispatch::PROFILE;
use crate::cargo::{Diagnostic, Scratch, with_included};
use crate::source::{Edit, Edited, FileId, Place, Sources};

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

pub struct Editor<'a> {
    pub sources: &'a Sources,
    pub candidates: &'a Candidates,
    scratch: &'a Scratch,
    /// For each file, whether rustfmt leaves its original text unchanged.
    is_formatted: RefCell<BTreeMap<FileId, bool>>,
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

    /// The lines that it adds to Rust files and others, as a patch counts them.
    pub fn added_lines(&self) -> usize {
        let added = |file: &FileChange| {
            let lines = |text| Vec::from_iter(str::split_inclusive(text, '\n'));
            let (old, new) = (
                lines(file.old.as_deref().unwrap_or_default()),
                lines(&file.new),
            );
            let steps = similar::capture_diff_slices(similar::Algorithm::Myers, &old, &new);
            let changed = steps
                .iter()
                .filter(|step| step.tag() != similar::DiffTag::Equal);
            changed.map(|step| step.new_range().len()).sum::<usize>()
        };
        self.files.iter().map(added).sum()
    }

    pub fn texts(&self) -> BTreeMap<PathBuf, String> {
        self.files
            .iter()
            .map(|file| (file.path.clone(), file.new.clone()))
            .collect()
    }
}

impl<'a> Editor<'a> {
    pub fn new(sources: &'a Sources, candidates: &'a Candidates, scratch: &'a Scratch) -> Self {
        Self {
            sources,
            candidates,
            scratch,
            is_formatted: RefCell::default(),
        }
    }

    /// The edited source files and counts files for `set`. The inner error names a candidate whose edit
    /// overlaps another's.
    pub fn for_build(&self, set: &Set) -> Result<Result<Change, CandidateId>> {
        let mut tallies = BTreeMap::<_, Tally>::new();
        // An advice-only candidate needs no counts file here, since it has a temporary one already.
        let members = set.iter().map(|id| &self.candidates[*id]);
        for counts in members
            .filter(|it| self.sources.files[it.place.file].has_bcst)
            .flat_map(|it| &it.counts)
        {
            counts
                .keys
                .add_to(tallies.entry(&counts.file).or_default(), &counts.name);
        }
        let mut change = Change::default();
        for (path, tally) in tallies {
            let old = self.scratch.read(path).ok();
            let new = self.with_counts(old.as_deref(), &tally);
            let new = new.with_context(|| {
                format!(
                    "cannot put counts in {}; fix it or move it away",
                    path.display()
                )
            })?;
            change.add(path, old, new);
        }
        for (at, edits) in edits_by_file(self.candidates, set) {
            let file = &self.sources.files[at];
            match Edited::new(&file.text, 0..file.text.len(), edits) {
                Ok(edited) => change.add(
                    &file.path,
                    Some(file.text.clone()),
                    self.formatted(at, edited.text),
                ),
                Err([_, inner]) => return Ok(Err(inner)),
            }
        }
        Ok(Ok(change))
    }

    /// Like [`Self::for_build`], but also adds new counts files to Cargo.toml's `include` list. `set`
    /// must have been built.
    pub fn for_user(&self, set: &Set) -> Result<Change> {
        let mut change = self.for_build(set)?.ok().context("two edits overlap")?;
        let new_files = change
            .files
            .iter()
            .filter(|file| file.old.is_none() && file.path.ends_with(PROFILE));
        for manifest in Vec::from_iter(new_files.map(|file| file.path.with_file_name("Cargo.toml")))
        {
            let manifest = dunce::canonicalize(&manifest)?;
            let old = self.scratch.read(&manifest)?;
            match with_included(&old, PROFILE) {
                Some(new) => change.add(&manifest, Some(old), new),
                None => change.notes.push(format!(
                    "before you publish, see that the workspace's `include` list covers {PROFILE}"
                )),
            }
        }
        Ok(change)
    }

    /// The candidates of `set` that these diagnostics on its build are most likely due to.
    pub fn blame(&self, set: &Set, diagnostics: &[Diagnostic]) -> Set {
        let places = || diagnostics.iter().flat_map(|diagnostic| &diagnostic.places);
        let mut origins = BTreeMap::new();
        for (at, edits) in edits_by_file(self.candidates, set) {
            let file = &self.sources.files[at];
            let here = Vec::from_iter(places().filter(|(path, _)| *path == file.path));
            if !here.is_empty()
                && let Ok(edited) = Edited::new(&file.text, 0..file.text.len(), edits)
            {
                let built = self.formatted(at, edited.text.clone());
                let origin = |offset| edited.origin(same_place(&built, offset, &edited.text));
                origins.extend(here.into_iter().map(|place| (place, (at, origin(place.1)))));
            }
        }
        // Use only a diagnostic's first span inside an edit. Later ones may be in a helper that other
        // candidates share.
        let owner =
            |diagnostic: &Diagnostic| diagnostic.places.iter().find_map(|it| origins.get(it)?.1.1);
        let direct = Set::from_iter(diagnostics.iter().filter_map(owner));
        if !direct.is_empty() {
            return direct;
        }
        let is_near = |id: &CandidateId| {
            let mut all = origins.values();
            all.any(|(file, (offset, _))| {
                self.is_in_function(self.candidates[*id].place, *file, *offset)
            })
        };
        set.iter().copied().filter(is_near).collect()
    }

    /// Whether `place` is in the function that has this offset of a file.
    fn is_in_function(&self, place: Place, file: FileId, offset: usize) -> bool {
        if place.file != file {
            return false;
        }
        let mut functions = self.sources.sites.functions.iter();
        let function = functions.rfind(|it| it.place.file == file && it.range.contains(&offset));
        let text = &self.sources.files[file].text;
        let lines = function.map(|it| it.place.line..=text[..it.range.end].lines().count());
        lines.is_some_and(|lines| lines.contains(&place.line))
    }

    /// The text of a counts file, with the tables of `tally` replacing those of the same names.
    fn with_counts(&self, old: Option<&str>, tally: &Tally) -> Result<String> {
        let Some(old) = old else {
            return Ok(tally.to_string());
        };
        let file = self.scratch.temporary(PROFILE);
        fs::write(&file, old)?;
        tally.replace_in(&file)?;
        Ok(fs::read_to_string(file)?)
    }

    /// The new text of a file, after rustfmt if the old one was formatted.
    fn formatted(&self, at: FileId, new: String) -> String {
        let file = &self.sources.files[at];
        let rustfmt =
            |text: &str| self.rustfmt(text, &file.path, &self.sources.crates[file.krate].edition);
        let mut known = self.is_formatted.borrow_mut();
        match known
            .entry(at)
            .or_insert_with(|| rustfmt(&file.text).as_ref() == Some(&file.text))
        {
            true => rustfmt(&new).unwrap_or(new),
            false => new,
        }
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

/// The edits of each file, with each helper once.
pub(super) fn edits_by_file<'a>(
    candidates: &'a Candidates,
    set: &Set,
) -> BTreeMap<FileId, Vec<(CandidateId, &'a Edit)>> {
    let (mut edits, mut helped) = (BTreeMap::<_, Vec<_>>::new(), BTreeSet::new());
    for &id in set {
        let of_file = edits.entry(candidates[id].place.file).or_default();
        of_file.extend(candidates[id].edits.iter().map(|edit| (id, edit)));
        for (file, edit) in &candidates[id].edits_elsewhere {
            edits.entry(*file).or_default().push((id, edit));
        }
        if let Some(helper) = &candidates[id].helper
            && helped.insert((helper.file, helper.name))
        {
            edits
                .entry(helper.file)
                .or_default()
                .push((id, &helper.edit));
        }
    }
    edits
}

/// Maps an offset in `formatted` to one in `plain` by counting letters and digits, since rustfmt
/// changes only white space and punctuation.
fn same_place(formatted: &str, offset: usize, plain: &str) -> usize {
    let before = formatted
        .bytes()
        .take(offset)
        .filter(u8::is_ascii_alphanumeric)
        .count();
    let mut letters = plain
        .bytes()
        .enumerate()
        .filter(|(_, byte)| byte.is_ascii_alphanumeric());
    match formatted == plain {
        true => offset,
        false => letters.nth(before).map_or(plain.len(), |(at, _)| at),
    }
}
