//! Builds the instrumented program, and runs it on each workload.

use std::fs;
use std::path::Path;
use std::time::{Duration, Instant};

use anyhow::{Context, Result, anyhow, bail};

use super::counts::Profile;
use super::instrument::Instrumented;
use super::probe_crate;
use super::representatives::{self, Hits};
use crate::cargo::{Cargo, Counting};
use crate::program::{Mix, Program, RunError, WorkloadId};
use crate::progress::Progress;
use crate::source::{Id, Sources};

/// Count with an unoptimised build if it should finish within this time, or within that of two builds.
const SHORT_COUNT: Duration = Duration::from_secs(10);
/// How long Criterion repeats each benchmark: the minimum, the maximum, and the target for the whole suite.
const REPEATING: [Duration; 3] = [
    Duration::from_millis(60),
    Duration::from_secs(1),
    Duration::from_secs(10),
];

/// The counts of some workloads that ran together.
type Part = (Vec<WorkloadId>, Profile);

/// Returns the counts of all workloads, weighted equally, and the workloads that represent them all.
pub fn count(
    sources: &Sources,
    cargo: &Cargo,
    program: &Program,
    build_time: f64,
    progress: &Progress,
) -> Result<(Profile, Mix)> {
    progress.step("counting calls and branches");
    let output = cargo.scratch.temporary("counted");
    let mut counting = probe_crate::build(sources, cargo, &output)?;
    let mut copy = Instrumented::new(sources);
    // For a short run, optimising takes longer than it saves. If the unoptimised program is too slow
    // after all, or overflows its stack, fall back to an optimised one.
    let short = SHORT_COUNT.max(Duration::from_secs_f64(2.0 * build_time));
    if program.unoptimised_time() < short.min(progress.left() / 10) {
        build(&mut copy, cargo, &counting, progress)?;
        let limit = (short * 4).min(progress.left() / 6);
        if let Ok(parts) = run(program, &output, limit, progress)? {
            return Ok(merge(copy.start_profile(), &parts));
        }
    }
    counting.is_optimised = true;
    // Restore the files first, so that Cargo sees a change and rebuilds them with optimisation.
    cargo.scratch.set(&Default::default())?;
    build(&mut copy, cargo, &counting, progress)?;
    let parts = run(program, &output, progress.left(), progress)?.map_err(|error| {
        let advice = if let RunError::TooSlow = error {
            "; raise --budget"
        } else {
            ""
        };
        anyhow!("while it was counted, which slows it down, the program {error}{advice}")
    })?;
    Ok(merge(copy.start_profile(), &parts))
}

/// Runs each workload on its own, where the program allows that, and all within `limit`.
fn run(
    program: &Program,
    output: &Path,
    limit: Duration,
    progress: &Progress,
) -> Result<Result<Vec<Part>, RunError>> {
    let [least, most, all] = REPEATING;
    let repeating =
        (all.min(progress.left() / 50) / program.workloads.len() as u32).clamp(least, most);
    let (start, mut waiting, mut parts) =
        (Instant::now(), program.separable().into_iter(), Vec::new());
    while let Some(mut ids) = waiting.next() {
        // Once a third of the time is used, run all remaining benchmarks together, to save their
        // startup time.
        if start.elapsed() > limit / 3 {
            ids.extend(waiting.by_ref().flatten());
        }
        // A build script or an earlier run may have counted too.
        let _ = fs::remove_dir_all(output);
        fs::create_dir(output)?;
        if let Err(error) = program.run_only(&ids, repeating, limit.saturating_sub(start.elapsed()))
        {
            return Ok(Err(error));
        }
        let mut profile = Profile::default();
        for file in fs::read_dir(output)? {
            for line in fs::read_to_string(file?.path())?.lines() {
                profile.add(line);
            }
        }
        parts.push((ids, profile));
    }
    Ok(Ok(parts))
}

/// Adds the `parts` to `profile`, scaled so that each workload has the same number of calls and branches.
fn merge(mut profile: Profile, parts: &[Part]) -> (Profile, Mix) {
    let hits_of = |(_, part): &Part| {
        let calls = part
            .calls
            .iter()
            .map(|(id, times)| (2 * id.index() as u64, *times));
        let branches = part
            .branches
            .iter()
            .map(|(id, times)| (2 * id.index() as u64 + 1, *times));
        Hits::from_iter(calls.chain(branches))
    };
    let hits = Vec::from_iter(parts.iter().map(hits_of));
    let totals = Vec::from_iter(hits.iter().map(|it| it.values().sum::<u64>().max(1) as f64));
    let all = Vec::from_iter(parts.iter().flat_map(|(ids, _)| ids).copied());
    for ((ids, part), total) in parts.iter().zip(&totals) {
        let share = ids.len() as f64 / all.len() as f64;
        profile.merge(part, share * totals.iter().sum::<f64>() / total);
    }
    match parts.len() == all.len() {
        true => (profile, representatives::choose(&hits)),
        false => (profile, Mix::even(&all)),
    }
}

/// Builds the copy, and takes out counters until it compiles.
fn build(
    copy: &mut Instrumented,
    cargo: &Cargo,
    counting: &Counting,
    progress: &Progress,
) -> Result<()> {
    loop {
        cargo.scratch.set(&copy.texts())?;
        let built = cargo.build(Some(counting), progress.left())?;
        let built =
            built.context("the budget ran out before the program was counted; raise --budget")?;
        if built.succeeded {
            return Ok(());
        }
        let mut errors = cargo.diagnostics(&built);
        errors.retain(|diagnostic| diagnostic.is_error);
        if !copy.remove_failed(&errors) {
            let shown = cargo.scratch.with_real_paths(&built.failure());
            bail!("the copy that counts does not build:\n{}", shown.trim_end());
        }
    }
}
