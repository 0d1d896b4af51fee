//! Lets this program act as Cargo's rustc wrapper or as its runner, depending on its file name.
//!
//! As `RUSTC_WRAPPER`, it records each call of rustc and adds flags for the copy's crates alone.
//! `RUSTFLAGS` would rebuild every dependency, and `cargo rustc` reaches only one crate.
//!
//! As the runner, it records how Cargo would start the program, and starts nothing.

use std::ffi::{OsStr, OsString};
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
/// The variable that holds the [`Settings`], as JSON.
pub(super) const SETTINGS: &str = "BCST_TUNE_SETTINGS";
/// Cargo sets this for build scripts only, so a rustc that sees it was started by one.
pub(super) const BUILD_SCRIPT_VARIABLE: &str = "CARGO_CFG_TARGET_ARCH";
/// Wrappers that are skipped for the copy's crates, since a cached result lacks the object files
/// that relinking needs.
const CACHES: [&str; 2] = ["sccache", "cachepot"];

#[derive(Deserialize, Serialize)]
pub(super) struct Settings {
    /// The folder that holds the copy.
    pub copy: PathBuf,
    /// Cargo's target folder.
    pub build: PathBuf,
    /// The packages that Cargo finds through `paths` in its configuration, each with its copy.
    pub overrides: Vec<(PathBuf, PathBuf)>,
    /// The folder for the records.
    pub records: PathBuf,
    /// The user's own wrapper, which is still called.
    pub wrapper: Option<String>,
    pub counting: Option<Counting>,
}

/// How to build the instrumented program.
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

/// Acts as the wrapper or the runner if the program was started under that name. Otherwise it
/// returns `None`.
pub fn serve() -> Option<ExitCode> {
    let mut words = env::args_os();
    let name = PathBuf::from(words.next()?);
    let role = match name.file_stem()?.to_str()? {
        RUSTC => as_rustc,
        RUNNER => as_runner,
        _ => return None,
    };
    let served = || {
        let settings = env::var(SETTINGS).context("this is a part of `bcst tune`")?;
        role(&serde_json::from_str(&settings)?, words.collect())
    };
    Some(served().unwrap_or_else(|error| {
        eprintln!("error: {}: {error:#}", name.display());
        ExitCode::FAILURE
    }))
}

fn as_runner(settings: &Settings, words: Vec<OsString>) -> Result<ExitCode> {
    let launch = Launch {
        words,
        variables: env::vars_os().collect(),
        folder: env::current_dir()?,
    };
    fs::write(settings.records.join(RUNNER), serde_json::to_vec(&launch)?)?;
    Ok(ExitCode::SUCCESS)
}

fn as_rustc(settings: &Settings, mut words: Vec<OsString>) -> Result<ExitCode> {
    let mut folder = env::current_dir()?;
    let mut package = PathBuf::from(env::var_os("CARGO_MANIFEST_DIR").unwrap_or_default());
    // No flag can replace a folder in `paths`, so Cargo passes the user's own files. Replace them with
    // their copies. Cargo then tracks the copies, since it reads rustc's dep-info file.
    let copy = settings.overrides.iter().find(|(it, _)| *it == package);
    if let Some((original, copy)) = copy {
        for word in &mut words {
            let path = Path::new(word);
            if let Ok(inner) = path.strip_prefix(original)
                && path.extension().is_some_and(|it| it == "rs")
            {
                *word = copy.join(inner).into();
            }
        }
        package.clone_from(copy);
        folder.clone_from(copy);
    }
    let texts = Vec::from_iter(words.iter().flat_map(|word| arguments_in(word)));
    let unit = Unit::of_call(&texts, package.clone(), folder.clone());
    let is_copied = unit.is_some() && package.starts_with(&settings.copy);
    let is_cache = |wrapper: &&String| {
        let name = Path::new(wrapper).file_stem().unwrap_or_default();
        CACHES.iter().any(|cache| name == *cache)
    };
    let wrapper = settings
        .wrapper
        .iter()
        .filter(|it| !is_copied || !is_cache(it));
    let mut all = wrapper.map(OsString::from).chain(words.iter().cloned());
    let mut command = Command::new(all.next().context("there is no rustc to call")?);
    command.args(all);
    if copy.is_some() {
        command
            .current_dir(&folder)
            .env("CARGO_MANIFEST_DIR", &package);
    }
    let Some(mut unit) = unit else {
        return Ok(exit_code(command.status()?));
    };
    unit.is_nested = env::var_os(BUILD_SCRIPT_VARIABLE).is_some()
        || !unit.output.starts_with(&settings.build)
        || env::var_os("OUT_DIR").is_some_and(|it| unit.output.starts_with(it));
    let has = |start: &str| texts.iter().any(|text| text.starts_with(start));
    let record = record_of(&unit, &settings.records);
    // Debug information can double the time of an optimised build and of each link, and no run needs it.
    command.args((has("debuginfo=") && has("opt-level=")).then_some("-Cdebuginfo=0"));
    match &settings.counting {
        Some(counting) => count(&mut command, counting, &unit, is_copied, &has),
        None if is_copied && unit.is_linked() && has("--emit=dep-info,link") => {
            command.args(Link::rustc_flags(&record.with_extension("link")));
            // The symbols tell which functions were not inlined, and cost no time in a run.
            command.args(has("strip=symbols").then_some("-Cstrip=debuginfo"));
        }
        None => {}
    }
    let start = Instant::now();
    let is_check = has("--emit=dep-info,metadata") && !has("--emit=dep-info,metadata,link");
    let has_remarks = is_copied && !is_check && settings.counting.is_none() && has("opt-level=");
    let code = exit_code(match has_remarks && has("--error-format=json") {
        true => remarks::run_rustc(&mut command, &unit.name, &record)?,
        false => command.status()?,
    });
    if settings.counting.is_none() {
        unit.seconds = children_time().unwrap_or(start.elapsed().as_secs_f64());
        // A `rustc-workspace-wrapper`, such as clippy, comes before rustc in the arguments.
        let programs = texts.iter().take_while(|it| !it.starts_with('-'));
        unit.rustc = programs.last().context("there is no rustc to call")?.into();
        // There is no such record unless the unit was linked.
        let _ = Link::record_folder(&record.with_extension("link"), &unit.folder);
        fs::write(record.with_extension("json"), serde_json::to_vec(&unit)?)?;
    }
    Ok(code)
}

/// The argument itself or, for `@FILE`, those in the file. Cargo writes one if a call is too long.
fn arguments_in(word: &OsStr) -> Vec<String> {
    let word = word.to_string_lossy();
    match word.strip_prefix('@').map(fs::read_to_string) {
        Some(Ok(text)) => text.lines().map(String::from).collect(),
        _ => vec![word.into()],
    }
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
        command.arg("-Copt-level=0");
        // At `opt-level=0`, rustc would enable debug assertions by default.
        command.args((!has("debug-assertions")).then_some("-Cdebug-assertions=off"));
    }
}

/// The path of a unit's records, without an extension.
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

/// The CPU time of the children that have ended. Unlike wall-clock time, it does not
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
