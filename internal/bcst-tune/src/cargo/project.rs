//! Asks `cargo metadata` about the user's packages, without writing any file.

use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};
use std::{env, fs};

use anyhow::{Context, Result, bail};
use cargo_metadata::{Metadata, Package, Target};
use ignore::WalkBuilder;

use super::config::Config;
use super::manifest::paths_in;
use super::target::{self, Role};
use crate::args::Args;

pub struct Project {
    /// The package that has the program.
    pub package: Package,
    pub target: Target,
    pub role: Role,
    /// The profile from `--profile` or `--release`.
    pub(super) given_profile: Option<String>,
    /// The workspace's members and their path dependencies, by their folders.
    pub packages: BTreeMap<PathBuf, Package>,
    /// The folder of each package's workspace.
    workspaces: BTreeMap<PathBuf, PathBuf>,
    pub members: BTreeSet<PathBuf>,
    pub workspace_root: PathBuf,
    /// The folders of all those packages and of their workspaces.
    pub local_folders: BTreeSet<PathBuf>,
    /// The folder of `bcst tune` under the target folder.
    pub work_folder: PathBuf,
    pub(super) config: Config,
}

pub fn folder_of(package: &Package) -> &Path {
    let manifest = package.manifest_path.as_std_path();
    manifest.parent().unwrap_or(manifest)
}

impl Project {
    pub fn find(args: &Args) -> Result<Self> {
        let workspace = metadata(args, args.manifest_path.as_deref())?;
        let (package, target, role) = target::choose(args, &workspace)?;
        let members = workspace.packages.iter().map(folder_of);
        let mut project = Self {
            package: package.clone(),
            target: target.clone(),
            role,
            given_profile: (args.profile.clone()).or(args.release.then(|| "release".into())),
            packages: BTreeMap::new(),
            workspaces: BTreeMap::new(),
            members: members.map(PathBuf::from).collect(),
            workspace_root: workspace.workspace_root.clone().into(),
            local_folders: BTreeSet::new(),
            work_folder: workspace.target_directory.join("bcst-tune").into(),
            config: Config::read(&args.config, &env::current_dir()?),
        };
        project.add_with_dependencies(args, workspace);
        Ok(project)
    }

    /// Whether the package in `folder` is a member of the workspace, or lies in its folder.
    pub fn is_inside(&self, folder: &Path) -> bool {
        self.members.contains(folder) || folder.starts_with(&self.workspace_root)
    }

    pub fn workspace_of(&self, package: &Path) -> Option<PathBuf> {
        self.workspaces.get(package).cloned()
    }

    fn add_with_dependencies(&mut self, args: &Args, workspace: Metadata) {
        let manifest = self.workspace_root.join("Cargo.toml");
        let mut waiting = paths_in(
            &fs::read_to_string(&manifest).unwrap_or_default(),
            &manifest,
        );
        waiting.extend(self.config.patches().into_iter().map(|patch| patch.path()));
        waiting.extend(
            self.config
                .overrides()
                .iter()
                .flat_map(|it| packages_under(it)),
        );
        self.add(workspace, &mut waiting);
        let mut asked = BTreeSet::new();
        while let Some(folder) = waiting.pop() {
            if self.packages.contains_key(&folder) || !asked.insert(folder.clone()) {
                continue;
            }
            match metadata(args, Some(&folder.join("Cargo.toml"))) {
                // A checkout of bcst is not copied, so that it is built only once.
                Ok(other) if other.packages.iter().any(|it| it.name == "bcst-expand") => {}
                Ok(other) => self.add(other, &mut waiting),
                // A package may build as a dependency and yet not on its own. It is not tuned.
                Err(_) if folder.is_dir() => drop(self.local_folders.insert(folder)),
                Err(_) => {}
            }
        }
    }

    fn add(&mut self, workspace: Metadata, waiting: &mut Vec<PathBuf>) {
        let root = PathBuf::from(workspace.workspace_root);
        self.local_folders.insert(root.clone());
        for package in workspace.packages {
            let paths = package.dependencies.iter().flat_map(|it| &it.path);
            waiting.extend(paths.map(PathBuf::from));
            self.local_folders.insert(folder_of(&package).into());
            self.workspaces
                .insert(folder_of(&package).into(), root.clone());
            self.packages.insert(folder_of(&package).into(), package);
        }
    }
}

/// The folders at and under `top` that have a manifest, as Cargo finds them for `paths`.
fn packages_under(top: &Path) -> Vec<PathBuf> {
    let mut walk = WalkBuilder::new(top);
    walk.standard_filters(false).hidden(true);
    walk.filter_entry(|it| {
        it.file_name() != "target" || !it.path().with_file_name("Cargo.toml").exists()
    });
    let manifests = walk
        .build()
        .flatten()
        .filter(|it| it.file_name() == "Cargo.toml");
    manifests
        .filter_map(|it| Some(it.path().parent()?.into()))
        .collect()
}

/// Without `--no-deps`, Cargo might write the user's Cargo.lock.
fn metadata(args: &Args, manifest: Option<&Path>) -> Result<Metadata> {
    let mut command = bcst_timing::cargo("metadata");
    command.args(["--no-deps", "--format-version=1", "--color=never"]);
    command.args(args.config.iter().map(|it| format!("--config={it}")));
    if let Some(manifest) = manifest {
        command.arg("--manifest-path").arg(manifest);
    }
    // rustup may have a toolchain to fetch first.
    let output = command.output().context("cannot run Cargo")?;
    if !output.status.success() {
        let said = String::from_utf8_lossy(&output.stderr);
        bail!("{}", said.trim().trim_start_matches("error: "));
    }
    serde_json::from_slice(&output.stdout).context("cannot read what `cargo metadata` says")
}
