//! Says where the time goes, by sampling one run of the untouched program. Linux only.
//!
//! Time belongs to the function whose machine code ran, so that of an inlined function counts for
//! its caller.

#[cfg_attr(not(target_os = "linux"), allow(dead_code))]
mod breakdown;
#[cfg(target_os = "linux")]
mod sampler;
#[cfg(target_os = "linux")]
mod symbolize;

pub use breakdown::Breakdown;

use std::time::Duration;

use crate::cargo::{Cargo, Unit};
use crate::program::Program;

/// Samples the build of `program` that is in place. If that fails, the breakdown says why.
pub fn sample(program: &Program, cargo: &Cargo) -> Breakdown {
    let units = cargo.built_units();
    let crates = Vec::from_iter(Unit::in_programs(&units).into_iter().map(|unit| {
        let folder = cargo.scratch.original_of(&unit.package);
        breakdown::Crate {
            name: unit.name.clone(),
            is_own: folder.is_some(),
        }
    }));
    let limit = program.usual_time * 10 + Duration::from_secs(5);
    let samples = take_samples(|| {
        program
            .run(limit)
            .map(drop)
            .map_err(|it| format!("the program {it}"))
    });
    samples.map_or_else(Breakdown::unknown, |it| Breakdown::new(&it, &crates))
}

#[cfg(target_os = "linux")]
fn take_samples(mut run: impl FnMut() -> Result<(), String>) -> Result<breakdown::Samples, String> {
    /// A short program is run again until it has given this many samples, or taken this long.
    const ENOUGH: (u64, Duration) = (2000, Duration::from_secs(2));

    let (start, mut sampler) = (std::time::Instant::now(), sampler::Sampler::default());
    while sampler.count() < ENOUGH.0 && start.elapsed() < ENOUGH.1 {
        sampler.watch(&mut run)?;
    }
    if sampler.count() == 0 {
        return Err(match sampler.is_refused {
            true => "this system does not let a process read /proc/PID/syscall of its child".into(),
            false => "the program was never seen running".into(),
        });
    }
    Ok(breakdown::Samples {
        functions: symbolize::by_function(&sampler.hits),
        kernel_share: sampler.kernel_share(),
    })
}

#[cfg(not(target_os = "linux"))]
fn take_samples(_: impl FnMut() -> Result<(), String>) -> Result<breakdown::Samples, String> {
    Err("sampling needs Linux".into())
}
