//! Times the chosen set afresh, on all workloads. Only this figure is a claim, and only it decides.

use anyhow::Result;
use bcst_timing::Speed;

use super::bench::{Bench, Ratios};
use super::job::Job;
use super::lab::{BuildId, Dropped, Lab, Sample};
use super::outcome::Confirmation;
use super::regressions::{LEAST_SPEED, examine};
use crate::program::Mix;

const MOST_ORDERS: usize = 100;

/// Times `build` in so many link `orders`, or until the budget is spent.
///
/// That number is settled beforehand, and the claim is of the mean of all workloads. To stop as soon
/// as the figures look good, or to pick among the workloads, would claim false gains.
pub fn confirm(
    bench: &mut Bench<impl Lab>,
    build: BuildId,
    orders: usize,
) -> Result<Result<Confirmation, Dropped>> {
    let (job, all) = (bench.job, bench.job.all());
    let (mut ratios, mut control) = (Ratios::default(), Ratios::default());
    for done in 0..orders {
        let overtime = if done < Speed::FEWEST_ORDERS {
            job.overtime()
        } else {
            0.0
        };
        let missing = Speed::FEWEST_ORDERS.saturating_sub(done).max(1);
        // A first order may be slow, and so must not be taken for the pace of the rest.
        let needed = if done == 0 { missing } else { 1 };
        if bench.lab.left() + overtime < needed as f64 * job.confirmation_pace(bench.lab) {
            break;
        }
        let round = bench.lab.time(
            &[BuildId::Baseline, BuildId::Control(1), build],
            &all,
            Sample::Fresh,
        )?;
        if let Err(why) = control.add(&round, 1).and_then(|()| ratios.add(&round, 2)) {
            return Ok(Err(why));
        }
    }
    let mix = Mix::even(&all);
    let (Ok(speed), Ok(control), Speed::FEWEST_ORDERS..) =
        (ratios.overall(&mix), control.overall(&mix), ratios.orders())
    else {
        return Ok(Err(Dropped::OutOfTime));
    };
    let workloads = all.into_iter().zip(ratios.each()).collect();
    let mut confirmation = Confirmation {
        speed,
        control,
        workloads,
    };
    if confirmation.is_gain() {
        // Among 50 workloads some seem slower by chance, so those are timed again on their own.
        let slow = confirmation
            .workloads
            .iter()
            .filter(|(_, speed)| speed.ratio < LEAST_SPEED);
        let suspects = Vec::from_iter(slow.map(|(id, _)| *id));
        match examine(bench, build, &suspects, true, -job.overtime())? {
            Ok(again) => {
                let sure = again
                    .into_iter()
                    .filter(|(_, it)| it.orders >= Speed::FEWEST_ORDERS);
                confirmation.workloads.extend(sure);
            }
            Err(why) => return Ok(Err(why)),
        }
    }
    Ok(Ok(confirmation))
}

/// Confirms a change that does nothing so many `times`, each with an equal part of the budget.
pub fn count_false_gains(lab: &mut impl Lab, job: &Job, times: u32) -> Result<Vec<Confirmation>> {
    let (mut bench, mut all) = (Bench::new(lab, job), Vec::new());
    for done in 0..times {
        bench
            .lab
            .announce(&format!("confirming no change, {} of {times}", done + 1));
        let time = bench.lab.left() / f64::from(times - done);
        let orders = (time / job.confirmation_pace(bench.lab)) as usize;
        let orders = orders.clamp(Speed::FEWEST_ORDERS, MOST_ORDERS);
        all.extend(confirm(&mut bench, BuildId::Control(2), orders)?);
    }
    Ok(all)
}
