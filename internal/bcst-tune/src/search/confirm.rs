//! The confirmation: times the chosen set again, on all workloads and in new link orders. Only this
//! measurement decides whether there is a gain, and only it is reported as one.

use anyhow::Result;
use bcst_timing::Speed;

use super::comparer::{Comparer, Ratios};
use super::job::Job;
use super::lab::{BuildId, Dropped, Lab, Sample};
use super::outcome::Confirmation;
use super::regressions::{MIN_SPEED, examine};
use crate::program::Mix;

const MAX_ORDERS: usize = 100;

/// Times `build` against the baseline in `orders` link orders, or until the budget is spent.
///
/// The number of orders is fixed in advance, and the result is the mean of all workloads. Stopping as
/// soon as the numbers look good, or picking the best workloads, would report false gains.
pub fn confirm(
    comparer: &mut Comparer<impl Lab>,
    build: BuildId,
    orders: usize,
) -> Result<Result<Confirmation, Dropped>> {
    let (job, all) = (comparer.job, comparer.job.all());
    let (mut ratios, mut control) = (Ratios::default(), Ratios::default());
    for done in 0..orders {
        let overtime = if done < Speed::MIN_ORDERS {
            job.overtime()
        } else {
            0.0
        };
        let missing = Speed::MIN_ORDERS.saturating_sub(done).max(1);
        // The first link order may be unusually slow, so its time must not be used to predict that the
        // rest will not fit.
        let needed = if done == 0 { missing } else { 1 };
        if comparer.lab.left() + overtime < needed as f64 * job.confirmation_pace(comparer.lab) {
            break;
        }
        let round = comparer.lab.time(
            &[BuildId::Baseline, BuildId::Control(1), build],
            &all,
            Sample::Fresh,
        )?;
        if let Err(why) = control.add(&round, 1).and_then(|()| ratios.add(&round, 2)) {
            return Ok(Err(why));
        }
    }
    let mix = Mix::even(&all);
    let (Ok(speed), Ok(control), Speed::MIN_ORDERS..) =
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
            .filter(|(_, speed)| speed.ratio < MIN_SPEED);
        let suspects = Vec::from_iter(slow.map(|(id, _)| *id));
        match examine(comparer, build, &suspects, true, -job.overtime())? {
            Ok(again) => {
                let sure = again
                    .into_iter()
                    .filter(|(_, it)| it.orders >= Speed::MIN_ORDERS);
                confirmation.workloads.extend(sure);
            }
            Err(why) => return Ok(Err(why)),
        }
    }
    Ok(Ok(confirmation))
}

/// For `--false-gains`: confirms the baseline against itself `times` times, each with an equal share of
/// the budget.
pub fn count_false_gains(lab: &mut impl Lab, job: &Job, times: u32) -> Result<Vec<Confirmation>> {
    let (mut comparer, mut all) = (Comparer::new(lab, job), Vec::new());
    for done in 0..times {
        comparer
            .lab
            .announce(&format!("confirming no change, {} of {times}", done + 1));
        let time = comparer.lab.left() / f64::from(times - done);
        let orders = (time / job.confirmation_pace(comparer.lab)) as usize;
        let orders = orders.clamp(Speed::MIN_ORDERS, MAX_ORDERS);
        all.extend(confirm(&mut comparer, BuildId::Control(2), orders)?);
    }
    Ok(all)
}
