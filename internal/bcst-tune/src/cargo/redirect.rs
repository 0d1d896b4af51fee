//! Overrides those of Cargo's settings that would make it read or write the user's own folders.

use std::env;
use std::path::{Path, PathBuf};
use std::process::Command;

use super::config::PathSetting;
use super::project::Project;
use super::scratch::Scratch;

const FOLDER_VARIABLES: [&str; 3] = [
    "CARGO_TARGET_DIR",
    "CARGO_BUILD_TARGET_DIR",
    "CARGO_BUILD_BUILD_DIR",
];

/// Makes Cargo write all that it builds to the folder `build`.
///
/// It uses flags, not environment variables. A Cargo that a build script runs would inherit those, and
/// deadlock on the folder's lock.
pub fn output(command: &mut Command, project: &Project, build: &Path) {
    command.arg("--target-dir").arg(build);
    if project.config.has_build_dir() {
        command.arg(config_flag("build.build-dir", build));
    }
    // If the user has set them, build scripts and benchmarks may write where they point.
    for name in FOLDER_VARIABLES {
        command.envs(env::var_os(name).map(|_| (name, build)));
    }
}

/// Points the paths in `[patch]` and `[env]` at the copy.
pub fn inputs(command: &mut Command, project: &Project, scratch: &Scratch) {
    let config = &project.config;
    for setting in config.patches().iter().chain(&config.relative_variables()) {
        if let Some(path) = in_copy(setting, project, scratch) {
            command.arg(config_flag(&setting.key, &path));
        }
    }
}

/// The packages that Cargo finds through `paths`, each with its copy. The rustc wrapper redirects
/// these, since `--config` can only append to that list, and the first match wins.
pub fn overrides(project: &Project, scratch: &Scratch) -> Vec<(PathBuf, PathBuf)> {
    let tops = project.config.overrides();
    let is_listed = |folder: &&PathBuf| tops.iter().any(|top| folder.starts_with(top));
    let folders = project.packages.keys().filter(is_listed);
    Vec::from_iter(folders.map(|folder| (folder.clone(), scratch.copy_of(folder))))
}

/// The copy of the path that a setting names. It is `None` if that was not copied, as is the case
/// outside the packages and in the target folder.
fn in_copy(setting: &PathSetting, project: &Project, scratch: &Scratch) -> Option<PathBuf> {
    let path = setting.path();
    let existing = path.ancestors().find(|it| it.exists())?;
    let mut folders = project.local_folders.iter();
    if !folders.any(|it| existing.starts_with(it)) || !scratch.copy_of(existing).exists() {
        return None;
    }
    // Join as Cargo does, without normalising: `value = ""` gives a trailing slash, which programs rely on.
    let as_written = scratch.copy_of(&setting.base).join(&setting.value);
    match as_written.starts_with(scratch.root()) && as_written.exists() == path.exists() {
        true => Some(as_written),
        false => Some(scratch.copy_of(&path)),
    }
}

fn config_flag(key: &str, path: &Path) -> String {
    let value = toml_edit::Value::from(&*path.to_string_lossy());
    format!("--config={key}={value}")
}
