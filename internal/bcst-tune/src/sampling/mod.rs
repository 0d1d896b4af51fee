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

/// Samples the build of `program` that is in place. If that fails, the breakdown says why. `built` has
/// the names of all crates of that build, including those that Cargo found up to date.
pub fn sample(program: &Program, built: &[String], cargo: &Cargo) -> Breakdown {
    let units = cargo.built_units();
    let is_own =
        |unit: &Unit, name| unit.name == name && cargo.scratch.original_of(&unit.package).is_some();
    let crates = Vec::from_iter(built.iter().map(|name| breakdown::Crate {
        name: name.clone(),
        is_own: units.iter().any(|unit| is_own(unit, name.as_str())),
    }));
    let limit = program.usual_time * 10 + Duration::from_secs(5);
    let samples = take_samples(program.usual_time, || {
        program
            .run(limit)
            .map(drop)
            .map_err(|it| format!("the program {it}"))
    });
    samples.map_or_else(Breakdown::unknown, |it| Breakdown::new(&it, &crates))
}

#[cfg(target_os = "linux")]
fn take_samples(
    usual_time: Duration,
    mut run: impl FnMut() -> Result<(), String>,
) -> Result<breakdown::Samples, String> {
    use std::time::Instant;

    /// A program is run again until it has been sampled for this long.
    const SAMPLED: Duration = Duration::from_millis(1500);
    const SHORTEST_INTERVAL: Duration = Duration::from_micros(700);
    /// Stopping a process adds kernel time. A run this long is stopped seldom enough to ignore that.
    /// For a shorter one, the kernel's share is measured again without sampling.
    const LONG: Duration = Duration::from_secs(4);

    let mut run_for = |time: Duration| {
        let start = Instant::now();
        run()?;
        while start.elapsed() < time {
            run()?;
        }
        Ok::<_, String>(())
    };
    let mut sampler = sampler::Sampler::default();
    let interval = SHORTEST_INTERVAL.max(usual_time / 1000);
    let mut kernel_share = sampler::kernel_share(|| sampler.watch(interval, || run_for(SAMPLED)))?;
    if usual_time < LONG {
        kernel_share = sampler::kernel_share(|| run_for(SAMPLED / 4))?;
    }
    if sampler.count() == 0 {
        return Err(match sampler.is_refused {
            true => "this system does not let a process read /proc/PID/syscall of its child".into(),
            false => "the program was never seen running".into(),
        });
    }
    Ok(breakdown::Samples {
        functions: symbolize::by_function(&sampler.hits),
        kernel_share,
    })
}

#[cfg(not(target_os = "linux"))]
fn take_samples(
    _: Duration,
    _: impl FnMut() -> Result<(), String>,
) -> Result<breakdown::Samples, String> {
    Err("sampling needs Linux".into())
}
