//! The Rust files of the program, as rustc says that it read them.

use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};

use cargo_metadata::semver::Version;

use super::context::{Context, Place};
use super::ids::{CrateId, FileId, Id, Per};
use super::scan::Scan;
use super::sites::Sites;
use super::words::words;
use crate::cargo::{Cargo, Role, Unit};

#[derive(Default)]
pub struct Sources {
    pub crates: Per<CrateId, Crate>,
    pub files: Per<FileId, SourceFile>,
    pub sites: Sites,
    pub workspace_root: PathBuf,
}

/// A crate of the program.
#[derive(Default)]
pub struct Crate {
    pub name: String,
    /// The folder of its package.
    pub package: PathBuf,
    /// Its root file, unless that may not be edited.
    pub root: Option<FileId>,
    pub edition: String,
    pub rust_version: Option<Version>,
    /// The name by which it knows bcst.
    pub bcst: Option<String>,
    /// Whether it is a program or a shared library, which no other crate is compiled against.
    pub is_linked: bool,
    /// Whether it is the test or the benchmark that drives the program.
    pub is_harness: bool,
    /// Whether its package belongs to the workspace.
    pub is_inside: bool,
    /// Whether a literal such as `0xff` may mean -1 in it.
    pub lets_literals_overflow: bool,
}

pub struct SourceFile {
    /// Its path, without symbolic links.
    pub path: PathBuf,
    pub text: String,
    /// The first crate that has it.
    pub krate: CrateId,
    /// Whether another crate of the workspace has it too, as by `#[path]`.
    pub is_shared: bool,
    /// Whether every crate that has it can call `dispatch!`.
    pub has_bcst: bool,
}

impl Sources {
    /// It needs the first build, and the first checks.
    pub fn read(cargo: &Cargo) -> Self {
        let (project, scratch) = (cargo.project, cargo.scratch);
        let (built, checked) = (cargo.built_units(), cargo.checked_units());
        let files_of =
            |unit: &Unit| Vec::from_iter(unit.files().iter().filter_map(|it| scratch.file_of(it)));
        let mut users = BTreeMap::<PathBuf, Vec<&Unit>>::new();
        for unit in built.iter().chain(&checked) {
            files_of(unit)
                .into_iter()
                .for_each(|file| users.entry(file).or_default().push(unit));
        }
        let workspace_root = dunce::canonicalize(&project.workspace_root).unwrap_or_default();
        let mut sources = Self {
            workspace_root,
            ..Self::default()
        };
        for unit in Unit::in_programs(&built) {
            let folder = scratch.original_of(&unit.package);
            let Some((folder, package)) = folder.and_then(|it| project.packages.get_key_value(&it))
            else {
                continue;
            };
            let first = sources.files.len();
            for path in files_of(unit)
                .into_iter()
                .filter(|it| scratch.is_source(it))
            {
                let (Ok(text), Some(users)) = (scratch.read(&path), users.remove(&path)) else {
                    continue;
                };
                sources.files.push(SourceFile {
                    is_shared: users.iter().any(|other| other.root != unit.root),
                    has_bcst: users
                        .iter()
                        .all(|other| bcst_of(other).is_some() && other.package == unit.package),
                    krate: CrateId::new(sources.crates.len()),
                    path,
                    text,
                });
            }
            let (root, own) = (scratch.file_of(&unit.root), &(*sources.files)[first..]);
            let manifests = [folder, &project.workspace_root]
                .map(|it| std::fs::read_to_string(it.join("Cargo.toml")));
            let mut texts = own
                .iter()
                .map(|file| &file.text)
                .chain(manifests.iter().flatten());
            let krate = Crate {
                name: unit.name.clone(),
                package: folder.clone(),
                root: sources
                    .files
                    .iter()
                    .position(|file| Some(&file.path) == root.as_ref())
                    .map(FileId::new),
                edition: unit.edition.clone(),
                rust_version: package.rust_version.clone(),
                bcst: bcst_of(unit),
                is_harness: matches!(project.role, Role::Bench | Role::Test)
                    && root == dunce::canonicalize(&project.target.src_path).ok(),
                is_linked: unit.is_linked()
                    && project.role != Role::Lib
                    && !unit.types.iter().any(|it| it == "lib" || it == "rlib"),
                is_inside: project.is_inside(folder),
                lets_literals_overflow: texts
                    .any(|it| it.replace('-', "_").contains("overflowing_literals")),
            };
            sources.crates.push(krate);
            sources.scan(first);
        }
        sources
    }

    /// Finds the sites in the files from `first` on, which are those of one crate.
    pub fn scan(&mut self, first: usize) {
        let has_own_dispatch = (*self.files)[first..].iter().any(|file| {
            let mut after_name = file.text.split("macro_rules! dispatch").skip(1);
            after_name.any(|after| after.trim_start().starts_with(['{', '(', '[']))
        });
        for (id, file) in self.files.entries().skip(first) {
            let scan = Scan {
                sites: &mut self.sites,
                context: Context::new(id, &file.text),
                bcst: self.crates[file.krate].bcst.as_deref(),
                has_own_dispatch,
                declared: Vec::new(),
            };
            scan.read();
        }
    }

    pub fn text(&self, place: Place) -> &str {
        &self.files[place.file].text
    }

    pub fn crate_of(&self, place: Place) -> &Crate {
        &self.crates[self.files[place.file].krate]
    }

    /// The file as Cargo names it: relative to the workspace, if it is inside.
    pub fn short_path(&self, place: Place) -> &Path {
        let path = &self.files[place.file].path;
        path.strip_prefix(&self.workspace_root).unwrap_or(path)
    }

    /// `file:line`
    pub fn show(&self, place: Place) -> String {
        format!("{}:{}", self.short_path(place).display(), place.line)
    }

    /// `wanted`, or that with a number, so that no file of the crate has the word.
    pub fn free_name(&self, krate: CrateId, wanted: &str) -> String {
        let files = self
            .files
            .iter()
            .filter(|file| file.krate == krate && file.text.contains(wanted));
        let words = files.flat_map(|it| words(&it.text));
        let taken = BTreeSet::from_iter(words.filter(|word| word.starts_with(wanted)));
        let mut names = [wanted.to_owned()]
            .into_iter()
            .chain((2..).map(|it| format!("{wanted}_{it}")));
        names
            .find(|name| !taken.contains(name.as_str()))
            .unwrap_or_default()
    }

    /// One crate of one file.
    #[cfg(test)]
    pub fn of_text(text: &str) -> Self {
        let (edition, bcst) = ("2024".into(), Some("bcst".into()));
        let mut sources = Self {
            crates: vec![Crate {
                root: Some(FileId::FIRST),
                edition,
                bcst,
                is_inside: true,
                ..Crate::default()
            }]
            .into(),
            files: vec![SourceFile {
                text: text.into(),
                has_bcst: true,
                path: PathBuf::new(),
                krate: CrateId::FIRST,
                is_shared: false,
            }]
            .into(),
            ..Self::default()
        };
        sources.scan(0);
        sources
    }
}

fn bcst_of(unit: &Unit) -> Option<String> {
    let found = unit.externs.iter().find(|(_, id)| id.starts_with("bcst-"));
    found.map(|(name, _)| name.clone())
}
