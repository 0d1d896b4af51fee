//! This program in the roles of rustc and of Cargo's runner. It knows its role by its own name.
//!
//! As `RUSTC_WRAPPER`, it writes down each call and adds flags for the crates of the copy alone.
//! `RUSTFLAGS` would build every dependency again, and `cargo rustc` reaches only one crate.
//!
//! As the runner, it writes down how Cargo would start the program, and starts nothing.

use std::ffi::OsString;
use std::hash::{DefaultHasher, Hash, Hasher};
use std::path::{Path, PathBuf};
use std::process::{Command, ExitCode, ExitStatus};
use std::time::Instant;
use std::{env, fs};

use anyhow::{Context, Result};
use bcst_timing::Link;
use serde::{Deserialize, Serialize};

use super::units::Unit;
use crate::machine_code::remarks;

pub(super) const RUSTC: &str = "bcst-as-rustc";
pub(super) const RUNNER: &str = "bcst-as-runner";
/// The variable that holds the [`Orders`], as JSON.
pub(super) const ORDERS: &str = "BCST_TUNE_ORDERS";

#[derive(Deserialize, Serialize)]
pub(super) struct Orders {
    /// The folder that holds the copy.
    pub copy: PathBuf,
    /// The folder in which to write things down.
    pub records: PathBuf,
    /// The user's own wrapper, which is still called.
    pub wrapper: Option<String>,
    pub counting: Option<Counting>,
}

/// How to build the program that counts.
#[derive(Clone, Deserialize, Serialize)]
pub struct Counting {
    /// The name of the probe's crate.
    pub name: String,
    /// Holds the probe, in a folder for each target and one called `host`.
    pub folder: PathBuf,
    pub is_optimised: bool,
}

impl Counting {
    pub fn folder_for(&self, target: Option<&str>) -> PathBuf {
        // A target may be given as the path of its description.
        let name = target.and_then(|target| Path::new(target).file_name());
        self.folder.join(name.unwrap_or("host".as_ref()))
    }
}

/// How Cargo starts the program.
#[derive(Clone, Deserialize, Serialize)]
pub struct Launch {
    /// The program and its arguments.
    pub words: Vec<OsString>,
    pub variables: Vec<(OsString, OsString)>,
    pub folder: PathBuf,
}

/// Plays the role that the program's name asks for, if it asks for one.
pub fn serve() -> Option<ExitCode> {
    let mut words = env::args_os();
    let name = PathBuf::from(words.next()?);
    let role = match name.file_stem()?.to_str()? {
        RUSTC => as_rustc,
        RUNNER => as_runner,
        _ => return None,
    };
    let served = || {
        let orders = env::var(ORDERS).context("this is a part of `bcst tune`")?;
        role(&serde_json::from_str(&orders)?, words.collect())
    };
    Some(served().unwrap_or_else(|error| {
        eprintln!("error: {}: {error:#}", name.display());
        ExitCode::FAILURE
    }))
}

fn as_runner(orders: &Orders, words: Vec<OsString>) -> Result<ExitCode> {
    let launch = Launch {
        words,
        variables: env::vars_os().collect(),
        folder: env::current_dir()?,
    };
    fs::write(orders.records.join(RUNNER), serde_json::to_vec(&launch)?)?;
    Ok(ExitCode::SUCCESS)
}

fn as_rustc(orders: &Orders, words: Vec<OsString>) -> Result<ExitCode> {
    let texts = Vec::from_iter(words.iter().map(|word| word.to_string_lossy().into_owned()));
    let unit = Unit::of_call(&texts, env::current_dir()?);
    let is_copied = unit
        .as_ref()
        .is_some_and(|it| it.package.starts_with(&orders.copy));
    // A cache such as sccache would not keep the files that linking again needs.
    let wrapper = orders
        .wrapper
        .iter()
        .filter(|it| !is_copied || !it.contains("cache"));
    let mut all = wrapper.map(OsString::from).chain(words.iter().cloned());
    let mut command = Command::new(all.next().context("there is no rustc to call")?);
    command.args(all);
    let Some(mut unit) = unit else {
        return Ok(exit_code(command.status()?));
    };
    let has = |start: &str| texts.iter().any(|text| text.starts_with(start));
    let record = record_of(&unit, &orders.records);
    match &orders.counting {
        Some(counting) => count(&mut command, counting, &unit, is_copied, &has),
        None if is_copied && unit.is_linked() && has("--emit=dep-info,link") => {
            command.args(Link::rustc_flags(&record.with_extension("link")));
            // The symbols tell which functions were not inlined, and cost no time in a run.
            command.args(has("strip=symbols").then_some("-Cstrip=debuginfo"));
        }
        None => {}
    }
    let start = Instant::now();
    let has_remarks = is_copied && orders.counting.is_none() && has("opt-level=");
    let code = exit_code(match has_remarks && has("--error-format=json") {
        true => remarks::run_rustc(&mut command, &unit.name, &record)?,
        false => command.status()?,
    });
    if orders.counting.is_none() {
        unit.seconds = children_time().unwrap_or(start.elapsed().as_secs_f64());
        unit.rustc = words[0].clone().into();
        fs::write(record.with_extension("json"), serde_json::to_vec(&unit)?)?;
    }
    Ok(code)
}

/// Lets a crate of the copy call the probe, and any other crate find it.
fn count(
    command: &mut Command,
    counting: &Counting,
    unit: &Unit,
    is_copied: bool,
    has: &dyn Fn(&str) -> bool,
) {
    let (name, folder) = (&counting.name, counting.folder_for(unit.target.as_deref()));
    command.arg(format!("-Ldependency={}", folder.display()));
    if !is_copied {
        return;
    }
    command.arg(format!(
        "--extern={name}={}",
        folder.join(format!("lib{name}.rlib")).display()
    ));
    command.args((!has("--cap-lints")).then_some("--cap-lints=allow"));
    if !counting.is_optimised && has("opt-level=") {
        command.args(["-Copt-level=0", "-Cdebuginfo=0"]);
        // Without optimisation, rustc would switch them on.
        command.args((!has("debug-assertions")).then_some("-Cdebug-assertions=off"));
    }
}

/// The path, but for its extension, at which a unit is written down.
pub(super) fn record_of(unit: &Unit, records: &Path) -> PathBuf {
    let mut hasher = DefaultHasher::new();
    (&unit.id, &unit.output).hash(&mut hasher);
    records.join(format!("{:016x}", hasher.finish()))
}

fn exit_code(status: ExitStatus) -> ExitCode {
    status.code().map_or(ExitCode::FAILURE, |code| {
        ExitCode::from(code.clamp(0, 255) as u8)
    })
}

/// The CPU time of the children that have ended. Unlike the time on the clock, it does not
/// depend on what else Cargo is building.
fn children_time() -> Option<f64> {
    #[cfg(unix)]
    {
        use nix::sys::resource::{UsageWho, getrusage};
        use nix::sys::time::TimeValLike;
        let usage = getrusage(UsageWho::RUSAGE_CHILDREN).ok()?;
        Some((usage.user_time() + usage.system_time()).num_microseconds() as f64 / 1e6)
    }
    #[cfg(not(unix))]
    None
}
