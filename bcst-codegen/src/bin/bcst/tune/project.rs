//! What Cargo says of the user's packages: the program to run, and the code that may be changed.

use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};

use cargo_metadata::{DependencyKind, Metadata, MetadataCommand, Package, Target, TargetKind};

use super::args::Args;
use crate::Result;

pub struct Project {
    /// The package that has the program.
    pub package: Package,
    pub target: Target,
    /// The flag that names the target to Cargo, such as `--bin`.
    pub target_flag: &'static str,
    pub tunable: Vec<Tunable>,
    pub workspace_root: PathBuf,
    /// The folders of the workspaces and packages that the program has by path.
    pub local_folders: BTreeSet<PathBuf>,
    /// The folder of `bcst tune` under the target folder.
    pub work_folder: PathBuf,
    pub notes: Vec<String>,
}

/// A package whose sites may be wrapped.
#[derive(Clone)]
pub struct Tunable {
    pub package: Package,
    /// The name by which its code knows bcst.
    pub bcst: String,
    /// The files and folders that are no part of the program, or cannot name bcst.
    pub left_out: Vec<PathBuf>,
}

pub fn folder_of(package: &Package) -> &Path {
    let manifest = package.manifest_path.as_std_path();
    manifest.parent().unwrap_or(manifest)
}

impl Project {
    pub fn find(args: &Args) -> Result<Self> {
        let workspace = metadata(args.manifest_path.as_deref())?;
        let (package, target, target_flag) = choose_target(args, &workspace)?;
        let root = workspace.workspace_root.as_std_path();
        let mut local_folders = BTreeSet::new();
        let used = used_packages(package, target, &workspace, &mut local_folders)?;
        let tunable = used.iter().filter_map(|used| Tunable::of(used, target));
        let (inside, outside): (Vec<_>, Vec<_>) = tunable.partition(|tunable| {
            workspace.workspace_members.contains(&tunable.package.id)
                || folder_of(&tunable.package).starts_with(root)
        });
        // A program that only drives a library elsewhere has nothing else to tune.
        let (tunable, left_alone) = match inside.is_empty() {
            true => (outside, Vec::new()),
            false => (inside, outside),
        };
        if tunable.is_empty() {
            let names = Vec::from_iter(used.iter().map(|package| package.name.as_str()));
            return Err(format!(
                "no package of this program depends on bcst; run `cargo add bcst` in each one \
                 that may be changed: {}",
                names.join(", ")
            )
            .into());
        }
        let note = |outside: &Tunable| {
            let name = &outside.package.name;
            format!("`{name}` is outside the workspace, and was left alone")
        };
        Ok(Self {
            package: package.clone(),
            target: target.clone(),
            target_flag,
            tunable,
            workspace_root: root.into(),
            local_folders,
            work_folder: workspace.target_directory.join("bcst-tune").into(),
            notes: left_alone.iter().map(note).collect(),
        })
    }
}

impl Tunable {
    fn of(package: &Package, program: &Target) -> Option<Self> {
        let is_in_program = |target: &&Target| *target == program || is_library(target);
        let (used, unused): (Vec<_>, Vec<_>) = package.targets.iter().partition(is_in_program);
        let as_kind = |kind| {
            let mut dependencies = package.dependencies.iter();
            dependencies.find(|dependency| dependency.name == "bcst" && dependency.kind == kind)
        };
        let (dependency, used, unused) = match as_kind(DependencyKind::Normal) {
            Some(dependency) => (dependency, used, unused),
            None if package.targets.contains(program) && !program.is_bin() => {
                let others = package.targets.iter().filter(|target| *target != program);
                (
                    as_kind(DependencyKind::Development)?,
                    vec![program],
                    others.collect(),
                )
            }
            None => return None,
        };
        // Of `tests/a.rs`, all of `tests` is left out, unless the program has files there too.
        let left_out = unused.iter().filter_map(|target| {
            let path = target.src_path.as_std_path();
            let is_unused = |path: &&Path| !used.iter().any(|used| used.src_path.starts_with(path));
            path.ancestors()
                .take(2)
                .filter(is_unused)
                .last()
                .map(Path::to_owned)
        });
        Some(Self {
            package: package.clone(),
            bcst: dependency
                .rename
                .as_deref()
                .unwrap_or("bcst")
                .replace('-', "_"),
            left_out: left_out.collect(),
        })
    }
}

fn is_library(target: &Target) -> bool {
    target.is_lib() || target.is_rlib() || target.is_dylib()
}

/// Without `--no-deps`, Cargo might write the user's Cargo.lock.
fn metadata(manifest: Option<&Path>) -> Result<Metadata> {
    let mut command = MetadataCommand::new();
    if let Some(manifest) = manifest {
        command.manifest_path(manifest);
    }
    command.no_deps().exec().map_err(|error| match error {
        cargo_metadata::Error::CargoMetadata { stderr } => {
            stderr.trim().trim_start_matches("error: ").into()
        }
        other => format!("cannot ask Cargo about the package: {other}").into(),
    })
}

/// The packages that the program is built from and has by path. Adds to `folders` what must be
/// copied to build them.
fn used_packages(
    root: &Package,
    program: &Target,
    workspace: &Metadata,
    folders: &mut BTreeSet<PathBuf>,
) -> Result<Vec<Package>> {
    let mut learn = |workspace: &Metadata, known: &mut BTreeMap<PathBuf, Package>| {
        folders.insert(workspace.workspace_root.clone().into());
        for package in &workspace.packages {
            folders.insert(folder_of(package).into());
            known.insert(folder_of(package).into(), package.clone());
        }
    };
    let mut known = BTreeMap::new();
    learn(workspace, &mut known);
    let (mut used, mut waiting) = (Vec::<Package>::new(), vec![root.clone()]);
    while let Some(package) = waiting.pop() {
        if used.contains(&package) || package.targets.iter().any(Target::is_proc_macro) {
            continue;
        }
        for dependency in &package.dependencies {
            let is_linked = match dependency.kind {
                DependencyKind::Normal => dependency.name != "bcst",
                DependencyKind::Development => {
                    dependency.name != "bcst" && used.is_empty() && !program.is_bin()
                }
                _ => false,
            };
            let Some(folder) = dependency.path.as_ref().filter(|_| is_linked) else {
                continue;
            };
            let folder = folder.as_std_path();
            // A package may build as a dependency and yet not on its own. It is then not tuned.
            if !known.contains_key(folder)
                && let Ok(other) = metadata(Some(&folder.join("Cargo.toml")))
            {
                learn(&other, &mut known);
            }
            waiting.extend(known.get(folder).cloned());
        }
        used.push(package);
    }
    Ok(used)
}

fn choose_target<'a>(
    args: &Args,
    workspace: &'a Metadata,
) -> Result<(&'a Package, &'a Target, &'static str)> {
    let kinds = [
        ("--bin", TargetKind::Bin, &args.bin),
        ("--example", TargetKind::Example, &args.example),
        ("--bench", TargetKind::Bench, &args.bench),
        ("--test", TargetKind::Test, &args.test),
    ];
    let packages = packages_to_search(args, workspace)?;
    let mut all = Vec::new();
    for package in packages {
        for (flag, kind, _) in &kinds {
            let targets = package
                .targets
                .iter()
                .filter(|target| target.kind.contains(kind));
            all.extend(targets.map(|target| (package, target, *flag)));
        }
    }
    let named = kinds
        .iter()
        .find_map(|(flag, _, name)| Some((*flag, name.as_ref()?)));
    let mut fitting = all.clone();
    fitting.retain(|(package, target, flag)| match named {
        Some(named) => named == (*flag, &target.name),
        None => *flag == "--bin" && package.default_run.iter().all(|name| *name == target.name),
    });
    let defaults = &workspace.workspace_default_members;
    let is_default = |package: &Package| defaults.is_available() && defaults.contains(&package.id);
    if fitting.iter().any(|(package, ..)| is_default(package)) {
        fitting.retain(|(package, ..)| is_default(package));
    }
    let (problem, choices) = match (&fitting[..], named) {
        ([only], _) => return Ok(*only),
        _ if all.is_empty() => {
            return Err(
                "there is no program to run; add a binary, an example, a benchmark or \
                        a test that gives the code typical work"
                    .into(),
            );
        }
        ([], Some((flag, name))) => (format!("there is no `{flag} {name}`"), all),
        ([], None) => ("there is no binary".into(), all),
        _ => ("it is not clear which program to run".into(), fitting),
    };
    let choices = choices
        .iter()
        .map(|(package, target, flag)| format!("\n  -p {} {flag} {}", package.name, target.name));
    Err(format!(
        "{problem}; name one of these:{}",
        String::from_iter(choices)
    )
    .into())
}

fn packages_to_search<'a>(args: &Args, workspace: &'a Metadata) -> Result<Vec<&'a Package>> {
    let members = workspace.workspace_packages();
    let Some(wanted) = &args.package else {
        return Ok(members);
    };
    let is_wanted = |package: &&&Package| *package.name == *wanted || spec(package) == *wanted;
    let found = members.iter().find(is_wanted).ok_or_else(|| {
        let names = Vec::from_iter(members.iter().map(|package| package.name.as_str()));
        format!(
            "the workspace has no package `{wanted}`; it has {}",
            names.join(", ")
        )
    })?;
    Ok(vec![found])
}

/// How to name a package to Cargo, even if a dependency has the same name.
pub fn spec(package: &Package) -> String {
    format!("{}@{}", package.name, package.version)
}
