//! Calls Cargo: to fetch a published crate, and to build in the target folder that all share.

use crate::process::{output, rustc};
use crate::scratch::{self, CHECKOUT, quoted, read_text, update};
use anyhow::{Context, Result, anyhow};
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

/// What `cargo build --keep-going` left.
pub struct Built {
    messages: Vec<Value>,
    stderr: String,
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
    command.args(["--keep-going", "--message-format=json"]);
    let output = command.output().context("starting Cargo")?;
    let stdout = String::from_utf8_lossy(&output.stdout);
    let parse = |line| serde_json::from_str(line).ok();
    Ok(Built {
        messages: stdout.lines().filter_map(parse).collect(),
        stderr: String::from_utf8_lossy(&output.stderr).into_owned(),
    })
}

/// Builds the `bcst` command, and gives its path.
pub fn build_bcst() -> Result<PathBuf> {
    eprintln!("building the bcst command");
    let package = Path::new(CHECKOUT).join("bcst-codegen");
    let built = build(&package, &["--release", "--features=cli"], &[])?;
    let command = built.program("bcst");
    command.ok_or_else(|| anyhow!(built.errors(&package)))
}

impl Built {
    pub fn library(&self, name: &str) -> Option<PathBuf> {
        let of_library = |message: &&Value| message["target"]["name"] == name;
        let mut messages = self.messages.iter().filter(of_library);
        messages.find_map(|message| message["filenames"][0].as_str().map(PathBuf::from))
    }

    pub fn program(&self, name: &str) -> Option<PathBuf> {
        let mut programs = self.programs(false);
        programs
            .find(|(own, _)| *own == name)
            .map(|(_, path)| path.into())
    }

    /// The name and the path of each program of tests, or of each other program.
    pub fn programs(&self, of_tests: bool) -> impl Iterator<Item = (&str, &str)> {
        let wanted = move |message: &&Value| message["profile"]["test"] == of_tests;
        self.messages.iter().filter(wanted).filter_map(|message| {
            let name = message["target"]["name"].as_str()?;
            Some((name, message["executable"].as_str()?))
        })
    }

    /// rustc's errors in the package at `folder` or, if there are none, all that went wrong.
    pub fn errors(&self, folder: &Path) -> String {
        let manifest = folder.join("Cargo.toml");
        let errors = |own: bool| -> String {
            let wanted = |message: &&Value| {
                let is_own = message["manifest_path"].as_str() == manifest.to_str();
                message["message"]["level"] == "error" && is_own == own
            };
            let errors = self.messages.iter().filter(wanted);
            let texts = errors.filter_map(|message| message["message"]["rendered"].as_str());
            texts.collect()
        };
        let own = Some(errors(true)).filter(|text| !text.is_empty());
        own.unwrap_or_else(|| errors(false) + &self.stderr)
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
