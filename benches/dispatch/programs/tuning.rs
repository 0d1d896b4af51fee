//! Runs `bcst tune` on a copy of a crate. It is told of no site, and sees only the driver
//! and the training input.

use super::copy::{Change, Copy, write_workspace};
use super::subject::Subject;
use crate::cargo;
use crate::process::output;
use crate::scratch::{digest, remove, update};
use anyhow::Result;
use std::fs;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

const SLUG: &str = "tuning";

/// Gives the folder of a copy to which the command has applied its patch, if it found one.
///
/// The copy is kept for as long as `training` and `budget` stay the same, unless `again` is set.
pub fn tuned(
    subject: &Subject,
    train: &Path,
    training: &str,
    budget: &str,
    again: bool,
) -> Result<PathBuf> {
    let stamp = subject.scratch.join("tune.stamp");
    let current = digest((training, budget));
    if !again && fs::read_to_string(&stamp).is_ok_and(|old| old == current) {
        return Ok(subject.copy(SLUG));
    }
    update(&stamp, "")?;
    remove(&subject.copy(SLUG))?;
    let copy = Copy::write(subject, SLUG, &Change::Depend)?;

    let workspace = subject.scratch.join("drivers").join(SLUG);
    let package = workspace.join(SLUG);
    copy.write_driver(&package)?;
    let main = format!("fn main() {{ {}::drive() }}\n", copy.driver());
    update(&package.join("src/main.rs"), main)?;
    write_workspace(&workspace, &[SLUG], "")?;

    let mut command = Command::new(cargo::build_bcst()?);
    command.current_dir(&workspace).stderr(Stdio::inherit());
    command.env("CARGO_TARGET_DIR", workspace.join("target"));
    // A copy's lints are not capped as the published crate's are. Warnings must still show, since
    // the command drops a candidate that brings a new one.
    let flags = cargo::rustflags(&[]).join("\x1f");
    let flags = flags.replacen("--cap-lints=allow", "--cap-lints=warn", 1);
    command.env("CARGO_ENCODED_RUSTFLAGS", flags);
    command.args(["tune", "--apply", "--json", "--score", "--budget", budget]);
    update(&report(subject), output(command.arg("--").arg(train))?)?;
    update(&stamp, current)?;
    Ok(copy.folder)
}

/// The file that holds the command's last report, as JSON.
pub fn report(subject: &Subject) -> PathBuf {
    subject.scratch.join("tune.json")
}
