//! Builds the contenders of one subject, and first the counts and the profile that they need.

use super::contender::Contender;
use super::copy::{Change, Copy, write_workspace};
use super::input::Inputs;
use super::subject::Subject;
use super::tuning::Tuning;
use crate::cargo;
use crate::driver::Driver;
use crate::options::{Options, Profile};
use crate::process::{find_profdata, in_parallel, output, rustc};
use crate::scratch::{digest, read, read_text, remove, update};
use anyhow::Result;
use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

/// The number of the control's first link order. The others start at 0.
const CONTROL_ORDERS: u32 = 1 << 16;

pub struct Builder<'a> {
    pub subject: &'a Subject,
    /// Those of the run's contenders that apply to the subject.
    pub contenders: Vec<&'a Contender>,
    options: &'a Options,
    train: PathBuf,
    /// Changes with the crate's version, the driver and the training input.
    training: String,
    /// The text of the counts file.
    counts: String,
    /// The copy that `bcst tune` has edited, with `--tune`.
    tuned: Option<PathBuf>,
}

impl<'a> Builder<'a> {
    /// Writes the inputs, and records counts and tunes unless that is done.
    pub fn new(subject: &'a Subject, all: &'a [Contender], options: &'a Options) -> Result<Self> {
        let (about, inputs) = (&subject.about, Inputs::of(subject));
        inputs.write(subject)?;
        let files = [read(&subject.folder.join("main.rs"))?, read(&inputs.train)?];
        let mut builder = Self {
            subject,
            contenders: Contender::of(subject, all),
            options,
            train: inputs.train,
            training: digest((&about.version, &about.features, files)),
            counts: String::new(),
            tuned: None,
        };
        if builder.contenders.iter().any(|one| one.options().is_some()) {
            builder.counts = read_text(&match &about.counts {
                Some(given) => subject.folder.join(given),
                None => builder.record()?,
            })?;
        }
        let tunes = builder.contenders.iter().any(|one| one.is_tuned());
        if let Some(tuning) = Tuning::of(subject, options).filter(|_| tunes) {
            builder.tuned = Some(tuning.run(&builder.train, &builder.training)?);
        }
        Ok(builder)
    }

    /// Leaves the programs of each contender where [`Subject::linked`] says.
    pub fn build(&self) -> Result<()> {
        let contenders = &self.contenders;
        let mut compiled = vec![&Contender::Plain];
        compiled.extend(contenders.iter().filter(|one| one.is_wrapped()));
        let copies = compiled.iter().map(|contender| self.copy(contender));
        let copies = copies.collect::<Result<Vec<_>>>()?;
        let drivers = self.compile("contenders", &copies, "", &[])?;

        let mut jobs = Vec::new();
        for (contender, driver) in compiled.into_iter().zip(drivers) {
            match driver {
                Ok(driver) => jobs.push((contender, driver)),
                Err(error) if contender.may_fail() => {
                    let error = error.to_string();
                    let why = error.lines().next().unwrap_or_default();
                    eprintln!("  {} is left out: {why}", contender.name());
                    // An older build must not be timed in its place.
                    remove(&self.subject.linked(contender))?;
                }
                Err(error) => return Err(error.context(format!("building {}", contender.name()))),
            }
        }
        if contenders.contains(&&Contender::Control) {
            jobs.push((&Contender::Control, jobs[0].1.clone()));
        }
        for contender in contenders.iter().filter(|one| one.has_pgo()) {
            jobs.push((contender, self.optimise_by_profile(contender)?));
        }
        let link = |(contender, driver): &(&Contender, Driver)| {
            let first = CONTROL_ORDERS * u32::from(**contender == Contender::Control);
            driver.link(
                &self.subject.linked(contender),
                first,
                self.options.orders.get(),
            )
        };
        in_parallel(&jobs, link).into_iter().collect()
    }

    pub fn copy(&self, contender: &Contender) -> Result<Copy<'a>> {
        let counts = &self.counts;
        let wrap = |options| Change::Wrap { options, counts };
        let change = match (contender, &self.tuned) {
            (Contender::Tuned | Contender::TunedPgo, Some(folder)) => Change::Tuned {
                folder,
                has_dependency: self.options.dependency,
            },
            _ => contender.options().map_or(Change::None, wrap),
        };
        Copy::write(self.subject, &contender.slug(), &change)
    }

    /// Gives the path of the counts of the training input.
    fn record(&self) -> Result<PathBuf> {
        let subject = self.subject;
        let name = digest((&self.training, &subject.about.sites));
        let counts = subject.scratch.join(format!("counts-{name}.toml"));
        if counts.exists() && !self.options.record {
            return Ok(counts);
        }
        let copy = Copy::write(subject, "record", &Change::Record)?;
        // Optimising would take longer than the one run. The dependencies are shared as they are.
        let unoptimised = |name| format!("[profile.release.package.{name}]\nopt-level = 0\n");
        let profile = [subject.name.clone(), copy.driver()].map(unoptimised);
        let driver = self.compile_one(copy, &profile.concat(), &[])?;
        let fresh = subject.scratch.join("recorded.toml");
        update(&fresh, "version = 1\n")?;
        self.train(&driver, "BCST_RECORD_TO", &fresh)?;
        fs::rename(fresh, &counts)?;
        Ok(counts)
    }

    fn optimise_by_profile(&self, contender: &Contender) -> Result<Driver> {
        let compile = |flag| self.compile_one(self.copy(contender)?, "", &[flag]);
        let compiler = (output(rustc().arg("-vV"))?, cargo::rustflags(&[]));
        // Each run of `bcst tune` may choose other code, and leaves another report.
        let tuning =
            Tuning::of(self.subject, self.options).filter(|_| *contender == Contender::TunedPgo);
        let tuned = tuning.map(|tuning| read(&tuning.report())).transpose()?;
        let name = digest((&self.training, compiler, self.options.profile, tuned));
        let profile = self.subject.scratch.join(format!("{name}.profdata"));
        if !profile.exists() {
            let mut merge = Command::new(find_profdata()?);
            let raw = self.subject.scratch.join("train.profraw");
            let instrumented = compile("-Cprofile-generate".to_owned())?;
            self.train(&instrumented, "LLVM_PROFILE_FILE", &raw)?;
            output(merge.args(["merge", "-o"]).args([&profile, &raw]))?;
        }
        compile(format!("-Cprofile-use={}", profile.display()))
    }

    /// Runs a driver once on the training input. `variable` tells it where to write what it learns.
    fn train(&self, driver: &Driver, variable: &str, file: &Path) -> Result<()> {
        let program = driver.link_once(&self.subject.scratch.join("trainer"))?;
        let mut command = Command::new(program);
        command.env("ONCE", "1").env(variable, file);
        output(command.arg(&self.train)).map(drop)
    }

    fn compile_one(&self, copy: Copy, profile: &str, flags: &[String]) -> Result<Driver> {
        let name = copy.slug.clone();
        self.compile(&name, &[copy], profile, flags)?.remove(0)
    }

    /// Compiles a driver for each copy. They are one workspace, so Cargo builds them side by side.
    fn compile(
        &self,
        name: &str,
        copies: &[Copy],
        profile: &str,
        flags: &[String],
    ) -> Result<Vec<Result<Driver>>> {
        let workspace = self.subject.scratch.join("drivers").join(name);
        for copy in copies {
            copy.write_driver(&workspace.join(&copy.slug))?;
        }
        let members: Vec<_> = copies.iter().map(|copy| copy.slug.as_str()).collect();
        write_workspace(&workspace, &members, self.options.profile, profile)?;
        let built = cargo::build(&workspace, &["--release"], flags)?;
        let mut flags = flags.to_vec();
        // The drivers are libraries, so it is the last call of rustc that optimises across crates.
        if self.options.profile == Profile::FatLto {
            flags.extend(["-Clto=fat", "-Ccodegen-units=1"].map(String::from));
        }
        let driver = |copy: &Copy| {
            let library = cargo::library(&built, &copy.driver(), &copy.folder)?;
            Ok(Driver::new(library, &flags))
        };
        Ok(copies.iter().map(driver).collect())
    }
}
