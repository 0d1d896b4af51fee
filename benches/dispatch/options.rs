//! The command line.

use crate::scratch::checkout;
use clap::{Parser, ValueEnum};
use std::num::{NonZeroU16, NonZeroU64, NonZeroUsize};
use std::path::PathBuf;
use std::{fmt, io};

#[derive(Clone, Copy, ValueEnum)]
pub enum Mode {
    /// Time per query of each contender on each workload
    Lookups,
    /// Published crates as whole programs, with their hot `match` wrapped
    Programs,
    /// Build time, memory and speed of thousands of strings, beside phf
    LargeTables,
    /// Release compile time of 500-key tables, with dependencies built
    CompileTime,
    /// Clean-build time of a minimal user of each macro
    CleanBuild,
    /// The interpreter example as a whole program
    Interpreter,
}

#[derive(Clone, Copy, PartialEq, ValueEnum)]
pub enum Arms {
    /// Each arm is a constant
    Value,
    /// Each arm runs an instruction of its own
    Code,
}

/// How a whole program is optimised.
#[derive(Clone, Copy, Debug, Hash, PartialEq, ValueEnum)]
pub enum Profile {
    /// The release profile with `codegen-units = 1`
    OneUnit,
    /// The release profile as Cargo has it
    Default,
    /// One unit and `lto = "fat"`
    FatLto,
}

impl Profile {
    /// The lines for `[profile.release]`.
    pub fn settings(self) -> &'static str {
        match self {
            Self::OneUnit => "codegen-units = 1\n",
            Self::Default => "",
            Self::FatLto => "codegen-units = 1\nlto = \"fat\"\n",
        }
    }
}

impl fmt::Display for Arms {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str(match self {
            Self::Value => "value",
            Self::Code => "code",
        })
    }
}

/// Times bcst beside its rivals and prints Markdown
#[derive(Parser)]
#[command(bin_name = "cargo bench --")]
pub struct Options {
    /// Run only the workloads or crates whose names contain one of these
    pub filters: Vec<String>,
    /// What to measure
    #[arg(long, value_enum, default_value = "lookups")]
    pub mode: Mode,
    /// A folder of workload folders, in place of the shipped ones
    #[arg(long, value_name = "DIR", value_parser = from_checkout)]
    pub workloads: Option<PathBuf>,
    /// A folder of crate folders, in place of the shipped ones
    #[arg(long, value_name = "DIR", value_parser = from_checkout)]
    pub crates: Option<PathBuf>,
    /// Run only this kind of arms
    #[arg(long, value_enum)]
    arms: Option<Arms>,
    /// Add `match` under profile-guided optimisation; needs llvm-profdata
    #[arg(long)]
    pub pgo: bool,
    /// Put the queries of both traces in a random order
    #[arg(long)]
    pub shuffle: bool,
    /// Add `fastest` with counts that have no order, and with uniform and with reversed weights
    #[arg(long)]
    pub wrong_weights: bool,
    /// Add a contender for each of these values of `strategy`
    #[arg(long, value_name = "NAME,...", value_delimiter = ',')]
    pub shapes: Vec<String>,
    /// How often to repeat each measurement
    #[arg(long, value_name = "N")]
    rounds: Option<NonZeroUsize>,
    /// In how many orders to link each program
    #[arg(long, value_name = "N", default_value = "8")]
    pub orders: NonZeroU16,
    /// Add each whole program as `bcst tune` leaves it after this long, such as 4m
    #[arg(long, value_name = "BUDGET")]
    pub tune: Option<String>,
    /// Run this `bcst` program, in place of a new build of the checkout's
    #[arg(long, value_name = "FILE", value_parser = existing_path)]
    pub command: Option<PathBuf>,
    /// Of the whole programs, build only the untouched crate and these, such as tune,pgo
    #[arg(long, value_name = "NAME,...", value_delimiter = ',')]
    pub only: Vec<String>,
    /// Let the crate that is tuned depend on bcst
    #[arg(long, requires = "tune")]
    pub dependency: bool,
    /// How to build the whole programs
    #[arg(long, value_enum, default_value = "one-unit")]
    pub profile: Profile,
    /// Tune under this profile, and not under the one that is timed
    #[arg(long, value_enum, value_name = "PROFILE", requires = "tune")]
    pub tune_profile: Option<Profile>,
    /// Leave out the whole programs whose sites the benchmark wraps itself
    #[arg(long, conflicts_with = "shapes")]
    pub no_sites: bool,
    /// Record and tune the whole programs again, even if their input is unchanged
    #[arg(long)]
    pub record: bool,
    /// Run the wrapped crates' own tests, and time nothing
    #[arg(long)]
    pub own_tests: bool,
    /// Time the whole programs as they were last built
    #[arg(long, conflicts_with_all = ["build_only", "record", "own_tests"])]
    pub no_build: bool,
    /// The sizes of the large tables
    #[arg(
        long,
        value_name = "N,...",
        value_delimiter = ',',
        default_value = "2000,10000"
    )]
    pub keys: Vec<NonZeroUsize>,
    /// The size of the large table that goes to `bcst generate`
    #[arg(long, value_name = "N", default_value = "100000")]
    pub generate_keys: NonZeroUsize,
    /// When to end the build of a large table
    #[arg(long, value_name = "SECONDS", default_value = "120")]
    pub time_limit: NonZeroU64,
    /// Build, and time nothing
    #[arg(long)]
    pub build_only: bool,
    /// Draw the lookups or the whole programs as an SVG file
    #[arg(long, value_name = "FILE", value_parser = from_checkout)]
    pub chart: Option<PathBuf>,
    #[arg(long, hide = true, overrides_with = "bench")]
    bench: bool,
}

/// Cargo starts a benchmark in the folder of its package, but users give paths from the checkout's root.
fn from_checkout(path: &str) -> io::Result<PathBuf> {
    std::path::absolute(checkout().join(path))
}

fn existing_path(path: &str) -> io::Result<PathBuf> {
    let path = from_checkout(path)?;
    path.metadata().map(|_| path)
}

impl Options {
    pub fn arms(&self) -> Vec<Arms> {
        self.arms
            .map_or_else(|| vec![Arms::Value, Arms::Code], |arms| vec![arms])
    }

    pub fn rounds(&self) -> usize {
        let default = match self.mode {
            Mode::CompileTime => 5,
            _ => 3,
        };
        self.rounds.map_or(default, NonZeroUsize::get)
    }

    pub fn selects(&self, workload: &str) -> bool {
        self.filters.is_empty() || self.filters.iter().any(|part| workload.contains(part))
    }
}
