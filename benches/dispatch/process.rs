//! Finds and runs other programs.

use anyhow::{Context, Result, ensure};
use std::path::{Path, PathBuf};
use std::process::{Command, ExitStatus};
use std::sync::Mutex;
use std::time::{Duration, Instant};
use std::{env, thread};

pub fn rustc() -> Command {
    Command::new(env::var_os("RUSTC").unwrap_or_else(|| "rustc".into()))
}

/// Runs a command to its end, and gives what it printed.
pub fn output(command: &mut Command) -> Result<String> {
    let program = command.get_program().display().to_string();
    let output = command
        .output()
        .with_context(|| format!("starting {program}"))?;
    printed(&program, output.status, &output.stdout, &output.stderr)
}

/// Like [`output`], but ends a command that takes longer than `limit`.
pub fn output_within(command: &mut Command, limit: Duration) -> Result<String> {
    let program = command.get_program().display().to_string();
    let run = bcst_timing::run(command, Some(limit));
    let run = run.with_context(|| format!("running {program}"))?;
    printed(&program, run.status, &run.stdout, &run.stderr)
}

fn printed(program: &str, status: ExitStatus, stdout: &[u8], stderr: &[u8]) -> Result<String> {
    let errors = String::from_utf8_lossy(stderr);
    ensure!(status.success(), "{program} failed ({status}):\n{errors}");
    Ok(String::from_utf8_lossy(stdout).into_owned())
}

/// Runs a command to its end, and gives the time that it took.
pub fn seconds(command: &mut Command) -> Result<f64> {
    let start = Instant::now();
    output(command)?;
    Ok(start.elapsed().as_secs_f64())
}

/// One time for a build, from those of its rounds. Noise only adds time, so a low quantile is
/// steadier than the mean.
pub fn lower_quartile(mut times: Vec<f64>) -> f64 {
    times.sort_by(f64::total_cmp);
    times[times.len() / 4]
}

/// Maps `items` on every core, and keeps their order.
pub fn in_parallel<T: Sync, R: Send>(items: &[T], job: impl Fn(&T) -> R + Sync) -> Vec<R> {
    let mut results: Vec<Option<R>> = items.iter().map(|_| None).collect();
    let queue = Mutex::new(items.iter().zip(&mut results));
    let next = || queue.lock().ok()?.next();
    thread::scope(|scope| {
        for _ in 0..thread::available_parallelism().map_or(1, usize::from) {
            scope.spawn(|| {
                while let Some((item, result)) = next() {
                    *result = Some(job(item));
                }
            });
        }
    });
    results.into_iter().flatten().collect()
}

/// The format of a raw profile changes with LLVM, so the tool must be of rustc's own version.
pub fn find_profdata() -> Result<PathBuf> {
    let version = output(rustc().arg("-vV"))?;
    let version = version.split_once("LLVM version: ");
    let (major, _) = version
        .and_then(|(_, version)| version.split_once('.'))
        .context("--pgo needs a rustc that is built on LLVM")?;
    let libraries = output(rustc().arg("--print=target-libdir"))?;
    let candidates = [
        Path::new(libraries.trim()).with_file_name("bin/llvm-profdata"),
        format!("llvm-profdata-{major}").into(),
    ];
    let runs = |tool: &PathBuf| Command::new(tool).arg("--version").output().is_ok();
    candidates.into_iter().find(runs).with_context(|| {
        format!("--pgo needs llvm-profdata-{major}, or `rustup component add llvm-tools`")
    })
}
