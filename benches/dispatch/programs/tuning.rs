//! Runs `bcst tune` on a copy of a crate. It is told of no site, and sees only the driver
//! and the training input.

use super::copy::{Change, Copy, write_workspace};
use super::subject::Subject;
use crate::cargo;
use crate::options::{Options, Profile};
use crate::process::output;
use crate::scratch::{digest, read, remove, update};
use anyhow::Result;
use std::fs;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

pub struct Tuning<'a> {
    subject: &'a Subject,
    options: &'a Options,
    budget: &'a str,
    profile: Profile,
    /// The name of its copy and of its files.
    slug: String,
}

impl<'a> Tuning<'a> {
    /// It is `None` without `--tune`.
    pub fn of(subject: &'a Subject, options: &'a Options) -> Option<Self> {
        let profile = options.tune_profile.unwrap_or(options.profile);
        let dependency = if options.dependency { "-bcst" } else { "" };
        Some(Self {
            budget: options.tune.as_ref()?,
            slug: format!("tuning-{profile:?}{dependency}").to_lowercase(),
            subject,
            options,
            profile,
        })
    }

    /// Gives the folder of a copy to which the command has applied its patch, if it found one.
    ///
    /// The copy is kept for as long as `training`, the budget and the program that `--command` names
    /// stay the same, or until `--record`.
    pub fn run(&self, train: &Path, training: &str) -> Result<PathBuf> {
        let Self {
            subject,
            options,
            budget,
            slug,
            ..
        } = self;
        let stamp = self.report().with_extension("stamp");
        let command = options.command.as_deref().map(read);
        let current = digest((training, budget, command.transpose()?));
        if !options.record && fs::read_to_string(&stamp).is_ok_and(|old| old == current) {
            return Ok(subject.copy(slug));
        }
        update(&stamp, "")?;
        remove(&subject.copy(slug))?;
        let change = if options.dependency {
            Change::Depend
        } else {
            Change::None
        };
        let copy = Copy::write(subject, slug, &change)?;

        let workspace = subject.scratch.join("drivers").join(slug);
        let package = workspace.join(slug);
        copy.write_driver(&package)?;
        let main = format!("fn main() {{ {}::drive() }}\n", copy.driver());
        update(&package.join("src/main.rs"), main)?;
        write_workspace(&workspace, &[slug], self.profile, "")?;

        let mut command = Command::new(cargo::bcst_command(options)?);
        command.current_dir(&workspace).stderr(Stdio::inherit());
        command.env("CARGO_TARGET_DIR", workspace.join("target"));
        // A copy's lints are not capped as the published crate's are. Warnings must still show,
        // since the command drops an edit that brings a new one.
        let flags = cargo::rustflags(&[]).join("\x1f");
        let flags = flags.replacen("--cap-lints=allow", "--cap-lints=warn", 1);
        command.env("CARGO_ENCODED_RUSTFLAGS", flags);
        command.args(["tune", "--apply", "--json", "--score", "--budget", budget]);
        update(&self.report(), output(command.arg("--").arg(train))?)?;
        update(&stamp, current)?;
        Ok(copy.folder)
    }

    /// The file that holds the command's last report, as JSON.
    pub fn report(&self) -> PathBuf {
        self.subject.scratch.join(format!("{}.json", self.slug))
    }
}
