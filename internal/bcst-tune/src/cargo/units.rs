//! The calls of rustc that Cargo made, as tune's wrapper recorded them.

use std::collections::BTreeSet;
use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::{Context, Result};
use cargo_metadata::cargo_platform::Cfg;
use serde::{Deserialize, Serialize};

/// One crate, as one call of rustc built it. Its paths are those of the copy.
#[derive(Clone, Default, Deserialize, Serialize)]
pub struct Unit {
    /// The crate's name and Cargo's hash, as in `lexer-0123abcd`.
    pub id: String,
    pub name: String,
    /// The folder of its package.
    pub package: PathBuf,
    /// Such as `src/lib.rs`.
    pub root: PathBuf,
    pub edition: String,
    /// Such as `lib` and `cdylib`. A test or a benchmark has none.
    pub types: Vec<String>,
    /// Whether it is built with `--test`, and so gets Rust's test harness.
    pub has_harness: bool,
    /// The names by which it knows other crates, and their ids.
    pub externs: Vec<(String, String)>,
    /// The value of `--target`.
    pub target: Option<String>,
    pub rustc: PathBuf,
    /// The flags that can change which `[target.'cfg(…)']` tables apply, such as `--cfg=loom`.
    cfg_flags: Vec<String>,
    /// Whether it was built by another Cargo, which a build script ran.
    pub(super) is_nested: bool,
    /// rustc's working directory.
    pub(super) folder: PathBuf,
    /// The value of `--out-dir`.
    pub(super) output: PathBuf,
    /// The CPU time that rustc took.
    pub seconds: f64,
}

impl Unit {
    /// Parses rustc's arguments. Returns `None` for a query such as `rustc -vV`, which builds nothing.
    pub(super) fn of_call(arguments: &[String], package: PathBuf, folder: PathBuf) -> Option<Self> {
        let values = |flag: &'static str| {
            let apart = arguments.windows(2).filter(move |pair| pair[0] == flag);
            let joined = arguments
                .iter()
                .filter_map(move |it| it.strip_prefix(flag)?.strip_prefix('='));
            apart.map(|pair| pair[1].as_str()).chain(joined)
        };
        let name = values("--crate-name").next()?;
        let hash = values("-C").find_map(|option| option.strip_prefix("extra-filename="));
        let of_extern = |value: &str| {
            let (name, path) = value.split_once('=')?;
            let stem = Path::new(path).file_stem()?.to_str()?;
            Some((name.into(), stem.strip_prefix("lib").unwrap_or(stem).into()))
        };
        // A build script that probes rustc asks for no `dep-info`.
        values("--emit").find(|kinds| kinds.contains("dep-info"))?;
        // Cargo names the root file right after the edition.
        let edition = arguments.iter().position(|it| it.starts_with("--edition"));
        let cfgs = values("--cfg").filter(|it| !it.starts_with("feature="));
        let joined = arguments.iter().filter_map(|it| it.strip_prefix("-C"));
        let options = values("-C")
            .chain(joined)
            .filter(|it| it.starts_with("target-"));
        let cfg_flags = cfgs
            .map(|it| format!("--cfg={it}"))
            .chain(options.map(|it| format!("-C{it}")));
        Some(Self {
            cfg_flags: cfg_flags.collect(),
            id: format!("{name}{}", hash.unwrap_or_default()),
            name: name.into(),
            package,
            root: folder.join(arguments.get(edition? + 1)?),
            edition: values("--edition").next()?.into(),
            types: values("--crate-type").map(String::from).collect(),
            has_harness: arguments.iter().any(|it| it == "--test"),
            externs: values("--extern").filter_map(of_extern).collect(),
            target: values("--target").next().map(String::from),
            output: folder.join(values("--out-dir").next()?),
            folder,
            ..Self::default()
        })
    }

    /// The units recorded in `folder`, sorted.
    pub(super) fn read_all(folder: &Path) -> Vec<Self> {
        let files = fs::read_dir(folder).into_iter().flatten().flatten();
        let read = |file: fs::DirEntry| serde_json::from_slice(&fs::read(file.path()).ok()?).ok();
        let mut units: Vec<Self> = files.filter_map(read).collect();
        // What a build script builds matters only if it shares a crate with the outer build.
        let outer = units.iter().filter(|it| !it.is_nested);
        let outer = BTreeSet::from_iter(outer.map(|it| it.package.clone()));
        units.retain(|it| !it.is_nested || outer.contains(&it.package));
        units.sort_by(|a, b| (&a.root, &a.id).cmp(&(&b.root, &b.id)));
        units
    }

    /// Whether it is a program or a shared library that may run after the build.
    pub fn is_linked(&self) -> bool {
        let is_linked = |kind: &String| ["bin", "cdylib", "dylib"].contains(&kind.as_str());
        (self.types.is_empty() || self.types.iter().any(is_linked))
            && !self.name.starts_with("build_script_")
            && !self.is_nested
    }

    /// The units that end up in a program or shared library. That leaves out procedural macros,
    /// build scripts and what only they depend on.
    pub fn in_programs(units: &[Self]) -> Vec<&Self> {
        let mut waiting = Vec::from_iter(units.iter().filter(|unit| unit.is_linked()));
        let mut found = BTreeSet::new();
        while let Some(unit) = waiting.pop() {
            if !unit.types.contains(&"proc-macro".into()) && found.insert(&unit.id) {
                let is_used = |other: &&Self| unit.externs.iter().any(|(_, id)| *id == other.id);
                waiting.extend(units.iter().filter(is_used));
            }
        }
        units.iter().filter(|it| found.contains(&it.id)).collect()
    }

    /// Asks rustc for the triple and the `cfg` values by which Cargo chooses a `[target.…]` table.
    pub(super) fn platform(&self) -> Result<(String, Vec<Cfg>)> {
        let ask = |question| -> Result<String> {
            let mut rustc = Command::new(&self.rustc);
            rustc.arg(question).args(&self.cfg_flags);
            rustc.args(self.target.iter().map(|it| format!("--target={it}")));
            Ok(String::from_utf8(rustc.output()?.stdout)?)
        };
        let version = ask("-vV")?;
        let triple = match self.target.as_deref() {
            // Cargo names a custom target after its file.
            Some(file) if file.ends_with(".json") => {
                Path::new(file).file_stem().and_then(|it| it.to_str())
            }
            Some(triple) => Some(triple),
            None => version.lines().find_map(|line| line.strip_prefix("host: ")),
        };
        let cfg = Vec::from_iter(ask("--print=cfg")?.lines().flat_map(str::parse));
        Ok((triple.context("rustc names no host")?.into(), cfg))
    }

    /// The files that rustc read for it.
    pub fn files(&self) -> Vec<PathBuf> {
        let list = fs::read_to_string(self.output.join(format!("{}.d", self.id)));
        let list = list.unwrap_or_default();
        // In this makefile, each file has an empty rule of its own.
        let files = list.lines().filter_map(|line| line.strip_suffix(':'));
        let files = files.filter(|line| !line.starts_with('#'));
        Vec::from_iter(files.map(|file| self.folder.join(file.replace("\\ ", " "))))
    }
}
