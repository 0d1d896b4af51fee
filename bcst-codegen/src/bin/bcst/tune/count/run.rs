//! Builds the program that counts, and runs it.

use std::path::PathBuf;

use super::counts::Counts;
use super::instrument::Instrumented;
use super::probe_package::{self, PROBE};
use crate::Result;
use crate::tune::cargo::{Build, Cargo};
use crate::tune::copy::Scratch;
use crate::tune::program::Program;
use crate::tune::progress::Progress;
use crate::tune::source::Sources;

/// About how many times slower a program runs when it is not optimised.
const UNOPTIMISED_SLOWDOWN: u32 = 40;

pub fn count(
    sources: &Sources,
    cargo: &Cargo,
    scratch: &Scratch,
    program: &Program,
    progress: &Progress,
) -> Result<Counts> {
    let codegen = cargo.codegen.get().ok_or(
        "this build of the program leaves bcst out; switch on the feature that brings it in, with --features",
    )?;
    probe_package::write(&scratch.temporary(PROBE), codegen)?;
    let mut copy = Instrumented::new(sources, scratch)?;
    progress.step("counting the sites");
    // For a short run, optimising takes longer than it saves. If the unoptimised program is too
    // slow after all, or overflows its stack, the optimised one gets its turn.
    let limit = progress.left() / 10;
    let is_counted = program.usual_time * UNOPTIMISED_SLOWDOWN < limit && {
        let built = build(&mut copy, || cargo.build_unoptimised(Some(progress.left())))?;
        program.run(&built, limit).is_ok()
    };
    if !is_counted {
        let built = build(&mut copy, || cargo.build(&[], Some(progress.left())))?;
        program.run(&built, progress.left()).map_err(|fault| {
            format!("while its sites were counted, which slows it down, the program {fault}")
        })?;
    }
    copy.counts.read(&copy.output)?;
    Ok(copy.counts)
}

/// Builds until no site stands in the way.
fn build(copy: &mut Instrumented, cargo: impl Fn() -> Result<Build>) -> Result<PathBuf> {
    loop {
        copy.write()?;
        match cargo()? {
            Build::Done { program, .. } => return Ok(program),
            Build::Failed { errors, .. } if copy.retreat(&errors) => {}
            Build::Failed { shown, .. } => {
                return Err(format!("the copy that counts does not build:\n{shown}").into());
            }
            Build::OutOfTime => {
                return Err(
                    "the budget ran out before the sites were counted; raise --budget".into(),
                );
            }
        }
    }
}
