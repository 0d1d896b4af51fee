//! The scratch project under the target directory.
//!
//! Cargo builds bcst and the rival crates there, so that the rivals are no dependency of bcst.
//! Each contender is then one call of rustc, which can be timed, cached, and allowed to fail.

use crate::process::{output, rustc, seconds};
use anyhow::{Context, Result};
use std::env::consts::{DLL_PREFIX, DLL_SUFFIX, EXE_SUFFIX};
use std::hash::{DefaultHasher, Hash, Hasher};
use std::io::ErrorKind;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::{env, fs};

pub const CHECKOUT: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/..");
pub const HASHIFY: &str = r#"hashify = "=0.3.2""#;
pub const PHF: &str = r#"phf = { version = "0.14", features = ["macros", "ptrhash"] }"#;

/// A crate of one source file.
#[derive(Clone, Hash)]
pub struct Unit {
    pub name: String,
    pub source: String,
    pub is_program: bool,
    /// Names of other units, or of the scratch project's dependencies.
    pub dependencies: Vec<String>,
    /// The text of `NAME.toml`, which the source may name as its `profile`.
    pub counts: Option<String>,
    pub flags: Vec<String>,
}

impl Unit {
    pub fn library(name: String, source: String) -> Self {
        Self {
            is_program: false,
            flags: vec!["-Ccodegen-units=1".to_owned()],
            ..Self::program(name, source, Vec::new())
        }
    }

    pub fn program(name: String, source: String, dependencies: Vec<String>) -> Self {
        Self {
            name,
            source,
            is_program: true,
            dependencies,
            counts: None,
            flags: Vec::new(),
        }
    }
}

pub struct Scratch {
    /// Holds the sources of the units, and what is built from them.
    pub folder: PathBuf,
    release: PathBuf,
    /// What `rustc -vV` prints.
    pub version: String,
    rustflags: String,
}

impl Scratch {
    /// Brings bcst and the rival crates up to date.
    pub fn new() -> Result<Self> {
        let project = project("dependencies", &[&bcst_dependency(), HASHIFY, PHF], "")?;
        let packages = ["-p", "bcst", "-p", "hashify", "-p", "phf"];
        output(cargo(&project, "build").arg("--release").args(packages))?;
        let folder = root().join("units");
        fs::create_dir_all(&folder)?;
        Ok(Self {
            folder,
            release: project.join("target/release"),
            version: output(rustc().arg("-vV"))?,
            rustflags: env::var("RUSTFLAGS").unwrap_or_default(),
        })
    }

    pub fn library(&self, name: &str) -> PathBuf {
        match name {
            "bcst" | "phf" => self.release.join(format!("lib{name}.rlib")),
            "hashify" => self.release.join(format!("{DLL_PREFIX}{name}{DLL_SUFFIX}")),
            _ => self.folder.join(format!("lib{name}.rlib")),
        }
    }

    pub fn program(&self, name: &str) -> PathBuf {
        self.folder.join(format!("{name}{EXE_SUFFIX}"))
    }

    /// Compiles a unit unless it is up to date, and gives the seconds that compiling it took.
    pub fn build(&self, unit: &Unit) -> Result<f64> {
        let modified = |name: &String| fs::metadata(self.library(name))?.modified();
        let dependencies = unit.dependencies.iter().map(modified);
        let inputs = (unit, dependencies.collect::<Result<Vec<_>, _>>()?);
        let stamp = format!("{} ", self.fingerprint(inputs));
        let file = self.folder.join(format!("{}.stamp", unit.name));
        let recorded = fs::read_to_string(&file).unwrap_or_default();
        if let Some(Ok(seconds)) = recorded.strip_prefix(&stamp).map(str::parse) {
            return Ok(seconds);
        }
        let seconds = self.compile(unit)?;
        fs::write(file, format!("{stamp}{seconds}"))?;
        Ok(seconds)
    }

    /// Compiles a unit as Cargo's release profile would, and gives the seconds that it took.
    pub fn compile(&self, unit: &Unit) -> Result<f64> {
        let file = |extension| self.folder.join(format!("{}.{extension}", unit.name));
        fs::write(file("stamp"), "")?;
        fs::write(file("rs"), &unit.source)?;
        if let Some(counts) = &unit.counts {
            fs::write(file("toml"), counts)?;
        }
        let mut command = rustc();
        command
            .env("CARGO_MANIFEST_DIR", &self.folder)
            .arg(file("rs"))
            .args(["--edition=2024", "--cap-lints=allow", "--crate-type"])
            .arg(if unit.is_program { "bin" } else { "rlib" })
            .args(["-Copt-level=3", "-Cembed-bitcode=no", "-Cstrip=debuginfo"])
            .args(&unit.flags)
            .args(self.rustflags.split_whitespace())
            .arg("--out-dir")
            .arg(&self.folder);
        for folder in [&self.folder, &self.release.join("deps")] {
            command.arg(format!("-Ldependency={}", folder.display()));
        }
        for name in &unit.dependencies {
            command.arg(format!("--extern={name}={}", self.library(name).display()));
        }
        seconds(&mut command).with_context(|| format!("compiling {}", file("rs").display()))
    }

    /// Changes with `inputs` and with the compiler.
    pub fn fingerprint(&self, inputs: impl Hash) -> String {
        digest((inputs, &self.version, &self.rustflags))
    }
}

pub fn root() -> PathBuf {
    Path::new(env!("CARGO_TARGET_TMPDIR")).join("bench")
}

pub fn bcst_dependency() -> String {
    format!("bcst = {{ path = {} }}", quoted(CHECKOUT))
}

/// Writes a Cargo project with these dependency lines and this `main.rs`.
pub fn project(name: &str, dependencies: &[&str], main: &str) -> Result<PathBuf> {
    let folder = root().join(name);
    fs::create_dir_all(folder.join("src"))?;
    let manifest = format!(
        "[workspace]\n\n[package]\nname = \"{name}\"\nedition = \"2024\"\n\n[dependencies]\n{}\n",
        dependencies.join("\n")
    );
    fs::write(folder.join("Cargo.toml"), manifest)?;
    fs::write(folder.join("src/main.rs"), main)?;
    start_lock_file(&folder)?;
    Ok(folder)
}

/// Starts a new project from the versions that bcst is tested with.
pub fn start_lock_file(folder: &Path) -> Result<()> {
    let (ours, theirs) = (
        Path::new(CHECKOUT).join("Cargo.lock"),
        folder.join("Cargo.lock"),
    );
    if ours.exists() && !theirs.exists() {
        fs::copy(ours, theirs)?;
    }
    Ok(())
}

/// Writes a file unless it already has this content, so that Cargo sees no change.
pub fn update(path: &Path, content: impl AsRef<[u8]>) -> Result<()> {
    if fs::read(path).is_ok_and(|old| old == content.as_ref()) {
        return Ok(());
    }
    path.parent().map_or(Ok(()), fs::create_dir_all)?;
    fs::write(path, content).with_context(|| format!("writing {}", path.display()))
}

/// Removes a folder, if it is there.
pub fn remove(folder: &Path) -> Result<()> {
    match fs::remove_dir_all(folder) {
        Err(error) if error.kind() != ErrorKind::NotFound => Err(error.into()),
        _ => Ok(()),
    }
}

pub fn read(path: &Path) -> Result<Vec<u8>> {
    fs::read(path).with_context(|| format!("reading {}", path.display()))
}

pub fn read_text(path: &Path) -> Result<String> {
    String::from_utf8(read(path)?).with_context(|| format!("reading {}", path.display()))
}

/// A short word that changes with `inputs`.
pub fn digest(inputs: impl Hash) -> String {
    let mut hasher = DefaultHasher::new();
    inputs.hash(&mut hasher);
    format!("{:x}", hasher.finish())
}

pub fn cargo(project: &Path, action: &str) -> Command {
    let mut command = bcst_timing::cargo(action);
    command.current_dir(project);
    command.env("CARGO_TARGET_DIR", project.join("target"));
    command
}

/// A TOML string.
pub fn quoted(text: &str) -> String {
    let escape = |c: char| {
        if c.is_control() || c == '"' || c == '\\' {
            format!("\\u{:04X}", u32::from(c))
        } else {
            c.to_string()
        }
    };
    format!("\"{}\"", text.chars().map(escape).collect::<String>())
}
