//! Builds the program that counts, and runs it.

use std::fs;
use std::path::Path;

use anyhow::{Context, Result, anyhow, bail};

use super::counts::Profile;
use super::instrument::Instrumented;
use super::probe_crate;
use crate::cargo::{Cargo, Counting};
use crate::program::Program;
use crate::progress::Progress;
use crate::sampling;
use crate::source::Sources;

/// About how many times slower a program runs when it is not optimised.
const UNOPTIMISED_SLOWDOWN: u32 = 40;

pub fn count(
    sources: &Sources,
    cargo: &Cargo,
    program: &Program,
    progress: &Progress,
) -> Result<Profile> {
    progress.step("sampling where the time goes");
    let time = sampling::sample(program, cargo);
    progress.step("counting calls and branches");
    let output = cargo.scratch.temporary("counted");
    let mut counting = probe_crate::build(sources, cargo, &output)?;
    let mut copy = Instrumented::new(sources);
    // For a short run, optimising takes longer than it saves. If the unoptimised program is too
    // slow after all, or overflows its stack, the optimised one gets its turn.
    let limit = progress.left() / 10;
    let is_counted = program.usual_time * UNOPTIMISED_SLOWDOWN < limit && {
        build(&mut copy, cargo, &counting, &output, progress)?;
        program.run(limit).is_ok()
    };
    if !is_counted {
        counting.is_optimised = true;
        // Cargo builds again only what has changed.
        cargo.scratch.set(&Default::default())?;
        build(&mut copy, cargo, &counting, &output, progress)?;
        let run = program.run(progress.left());
        run.map_err(|error| {
            anyhow!("while it was counted, which slows it down, the program {error}")
        })?;
    }
    let mut profile = copy.start_profile();
    profile.time = time;
    for file in fs::read_dir(&output)? {
        for line in fs::read_to_string(file?.path())?.lines() {
            profile.add(line);
        }
    }
    Ok(profile)
}

/// Builds until no counter stands in the branch, and empties `output`.
fn build(
    copy: &mut Instrumented,
    cargo: &Cargo,
    counting: &Counting,
    output: &Path,
    progress: &Progress,
) -> Result<()> {
    loop {
        cargo.scratch.set(&copy.texts())?;
        let built = cargo.build(Some(counting), progress.left())?;
        let built =
            built.context("the budget ran out before the program was counted; raise --budget")?;
        if built.succeeded {
            // A build script or an earlier run may have counted too.
            let _ = fs::remove_dir_all(output);
            return Ok(fs::create_dir(output)?);
        }
        let mut errors = cargo.diagnostics(&built);
        errors.retain(|diagnostic| diagnostic.is_error);
        if !copy.retreat(&errors) {
            let shown = cargo.scratch.with_real_paths(&built.failure());
            bail!("the copy that counts does not build:\n{}", shown.trim_end());
        }
    }
}
