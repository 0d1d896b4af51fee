//! What a build script says to Cargo and learns from it.

use std::path::{Path, PathBuf};

use bcst_files::Source;
use toml::de::{DeTable, DeValue};

use super::Error;

pub(super) fn out_dir() -> Result<PathBuf, Error> {
    let cause =
        "OUT_DIR is not set; call this from build.rs, or get the code from `Builder::generate`";
    std::env::var_os("OUT_DIR")
        .map(PathBuf::from)
        .ok_or_else(|| Error::new(cause))
}

pub(super) fn rerun_if_changed(path: &Path) -> Result<(), Error> {
    match path.to_str().filter(|path| !path.contains(['\n', '\r'])) {
        Some(path) => println!("cargo:rerun-if-changed={path}"),
        None => {
            let cause = "Cargo cannot watch a path with a line break or invalid Unicode; rename it";
            return Err(Error::new(format!("{path:?}: {cause}")));
        }
    }
    Ok(())
}

/// The name under which the package depends on `bcst`, if this build records.
///
/// Cargo builds this crate once for build scripts and macros together, so `bcst/record` turns on
/// its feature for both.
pub(super) fn recording_runtime() -> Option<String> {
    if !cfg!(feature = "record") {
        return None;
    }
    let package = PathBuf::from(std::env::var_os("CARGO_MANIFEST_DIR")?);
    let manifests = package
        .ancestors()
        .filter_map(|folder| Source::read(&folder.join("Cargo.toml")).ok());
    let manifests: Vec<_> = manifests.collect();
    let manifests: Vec<_> = manifests
        .iter()
        .filter_map(|source| source.toml().ok())
        .collect();
    let workspace = manifests
        .iter()
        .find_map(|manifest| table(manifest, "workspace"));
    let inherited = workspace.and_then(|workspace| table(workspace, "dependencies"));
    let own = manifests.first()?;
    let targets = table(own, "target")
        .into_iter()
        .flat_map(|targets| targets.values());
    let sections = [own]
        .into_iter()
        .chain(targets.filter_map(|target| target.get_ref().as_table()));
    sections
        .filter_map(|section| table(section, "dependencies"))
        .find_map(|dependencies| {
            let mut names = dependencies.keys().map(|name| name.get_ref().as_ref());
            let found = names.find(|name| {
                let renamed =
                    package_of(dependencies, name).or_else(|| package_of(inherited?, name));
                renamed.unwrap_or(name) == "bcst"
            });
            found.map(|name| name.replace('-', "_"))
        })
}

fn package_of<'a>(dependencies: &'a DeTable<'a>, name: &str) -> Option<&'a str> {
    table(dependencies, name)?
        .get("package")?
        .get_ref()
        .as_str()
}

fn table<'a>(parent: &'a DeTable<'a>, name: &str) -> Option<&'a DeTable<'a>> {
    parent
        .get(name)
        .map(|value| value.get_ref())
        .and_then(DeValue::as_table)
}
