//! Finds the workloads that a set makes over 3% slower, and the edits that are the cause.

use std::collections::BTreeMap;

use anyhow::Result;
use bcst_timing::Speed;

use super::comparer::Comparer;
use super::frontier::Entry;
use super::lab::{BuildId, Dropped, Lab, Refusal, Sample};
use super::outcome::Speeds;
use super::state::{Outcome, Search};
use crate::candidates::Set;
use crate::program::WorkloadId;

/// A workload has regressed if its speedup is below this.
pub const MIN_SPEED: f64 = 0.97;
const MAX_ORDERS: usize = 24;

/// The workloads that have regressed, with a slowdown that is statistically significant.
pub fn losers(speeds: &Speeds) -> Vec<WorkloadId> {
    let lost = speeds
        .iter()
        .filter(|(_, speed)| speed.ratio < MIN_SPEED && speed.is_loss());
    lost.map(|(id, _)| *id).collect()
}

/// Times `build` against the baseline on each of the `suspects`, until it is clear whether that
/// workload has regressed or only `reserve` seconds are left. With `is_fresh`, it uses new link orders,
/// and enough of them for a confidence interval.
pub fn examine(
    comparer: &mut Comparer<impl Lab>,
    build: BuildId,
    suspects: &[WorkloadId],
    is_fresh: bool,
    reserve: f64,
) -> Result<Result<Speeds, Dropped>> {
    let (mut open, mut speeds) = (suspects.to_vec(), Speeds::new());
    let mut ratios = BTreeMap::<_, Vec<f64>>::new();
    for order in 0..MAX_ORDERS {
        if open.is_empty()
            || build == BuildId::Baseline
            || comparer.lab.left() - 2.0 * comparer.lab.pace(&open) < reserve
        {
            break;
        }
        let sample = if is_fresh {
            Sample::Fresh
        } else {
            Sample::Nth(order)
        };
        let round = comparer
            .lab
            .time(&[BuildId::Baseline, build], &open, sample)?;
        let costs = match round.into_iter().collect::<Result<Vec<_>, _>>() {
            Ok(costs) => costs,
            Err(why) => return Ok(Err(why)),
        };
        for (at, id) in open.iter().enumerate() {
            let ratios = ratios.entry(*id).or_default();
            ratios.push(costs[0][at] / costs[1][at]);
            speeds.extend(Speed::from_ratios(ratios).map(|speed| (*id, speed)));
        }
        open.retain(|id| {
            let Speed {
                ratio,
                low,
                high,
                orders,
            } = speeds[id];
            match orders {
                Speed::MIN_ORDERS.. => ratio < 1.0 && low < MIN_SPEED && high >= MIN_SPEED,
                _ if is_fresh => true,
                1 => ratio < 1.2,
                _ => ratio < 1.02,
            }
        });
    }
    Ok(Ok(speeds))
}

/// Removes edits from the best set until it slows none of the `suspects`. Adds the workloads that
/// regressed to `guarded`. Returns whether there was time to try the reduced set.
pub fn protect(
    search: &mut Search<impl Lab>,
    suspects: &[WorkloadId],
    guarded: &mut Vec<WorkloadId>,
) -> Result<bool> {
    let (mut suspects, mut is_whole) = (suspects.to_vec(), true);
    while !suspects.is_empty()
        && let Some(best) = search.frontier.finalist().cloned()
    {
        search.comparer.lab.announce(&format!(
            "looking for a loss in {} workloads",
            suspects.len()
        ));
        // This may spend a quarter of the reserve, which has slack for it.
        let reserve = search.reserve() * 0.75;
        match examine(
            &mut search.comparer,
            best.build.id,
            &suspects,
            false,
            reserve,
        )? {
            Ok(speeds) if losers(&speeds).is_empty() => break,
            Ok(speeds) => is_whole &= reduce(search, &best, &losers(&speeds), guarded)?,
            Err(why) => drop(search.retry_without(&best, &why.into())?),
        }
        suspects.clone_from(guarded);
    }
    Ok(is_whole)
}

/// Finds by bisection the edit of `entry` that slows the workloads in `lost`, and continues without it.
/// Returns whether there was time for that.
pub fn reduce(
    search: &mut Search<impl Lab>,
    entry: &Entry,
    lost: &[WorkloadId],
    guarded: &mut Vec<WorkloadId>,
) -> Result<bool> {
    guarded.extend(lost);
    guarded.sort();
    guarded.dedup();
    let name = search.comparer.job.workloads[lost[0].0].clone();
    let ranked = search.ranking.best_first(&entry.set);
    // Invariant: `ranked[..harmless]` causes no regression, and `ranked[..harmful]` does.
    let (mut harmless, mut harmful) = (0, ranked.len());
    while harmful - harmless > 1 {
        let middle = (harmless + harmful) / 2;
        let set = Set::from_iter(ranked[..middle].iter().copied());
        if search.trials_left() < 2.0 && !search.comparer.lab.is_built(&set) {
            break;
        }
        search
            .comparer
            .lab
            .announce(&format!("looking for the edit that slows `{name}`"));
        let reserve = search.reserve();
        let Ok((_, build)) = search.comparer.build(&set, reserve)? else {
            break;
        };
        match examine(&mut search.comparer, build.id, lost, false, reserve)? {
            Ok(speeds) if losers(&speeds).is_empty() => harmless = middle,
            _ => harmful = middle,
        }
    }
    // If the bisection narrowed nothing down, blame no edit, and discard only this set.
    let is_narrowed = harmful - harmless < ranked.len() || ranked.len() == 1;
    let blamed = ranked[harmless..harmful]
        .iter()
        .copied()
        .filter(|_| is_narrowed)
        .collect();
    let outcome = search.retry_without(
        entry,
        &Refusal {
            why: Dropped::Slows(name),
            blamed,
        },
    )?;
    Ok(harmful - harmless == 1 && !matches!(outcome, Outcome::OutOfTime))
}
