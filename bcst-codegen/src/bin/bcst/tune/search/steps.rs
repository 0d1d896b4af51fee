//! The four steps of the search.
//!
//! 1. **Screen.** Build each candidate on its own, and time it briefly against the plain build.
//! 2. **Race.** Time the better ones further, in heats that leave ever fewer.
//! 3. **Combine.** Add the winners of other sites to the best one, where that is faster still.
//! 4. **Confirm.** Time that set afresh. Only this figure is a claim, and only it decides.
//!
//! Link orders disagree more than runs do, so each step takes new ones, with few rounds in each.

use std::collections::BTreeMap;

use bcst_timing::{Speed, Timings};

use super::lab::{BuildId, Candidate, Dropped, Lab};
use super::outcome::{Confirmation, Found, LEAST_GAIN, Trial};
use crate::Result;

/// The shares of the budget that are kept for the race and for the confirmation.
const RACE_SHARE: f64 = 0.2;
const CONFIRMATION_SHARE: f64 = 0.25;
/// By how much of the budget the confirmation may overrun it.
const OVERTIME_SHARE: f64 = 0.07;
/// For each heat, how many candidates run in all, and how many of one site.
const HEATS: [(usize, usize); 3] = [(8, 3), (5, 2), (4, 2)];
const MOST_ORDERS_A_HEAT: usize = 24;
/// A candidate that is below this speed after half of its screening gets no more.
const HOPELESS: f64 = 0.9;
/// One that is below this speed is not worth a place in a heat, however wide its interval.
const UNLIKELY: f64 = 0.97;
/// A gain of at least this much is confirmed in few link orders. Others get many.
const CLEAR_GAIN: f64 = 1.1;
const FEW_ORDERS: usize = 24;
const MANY_ORDERS: usize = 100;
/// A second site must be this sure to lose nothing on its own, and add this much to the first.
const NEARLY_NO_LOSS: f64 = 0.995;
const LEAST_ADDITION: f64 = 1.005;

pub fn search(lab: &mut impl Lab, candidates: Vec<Candidate>) -> Result<Found> {
    let budget = lab.left();
    let mut search = Search {
        lab,
        budget,
        timings: Timings::new(1),
        dropped: BTreeMap::new(),
        next_order: 0,
        build_time: 0.0,
        entries: Vec::new(),
    };
    let untried = Err(Dropped::OutOfTime);
    let mut built = vec![untried.clone(); candidates.len()];
    let winners = loop {
        let before = built.clone();
        for (candidate, build) in candidates.iter().zip(&mut built) {
            if *build == untried {
                *build = search.screen(candidate)?;
            }
        }
        let winners = search.race()?;
        if !winners.is_empty() || built == before {
            break winners;
        }
        // With nothing to confirm, the time that was kept for it goes to further candidates.
        search.budget = search.lab.left();
        search.entries.clear();
    };
    let best = search.combine(winners)?;
    let trials = candidates
        .into_iter()
        .zip(built)
        .map(|(candidate, build)| Trial {
            candidate,
            outcome: build.and_then(|build| search.outcome(build)),
        });
    let trials = trials.collect();
    let confirmation = best.as_ref().map(|best| search.confirm(best)).transpose()?;
    let chosen = best.map(|best| best.choice).unwrap_or_default();
    Ok(Found {
        trials,
        chosen,
        confirmation,
    })
}

/// A build, and the candidates that are in it.
#[derive(Clone)]
struct Entry {
    build: BuildId,
    choice: Vec<Candidate>,
}

struct Search<'a, L> {
    lab: &'a mut L,
    budget: f64,
    timings: Timings<BuildId>,
    dropped: BTreeMap<BuildId, Dropped>,
    next_order: u32,
    /// How long the last successful build took.
    build_time: f64,
    /// The builds with one candidate each.
    entries: Vec<Entry>,
}

impl<L: Lab> Search<'_, L> {
    fn screen(&mut self, candidate: &Candidate) -> Result<Result<BuildId, Dropped>> {
        let screening = self.time_for(Speed::FEWEST_ORDERS, 2);
        let race = match self.contenders(usize::MAX, 1).len() {
            0 => 0.0,
            1 => self.budget * RACE_SHARE,
            _ => self.budget * RACE_SHARE + self.build_time,
        };
        let race =
            race.min(self.time_for(HEATS.len() * MOST_ORDERS_A_HEAT, self.entries.len() + 1));
        if self.spare() < self.build_time + screening + race {
            return Ok(Err(Dropped::OutOfTime));
        }
        let choice = vec![candidate.clone()];
        self.lab.announce("trying", &choice);
        let entry = match self.build(choice, self.spare() - screening)? {
            Ok(entry) => entry,
            Err(dropped) => return Ok(Err(dropped)),
        };
        let (build, half) = (entry.build, Speed::FEWEST_ORDERS / 2);
        self.time(&[BuildId::Plain, build], half, self.spare())?;
        if self
            .outcome(build)
            .is_ok_and(|speed| speed.ratio > HOPELESS)
        {
            self.time(&[BuildId::Plain, build], half, self.spare())?;
            self.entries.push(entry);
        }
        Ok(Ok(build))
    }

    /// Gives the best candidate of each site that seems to gain, the best first.
    fn race(&mut self) -> Result<Vec<(Entry, Speed)>> {
        for (heat, (most, most_of_a_site)) in HEATS.into_iter().enumerate() {
            let contenders = self.contenders(most, most_of_a_site);
            let sites = self.contenders(most, 1).len();
            self.entries = contenders.iter().map(|(entry, _)| entry.clone()).collect();
            if contenders.len() == sites
                && contenders.iter().all(|(_, speed)| speed.low > CLEAR_GAIN)
            {
                break;
            }
            self.lab
                .announce(&format!("timing the best {} again", contenders.len()), &[]);
            // With several sites, the combining gets its builds and as much time as a heat.
            let (builds, shares) = (
                sites.min(3) - 1,
                HEATS.len() - heat + usize::from(sites > 1),
            );
            let time = (self.spare() - builds as f64 * self.build_time).max(self.spare() / 3.0);
            let builds = self
                .entries
                .iter()
                .map(|entry| entry.build)
                .chain([BuildId::Plain]);
            self.time(
                &Vec::from_iter(builds),
                MOST_ORDERS_A_HEAT,
                time / shares as f64,
            )?;
        }
        let mut winners = self.contenders(usize::MAX, 1);
        winners.retain(|(_, speed)| speed.ratio >= LEAST_GAIN);
        Ok(winners)
    }

    /// The entries that may yet be the best of their site and gain, the fastest first.
    fn contenders(&self, most: usize, most_of_a_site: usize) -> Vec<(Entry, Speed)> {
        let timed = self
            .entries
            .iter()
            .filter_map(|entry| Some((entry, self.outcome(entry.build).ok()?)));
        let mut timed = Vec::from_iter(
            timed.filter(|(_, speed)| speed.ratio > UNLIKELY && speed.high > LEAST_GAIN),
        );
        timed.sort_by(|a, b| b.1.ratio.total_cmp(&a.1.ratio));
        let mut kept = Vec::<(Entry, Speed)>::new();
        for (entry, speed) in timed {
            let rivals = || {
                kept.iter()
                    .filter(|(rival, _)| rival.choice[0].site == entry.choice[0].site)
            };
            if rivals().count() < most_of_a_site
                && rivals().all(|(_, rival)| rival.low < speed.high)
            {
                kept.push((entry.clone(), speed));
            }
        }
        kept.truncate(most);
        kept
    }

    fn combine(&mut self, winners: Vec<(Entry, Speed)>) -> Result<Option<Entry>> {
        let Some(((first, _), others)) = winners.split_first() else {
            return Ok(None);
        };
        let mut best = first.clone();
        let others = others
            .iter()
            .filter(|(_, speed)| speed.low > NEARLY_NO_LOSS);
        let mut waiting = Vec::from_iter(others.flat_map(|(entry, _)| entry.choice.clone()));
        while !waiting.is_empty() {
            let least_timing = self.time_for(Speed::FEWEST_ORDERS, 2);
            let steps =
                ((self.spare() / (self.build_time + least_timing)) as usize).min(waiting.len());
            if steps == 0 {
                break;
            }
            // The last build for which there is time takes all the sites that still wait.
            let added = waiting.drain(..if steps == 1 { waiting.len() } else { 1 });
            let choice = Vec::from_iter(best.choice.iter().cloned().chain(added));
            self.lab.announce("combining", &choice);
            let Ok(both) = self.build(choice, self.spare() - least_timing)? else {
                continue;
            };
            let time = (self.spare() - (steps - 1) as f64 * self.build_time) / steps as f64;
            self.time(&[best.build, both.build], MOST_ORDERS_A_HEAT, time)?;
            let addition = self.timings.speed(both.build, best.build);
            if !self.dropped.contains_key(&both.build)
                && addition.is_some_and(|speed| speed.ratio >= LEAST_ADDITION)
            {
                best = both;
            }
        }
        Ok(Some(best))
    }

    /// The number of link orders is settled beforehand or by the clock. To stop as soon as the
    /// figures look good would claim false gains.
    fn confirm(&mut self, best: &Entry) -> Result<Result<Confirmation, Dropped>> {
        self.lab.announce("confirming", &best.choice);
        let is_clear = self
            .contenders(1, 1)
            .iter()
            .any(|(_, speed)| speed.low > CLEAR_GAIN);
        self.timings = Timings::new(2);
        let builds = [BuildId::Plain, BuildId::Control, best.build];
        self.time(
            &builds,
            if is_clear { FEW_ORDERS } else { MANY_ORDERS },
            self.lab.left(),
        )?;
        // If the machine has slowed down, a little overtime is better than no verdict.
        let orders = self.outcome(best.build).map_or(0, |speed| speed.orders);
        let missing = Speed::FEWEST_ORDERS.saturating_sub(orders);
        if self.time_for(missing, builds.len()) < self.lab.left() + self.budget * OVERTIME_SHARE {
            self.time(&builds, missing, f64::INFINITY)?;
        }
        Ok(self.outcome(best.build).and_then(|speed| {
            let control = self.outcome(BuildId::Control)?;
            Ok(Confirmation { speed, control })
        }))
    }

    fn build(&mut self, choice: Vec<Candidate>, limit: f64) -> Result<Result<Entry, Dropped>> {
        let before = self.lab.left();
        let built = self.lab.build(&choice, limit)?;
        if !matches!(built, Err(Dropped::DoesNotBuild(_))) {
            self.build_time = before - self.lab.left();
        }
        Ok(built.map(|build| Entry { build, choice }))
    }

    /// Times the builds side by side in new link orders, for as many as fit in `time`.
    fn time(&mut self, builds: &[BuildId], most_orders: usize, time: f64) -> Result<()> {
        let (end, mut builds) = (self.lab.left() - time, builds.to_vec());
        for _ in 0..most_orders {
            builds.retain(|build| !self.dropped.contains_key(build));
            let has_changed = builds
                .iter()
                .any(|build| matches!(build, BuildId::Changed(_)));
            if !has_changed || self.lab.left() - self.time_for(1, builds.len()) < end {
                break;
            }
            self.next_order += 1;
            self.dropped
                .extend(self.lab.time(self.next_order, &builds, &mut self.timings)?);
        }
        Ok(())
    }

    fn outcome(&self, build: BuildId) -> Result<Speed, Dropped> {
        match self.dropped.get(&build) {
            Some(dropped) => Err(dropped.clone()),
            None => self
                .timings
                .speed(build, BuildId::Plain)
                .ok_or(Dropped::OutOfTime),
        }
    }

    fn time_for(&self, orders: usize, builds: usize) -> f64 {
        (orders * builds) as f64 * self.lab.pace()
    }

    /// The time that is left, but for what the confirmation needs.
    fn spare(&self) -> f64 {
        let [least, most] =
            [Speed::FEWEST_ORDERS + 1, MANY_ORDERS].map(|orders| self.time_for(orders, 3));
        self.lab.left() - (self.budget * CONFIRMATION_SHARE).clamp(least, most)
    }
}
