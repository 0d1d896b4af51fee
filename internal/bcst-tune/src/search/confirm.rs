//! Times the chosen set afresh. Only this figure is a claim, and only it decides.

use anyhow::Result;
use bcst_timing::{Speed, Timings};

use super::bench::Bench;
use super::lab::{BuildId, Dropped, Lab};
use super::outcome::Confirmation;

/// A clear gain is confirmed in few link orders. Others get many.
pub const FEW_ORDERS: usize = 24;
pub const MANY_ORDERS: usize = 100;
const CONTROL: BuildId = BuildId::Control(1);

/// The number of link orders is settled beforehand, or by the clock. To stop as soon as the figures
/// look good would claim false gains. The fewest that give a verdict may take `overtime`.
pub fn confirm(
    bench: &mut Bench<impl Lab>,
    build: BuildId,
    orders: usize,
    time: f64,
    overtime: f64,
) -> Result<Result<Confirmation, Dropped>> {
    bench.timings = Timings::new(2);
    let builds = [BuildId::Baseline, CONTROL, build];
    let missing = Speed::FEWEST_ORDERS.saturating_sub(bench.time(&builds, orders, time)?);
    if bench.time_for(missing, builds.len()) < bench.lab.left() + overtime {
        bench.time(&builds, missing, f64::INFINITY)?;
    }
    Ok(bench.speed(build, BuildId::Baseline).and_then(|speed| {
        let control = bench.speed(CONTROL, BuildId::Baseline)?;
        Ok(Confirmation { speed, control })
    }))
}

/// Confirms a change that does nothing so many `times`, each with an equal part of the budget.
pub fn count_false_gains(lab: &mut impl Lab, times: u32) -> Result<Vec<Confirmation>> {
    let (mut bench, mut all) = (Bench::new(lab), Vec::new());
    for done in 0..times {
        bench
            .lab
            .announce(&format!("confirming no change, {} of {times}", done + 1));
        let time = bench.lab.left() / f64::from(times - done);
        all.extend(confirm(
            &mut bench,
            BuildId::Control(2),
            MANY_ORDERS,
            time,
            0.0,
        )?);
    }
    Ok(all)
}
