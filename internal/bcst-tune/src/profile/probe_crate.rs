//! Writes the crate of the probe, and has the program's own rustc build it.

use std::collections::BTreeSet;
use std::fs;
use std::path::Path;
use std::process::{Command, Stdio};

use anyhow::{Context, Result, ensure};

use crate::cargo::{Cargo, Counting};
use crate::source::{Match, Pattern, Sites, Sources};

/// The name of the crate, and of its folder among the temporary files.
pub const PROBE: &str = "bcst_probe";
/// Every site lists the numbers below this as known keys, since those are counted without a lock.
const SMALL: i128 = 256;

/// Builds a probe that writes into the folder `output`.
pub fn build(sources: &Sources, cargo: &Cargo, output: &Path) -> Result<Counting> {
    let counting = Counting {
        name: PROBE.into(),
        folder: cargo.scratch.temporary(PROBE),
        is_optimised: false,
    };
    let root = write(&sources.sites, &counting.folder, output)?;
    let units = cargo.built_units();
    for target in BTreeSet::from_iter(units.iter().map(|unit| unit.target.as_deref())) {
        let mut rustc = Command::new(&units[0].rustc);
        rustc.args([
            "--edition=2024",
            "--crate-type=rlib",
            "-Copt-level=1",
            "--cap-lints=allow",
        ]);
        rustc
            .args(["--crate-name", PROBE, "--out-dir"])
            .arg(counting.folder_for(target));
        rustc.args(target.map(|target| format!("--target={target}")));
        let run = bcst_timing::run(rustc.arg(&root).stdin(Stdio::null()), None)
            .context("cannot run rustc")?;
        if !run.status.success() {
            crate::cargo::ensure_not_full(&counting.folder, &String::from_utf8_lossy(&run.stderr))?;
        }
        ensure!(
            run.status.success(),
            "the code that counts does not build; it needs Rust 1.85 and a target with `std`:\n{}",
            String::from_utf8_lossy(&run.stderr).trim_end()
        );
    }
    Ok(counting)
}

/// Writes the probe's source into `folder`, and returns the path of its `lib.rs`.
pub(super) fn write(sites: &Sites, folder: &Path, output: &Path) -> Result<std::path::PathBuf> {
    let table = format!(
        "use crate::counter::Listing::{{self, *}};
pub const FOLDER: &str = {:?};
pub const FUNCTIONS: usize = {};
pub const BRANCHES: usize = {};
pub const SITES: usize = {};
pub static LISTINGS: [Listing; SITES] = [{}];",
        output.to_string_lossy(),
        sites.functions.len(),
        sites.branches.len(),
        sites.matches.len(),
        String::from_iter(sites.matches.iter().map(listing)),
    );
    let own = [
        ("probe", include_str!("probe.rs")),
        ("probe_search", include_str!("probe_search.rs")),
        ("sites", &table),
    ];
    let mut root = format!(
        "pub use probe::*;\npub use probe_search::*;\nconst SMALL: &[(bool, u128)] = &{:?};\n",
        starts([].into_iter())
    );
    fs::create_dir(folder)?;
    for (name, text) in bcst_files::probe::SOURCES.into_iter().chain(own) {
        fs::write(folder.join(name).with_extension("rs"), text)?;
        root += &format!("mod {name};\n");
    }
    fs::write(folder.join("lib.rs"), root)?;
    Ok(folder.join("lib.rs"))
}

/// The source text of the `Listing` that tells the counter a site's keys.
fn listing(site: &Match) -> String {
    let ignore_case = site.setting("ignore_case").is_some();
    let (mut strings, mut ends) = (BTreeSet::new(), Vec::new());
    for literal in site.literals() {
        match literal {
            Pattern::Bytes(bytes) if ignore_case => strings.extend([bytes.to_ascii_lowercase()]),
            Pattern::Bytes(bytes) => strings.extend([bytes.clone()]),
            Pattern::Numbers(first, last) => ends.extend([*first, last.saturating_add(1)]),
            _ => {}
        }
    }
    ends.retain(|end| !(0..=SMALL).contains(end));
    if !strings.is_empty() {
        let keys = String::from_iter(strings.iter().map(|key| format!("&{key:?},")));
        format!("Strings {{ keys: &[{keys}], ignore_case: {ignore_case} }},\n")
    } else if ends.is_empty() {
        "Numbers { starts: crate::SMALL, chars: false },\n".into()
    } else {
        format!(
            "Numbers {{ starts: &{:?}, chars: false }},\n",
            starts(ends.into_iter())
        )
    }
}

/// `0..=SMALL` and `ends`, sorted, each as `(is_negative, bits)`.
fn starts(ends: impl Iterator<Item = i128>) -> Vec<(bool, u128)> {
    let sorted = BTreeSet::from_iter(ends.chain(0..=SMALL));
    sorted
        .into_iter()
        .map(|start| (start < 0, start as u128))
        .collect()
}
