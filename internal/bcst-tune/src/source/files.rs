//! The program's Rust files, from rustc's dep-info lists.

use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};

use cargo_metadata::semver::Version;

use super::context::{Context, Place};
use super::declarations::Declarations;
use super::ids::{CrateId, FileId, Id, Per};
use super::modules::{ModuleTrees, ROOT};
use super::scan::{CrateFacts, scan};
use super::sites::Sites;
use super::tokens::tokenize;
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

impl Crate {
    /// Whether its `rust-version`, if it has one, is `version` or later.
    pub fn allows(&self, version: &Version) -> bool {
        self.rust_version
            .as_ref()
            .is_none_or(|oldest| oldest >= version)
    }
}

pub struct SourceFile {
    /// Its path, without symbolic links.
    pub path: PathBuf,
    pub text: String,
    /// The first crate that has it.
    pub krate: CrateId,
    /// Whether another target also compiles it under some features, as through `#[path]`.
    pub is_shared: bool,
    /// Whether every crate that has it can call `dispatch!`.
    pub has_bcst: bool,
}

impl Sources {
    /// Reads and scans the files. Call it after the first build and the first checks.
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
        // Targets and modules behind disabled features were never built, so find their files from `mod`
        // declarations.
        let (mut trees, mut roots) = (
            ModuleTrees::default(),
            BTreeMap::<PathBuf, BTreeSet<&Path>>::new(),
        );
        for (folder, package) in &project.packages {
            for root in package.targets.iter().map(|it| it.src_path.as_std_path()) {
                for file in trees.files(root, folder).into_keys() {
                    roots.entry(file).or_default().insert(root);
                }
            }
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
                let has_several_roots = roots.get(&path).is_some_and(|it| it.len() > 1);
                let is_own_target = |root: &&Path| {
                    package
                        .targets
                        .iter()
                        .any(|it| it.src_path == *root && !it.is_custom_build())
                };
                sources.files.push(SourceFile {
                    is_shared: users.iter().any(|other| other.root != unit.root)
                        || has_several_roots,
                    has_bcst: users
                        .iter()
                        .all(|other| bcst_of(other).is_some() && other.package == unit.package)
                        && roots.get(&path).into_iter().flatten().all(is_own_target),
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
            sources.scan(
                first,
                &root
                    .map(|root| trees.files(&root, folder))
                    .unwrap_or_default(),
            );
        }
        sources
    }

    /// Finds the sites in the files from `first` on, which are those of one crate.
    /// `modules` has each file that the crate may have, with the name of its module.
    fn scan(&mut self, first: usize, modules: &BTreeMap<PathBuf, String>) {
        let files = Vec::from_iter(
            self.files
                .entries()
                .skip(first)
                .map(|(id, file)| (id, file, tokenize(&file.text))),
        );
        let mut declarations = Declarations::default();
        for (_, file, tokens) in &files {
            declarations.add(
                tokens.clone(),
                modules.get(&file.path).map_or(ROOT, String::as_str),
                true,
            );
        }
        for (path, module) in modules {
            if files.iter().all(|(_, file, _)| file.path != *path) {
                let text = std::fs::read_to_string(path).unwrap_or_default();
                declarations.add(tokenize(&text), module, false);
            }
        }
        let has_own_dispatch = files.iter().any(|(_, file, _)| {
            let mut after_name = file.text.split("macro_rules! dispatch").skip(1);
            after_name.any(|after| after.trim_start().starts_with(['{', '(', '[']))
        });
        let bcst = self.crates.last().and_then(|krate| krate.bcst.clone());
        let krate = CrateFacts {
            declarations,
            bcst,
            has_own_dispatch,
        };
        for (id, file, tokens) in files {
            scan(
                tokens,
                Context::new(id, &file.text),
                &krate,
                &mut self.sites,
            );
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

    /// `core` or `std`, whichever code at this place can always name.
    pub fn library_at(&self, place: Place) -> &'static str {
        let root = self.crate_of(place).root.map(|root| &self.files[root].text);
        let may_lack_std =
            self.files[place.file].is_shared || root.is_none_or(|it| it.contains("no_std"));
        if may_lack_std { "core" } else { "std" }
    }

    /// The name prefix for helper functions generated for the site at `offset`: `name`, or `name_2` and
    /// so on if earlier sites in the file are in a function of that name too.
    pub fn stem_for(&self, place: Place, name: &str, offset: usize) -> String {
        let Sites {
            matches,
            predicates,
            searches,
            ..
        } = &self.sites;
        let lookups = matches
            .iter()
            .filter_map(|it| Some((it.place, it.lookup.as_ref()?)));
        let lookups = lookups.chain(predicates.iter().map(|it| (it.place, &it.lookup)));
        let lookups = lookups
            .filter_map(|(place, it)| Some((place, &it.stem, it.movable.as_ref()?.range.start)));
        let all = lookups.chain(
            searches
                .iter()
                .map(|it| (it.place, &it.stem, it.head.start)),
        );
        match all
            .filter(|(own, stem, start)| own.file == place.file && *stem == name && *start < offset)
            .count()
        {
            0 => name.into(),
            earlier => format!("{name}_{}", earlier + 1),
        }
    }

    /// `wanted`, or `wanted_2` and so on: the first that occurs in no file of the crate.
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
        sources.scan(0, &BTreeMap::new());
        sources
    }
}

fn bcst_of(unit: &Unit) -> Option<String> {
    let found = unit.externs.iter().find(|(_, id)| id.starts_with("bcst-"));
    found.map(|(name, _)| name.clone())
}
