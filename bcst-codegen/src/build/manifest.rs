//! Finds out from Cargo.toml whether a package's code can name the crate `bcst` in this build.
//!
//! Cargo does not tell a build script its package's dependencies. Naming a crate that is not one
//! fails the build, so any doubt counts as no.

use std::path::Path;

use bcst_files::Source;
use bcst_files::toml::de::{DeTable, DeValue};

use super::{cargo, platform};

/// The name under which the package in `folder` has `bcst`, or else why it has none, and the cure.
pub(super) fn name_of_bcst(folder: &Path) -> Result<String, String> {
    let source = Source::read(&folder.join("Cargo.toml")).map_err(|error| error.to_string())?;
    let manifest = DeValue::Table(source.toml().map_err(|error| error.to_string())?);
    let root = text(&manifest, &["package", "workspace"])
        .map_or_else(|| folder.to_owned(), |root| folder.join(root));
    let above: Vec<_> = root
        .ancestors()
        .filter_map(|folder| Source::read(&folder.join("Cargo.toml")).ok())
        .collect();
    let workspace = above
        .iter()
        .filter_map(|source| source.toml().ok().map(DeValue::Table))
        .find(|manifest| get(manifest, &["workspace"]).is_some());
    let is_bcst = |(name, dependency): &(&str, &DeValue<'_>)| {
        let package = match &workspace {
            Some(root) if is_set(dependency, "workspace") => {
                text(root, &["workspace", "dependencies", name, "package"])
            }
            _ => text(dependency, &["package"]),
        };
        package.unwrap_or(name) == "bcst"
    };

    let mut reason =
        "this package does not depend on `bcst`; add it to `[dependencies]`".to_owned();
    let targets = entries(&manifest, "target").map(|(platform, section)| (Some(platform), section));
    for (platform, section) in targets.chain([(None, &manifest)]) {
        if entries(section, "dev-dependencies").any(|entry| is_bcst(&entry)) {
            reason = "`bcst` is only a dev-dependency; add it to `[dependencies]`, where it may be optional".to_owned();
        }
        for (name, dependency) in entries(section, "dependencies").filter(is_bcst) {
            reason = if let Some(platform) = platform.filter(|platform| !platform::holds(platform))
            {
                format!("`bcst` is a dependency only for `{platform}`; add it to `[dependencies]`")
            } else if is_set(dependency, "optional") && !is_turned_on(&manifest, name) {
                format!(
                    "the optional dependency `{name}` is off; turn on a feature of this package that has \"{name}/record\""
                )
            } else {
                return Ok(name.replace('-', "_"));
            };
        }
    }
    Err(reason)
}

/// Whether a feature that is on brings in the optional dependency `name`.
fn is_turned_on(manifest: &DeValue<'_>, name: &str) -> bool {
    let brings_it = |item: &str| {
        item.strip_prefix("dep:") == Some(name)
            || item.split_once('/').is_some_and(|(owner, _)| owner == name)
    };
    cargo::cfg_values("feature").iter().any(|feature| {
        match get(manifest, &["features", feature]).and_then(DeValue::as_array) {
            Some(items) => items
                .iter()
                .filter_map(|item| item.get_ref().as_str())
                .any(brings_it),
            // An optional dependency is a feature of its own name, without being listed.
            None => feature == name,
        }
    })
}

fn get<'a>(value: &'a DeValue<'a>, path: &[&str]) -> Option<&'a DeValue<'a>> {
    path.iter().try_fold(value, |value, name| {
        Some(value.as_table()?.get(*name)?.get_ref())
    })
}

fn text<'a>(value: &'a DeValue<'a>, path: &[&str]) -> Option<&'a str> {
    get(value, path)?.as_str()
}

fn is_set(value: &DeValue<'_>, flag: &str) -> bool {
    get(value, &[flag]).and_then(DeValue::as_bool) == Some(true)
}

/// The names and values in the table `name` of `parent`.
fn entries<'a>(
    parent: &'a DeValue<'a>,
    name: &str,
) -> impl Iterator<Item = (&'a str, &'a DeValue<'a>)> + use<'a> {
    let table: Option<&DeTable<'_>> = get(parent, &[name]).and_then(DeValue::as_table);
    table
        .into_iter()
        .flatten()
        .map(|(name, value)| (name.get_ref().as_ref(), value.get_ref()))
}
