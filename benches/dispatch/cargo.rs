//! Calls Cargo: to fetch a published crate, and to build in the target folder that all share.

use crate::options::Options;
use crate::process::{output, rustc};
use crate::scratch::{self, checkout, quoted, read_text, update};
use anyhow::{Context, Result};
use bcst_timing::Built;
use serde_json::Value;
use std::env;
use std::path::{Path, PathBuf};
use std::process::Command;

/// The folder of a published crate's source, in Cargo's cache.
pub fn fetch(name: &str, version: &str) -> Result<PathBuf> {
    let project = scratch::root().join(format!("programs/fetched/{name}-{version}"));
    let note = project.join("source.txt");
    let known = read_text(&note).map(PathBuf::from);
    if let Some(source) = known.ok().filter(|source| source.exists()) {
        return Ok(source);
    }
    let manifest = format!(
        "[workspace]\n[package]\nname = \"bcst-fetch\"\nedition = \"2024\"\n\
         [dependencies]\n{} = {{ version = {}, default-features = false }}\n",
        quoted(name),
        quoted(&format!("={version}")),
    );
    update(&project.join("Cargo.toml"), manifest)?;
    update(&project.join("src/lib.rs"), "")?;
    let mut command = scratch::cargo(&project, "metadata");
    command.args(["--format-version=1", "--filter-platform", &host()?]);
    let metadata: Value = serde_json::from_str(&output(&mut command)?)?;
    let mut packages = metadata["packages"].as_array().into_iter().flatten();
    let source = packages
        .find(|package| package["name"] == name)
        .and_then(|package| Path::new(package["manifest_path"].as_str()?).parent())
        .with_context(|| format!("Cargo did not fetch {name} {version}"))?;
    update(&note, source.display().to_string())?;
    Ok(source.to_owned())
}

/// A call of `cargo build`. `flags` go to rustc, for all but macros and build scripts.
pub fn command(project: &Path, arguments: &[&str], flags: &[String]) -> Result<Command> {
    let mut command = scratch::cargo(project, "build");
    command.env("CARGO_TARGET_DIR", target_folder());
    command.env("CARGO_ENCODED_RUSTFLAGS", rustflags(flags).join("\x1f"));
    // With `--target`, the flags do not reach macros, which are thus built once for all.
    command.args(["--target", &host()?]).args(arguments);
    Ok(command)
}

/// Runs [`command`], and builds as much of the project as it can.
pub fn build(project: &Path, arguments: &[&str], flags: &[String]) -> Result<Built> {
    let mut command = command(project, arguments, flags)?;
    command.args(["--keep-going", Built::FLAG]);
    Built::run(&mut command, None).context("running Cargo")
}

/// The `bcst` command that `--command` names, or else a new build of this checkout's.
pub fn bcst_command(options: &Options) -> Result<PathBuf> {
    if let Some(command) = &options.command {
        return Ok(command.clone());
    }
    eprintln!("building the bcst command");
    let package = checkout().join("cargo-bcst");
    let built = build(&package, &["--release", "--bin=bcst"], &[])?;
    let command = built
        .artifacts
        .iter()
        .find_map(|made| made.executable.clone());
    Ok(command.with_context(|| built.failure())?.into())
}

/// The library of this name in a build. If it is missing, the error has those of the package at
/// `culprit`, or else all that went wrong.
pub fn library(built: &Built, name: &str, culprit: &Path) -> Result<PathBuf> {
    let library = built.artifacts.iter().find(|made| made.target.name == name);
    let path = library.and_then(|library| library.filenames.first());
    Ok(path.with_context(|| errors(built, culprit))?.into())
}

/// rustc's errors in the package at `folder` or, if there are none, all that went wrong.
pub fn errors(built: &Built, folder: &Path) -> String {
    let own = built
        .errors()
        .filter(|said| said.target.src_path.starts_with(folder));
    match String::from_iter(own.flat_map(|said| said.message.rendered.as_deref())) {
        text if text.is_empty() => built.failure(),
        text => text,
    }
}

/// A call of rustc that finds the dependencies of what [`build`] built in release.
pub fn rustc_beside(flags: &[String]) -> Result<Command> {
    let mut command = rustc();
    for folder in [target_folder(), target_folder().join(host()?)] {
        let dependencies = folder.join("release/deps");
        command.arg(format!("-Ldependency={}", dependencies.display()));
    }
    command.args(rustflags(flags));
    Ok(command)
}

pub fn rustflags(more: &[String]) -> Vec<String> {
    // Cargo caps the lints of a published crate, but not of its copy.
    let usual = "--cap-lints=allow ".to_owned() + &env::var("RUSTFLAGS").unwrap_or_default();
    let usual = usual.split_whitespace().map(str::to_owned);
    usual.chain(more.iter().cloned()).collect()
}

fn target_folder() -> PathBuf {
    scratch::root().join("programs/target")
}

fn host() -> Result<String> {
    Ok(output(rustc().arg("--print=host-tuple"))?.trim().to_owned())
}
