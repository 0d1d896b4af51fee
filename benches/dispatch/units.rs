//! Compiles crates of one source file, each with one call of rustc, which can be timed, cached, and
//! allowed to fail.
//!
//! Cargo builds bcst and the rival crates in a scratch project, so that the rivals are no dependency
//! of bcst.

use crate::cargo;
use crate::driver::Driver;
use crate::process::{output, rustc, seconds};
use crate::scratch::{self, HASHIFY, PHF, digest};
use anyhow::{Context, Result};
use std::collections::BTreeMap;
use std::fs;
use std::hash::Hash;
use std::path::PathBuf;

/// A library of one source file.
#[derive(Clone, Hash)]
pub struct Unit {
    pub name: String,
    pub source: String,
    /// Names of other units, or of the scratch project's dependencies.
    pub dependencies: Vec<String>,
    /// The text of `NAME.toml`, which the source may name as its `profile`.
    pub counts: Option<String>,
    pub flags: Vec<String>,
}

impl Unit {
    pub fn library(name: String, source: String) -> Self {
        Self {
            name,
            source,
            dependencies: Vec::new(),
            counts: None,
            flags: vec!["-Ccodegen-units=1".to_owned()],
        }
    }
}

pub struct Units {
    /// Holds the sources of the units, and what is built from them.
    pub folder: PathBuf,
    /// The library of each crate that Cargo built.
    crates: BTreeMap<&'static str, PathBuf>,
    /// What `rustc -vV` prints.
    pub version: String,
}

impl Units {
    /// Brings bcst and the rival crates up to date.
    pub fn new() -> Result<Self> {
        let dependencies = [&scratch::bcst_dependency(), HASHIFY, PHF];
        let project = scratch::project("dependencies", &dependencies, "fn main() {}\n")?;
        let built = cargo::build(&project, &["--release"], &[])?;
        let library = |name| Ok((name, cargo::library(&built, name, &project)?));
        let crates = ["bcst", "hashify", "phf"].into_iter().map(library);
        let folder = scratch::root().join("units");
        fs::create_dir_all(&folder)?;
        Ok(Self {
            folder,
            crates: crates.collect::<Result<_>>()?,
            version: output(rustc().arg("-vV"))?,
        })
    }

    pub fn library(&self, name: &str) -> PathBuf {
        let unit = || self.folder.join(format!("lib{name}.rlib"));
        self.crates.get(name).cloned().unwrap_or_else(unit)
    }

    /// Builds a unit that has a function `drive`. `flags` go to rustc when it is linked.
    pub fn driver(&self, unit: &Unit, flags: &[String]) -> Result<Driver> {
        self.build(unit)?;
        let flags = [flags, &[self.search_flag()]].concat();
        Ok(Driver::new(self.library(&unit.name), &flags))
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
        let mut command = cargo::rustc_beside(&unit.flags)?;
        command
            .env("CARGO_MANIFEST_DIR", &self.folder)
            .arg(file("rs"))
            .args(["--edition=2024", "--crate-type=rlib", &self.search_flag()])
            .args(["-Copt-level=3", "-Cembed-bitcode=no", "-Cstrip=debuginfo"])
            .arg("--out-dir")
            .arg(&self.folder);
        for name in &unit.dependencies {
            command.arg(format!("--extern={name}={}", self.library(name).display()));
        }
        seconds(&mut command).with_context(|| format!("compiling {}", file("rs").display()))
    }

    /// Changes with `inputs` and with the compiler.
    pub fn fingerprint(&self, inputs: impl Hash) -> String {
        digest((inputs, &self.version, cargo::rustflags(&[])))
    }

    fn search_flag(&self) -> String {
        format!("-Ldependency={}", self.folder.display())
    }
}
