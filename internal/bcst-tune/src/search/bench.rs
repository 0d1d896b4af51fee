//! Builds sets and compares them, within the time that the steps allow.
//!
//! Link orders disagree more than runs do, so each comparison takes new ones.

use std::collections::BTreeMap;

use anyhow::Result;
use bcst_timing::{Speed, Timings};

use super::lab::{Build, BuildId, Dropped, Lab, Refusal};
use crate::candidates::{CandidateId, Set};

const MOST_ORDERS_A_COMPARISON: usize = 48;
/// After three link orders, a challenger that is this many times slower gets no more.
const HOPELESS: f64 = 1.12;
/// A comparison whose interval is wider than this gets twice its time.
const NOISY: f64 = 1.05;
/// How often a set is built again without the candidates that were blamed for its failure.
const MOST_RETRIES: usize = 3;
/// Up to these multiples of the baseline's, size and build time cost nothing. Beyond them, 10% more
/// size must bring 15% more speed, and 100% more build time 5%.
const FREE_SIZE: f64 = 1.08;
const FREE_BUILD_TIME: f64 = 1.25;
const PRICE_OF_SIZE: f64 = 1.5;
const PRICE_OF_BUILD_TIME: f64 = 0.05;

/// A set that has been built.
#[derive(Clone)]
pub struct Entry {
    pub set: Set,
    pub build: Build,
}

pub struct Bench<'a, L> {
    pub lab: &'a mut L,
    pub timings: Timings<BuildId>,
    pub refused: BTreeMap<CandidateId, Dropped>,
    /// How long the last successful build took.
    pub build_time: f64,
    dropped: BTreeMap<BuildId, Dropped>,
    built: BTreeMap<Set, Build>,
    next_order: u32,
}

impl Entry {
    /// The name of its trial, with its size where that counts against it.
    pub fn title(&self, name: &str) -> String {
        match self.build.size {
            ..=FREE_SIZE => name.into(),
            size => format!("{name} (a binary {:.0}% larger)", (size - 1.0) * 100.0),
        }
    }

    /// By how much its speed is discounted for its size and its build time.
    pub fn penalty(&self) -> f64 {
        let Build {
            size, build_time, ..
        } = self.build;
        1.0 + PRICE_OF_SIZE * (size - FREE_SIZE).max(0.0)
            + PRICE_OF_BUILD_TIME * (build_time - FREE_BUILD_TIME).clamp(0.0, 4.0)
    }
}

impl<'a, L: Lab> Bench<'a, L> {
    pub fn new(lab: &'a mut L) -> Self {
        Self {
            lab,
            timings: Timings::new(1),
            refused: BTreeMap::new(),
            build_time: 0.0,
            dropped: BTreeMap::new(),
            built: [(Set::new(), Build::BASELINE)].into(),
            next_order: 0,
        }
    }

    /// Builds `set` without the candidates that have been refused, or are refused now.
    pub fn build(&mut self, mut set: Set, limit: f64) -> Result<Result<Entry, Dropped>> {
        let end = self.lab.left() - limit;
        for retries in (0..=MOST_RETRIES).rev() {
            set.retain(|id| !self.refused.contains_key(id));
            if let Some(&build) = self.built.get(&set) {
                return Ok(Ok(Entry { set, build }));
            }
            let before = self.lab.left();
            match self.lab.build(&set, before - end)? {
                Ok(build) => {
                    self.build_time = before - self.lab.left();
                    self.built.insert(set.clone(), build);
                    return Ok(Ok(Entry { set, build }));
                }
                Err(refusal) if !self.refuse(&refusal) || retries == 0 => {
                    return Ok(Err(refusal.why));
                }
                Err(_) => {}
            }
        }
        Ok(Err(Dropped::OutOfTime))
    }

    /// Bars the blamed candidates from all later sets. Gives whether there were any.
    pub fn refuse(&mut self, refusal: &Refusal) -> bool {
        self.refused
            .extend(refusal.blamed.iter().map(|id| (*id, refusal.why.clone())));
        !refusal.blamed.is_empty()
    }

    /// The speed of `challenger` against `incumbent`. They are timed until it is clear on which side
    /// of `bar` that lies, or until `time` is up.
    pub fn compare(
        &mut self,
        challenger: BuildId,
        incumbent: BuildId,
        bar: f64,
        time: f64,
    ) -> Result<Result<Speed, Dropped>> {
        let end = self.lab.left() - time;
        loop {
            let speed = self.speed(challenger, incumbent);
            let is_settled = match &speed {
                Ok(Speed { orders: ..3, .. }) | Err(Dropped::OutOfTime) => false,
                Ok(speed) if speed.orders < Speed::FEWEST_ORDERS => speed.ratio * HOPELESS < bar,
                Ok(speed) => {
                    let is_clear = speed.low > bar || speed.high < bar;
                    let end = if speed.high / speed.low > NOISY {
                        end - time
                    } else {
                        end
                    };
                    is_clear || speed.orders >= MOST_ORDERS_A_COMPARISON || self.lab.left() < end
                }
                Err(_) => true,
            };
            if is_settled || self.time(&[incumbent, challenger], 1, self.lab.left())? == 0 {
                return Ok(speed);
            }
        }
    }

    /// Times the builds side by side in new link orders, for as many as fit in `time`. Gives how many did.
    pub fn time(&mut self, builds: &[BuildId], most_orders: usize, time: f64) -> Result<usize> {
        let (end, mut builds) = (self.lab.left() - time, builds.to_vec());
        for done in 0..most_orders {
            builds.retain(|build| !self.dropped.contains_key(build));
            if builds.len() < 2 || self.lab.left() - self.time_for(1, builds.len()) < end {
                return Ok(done);
            }
            self.next_order += 1;
            self.dropped
                .extend(self.lab.time(self.next_order, &builds, &mut self.timings)?);
        }
        Ok(most_orders)
    }

    pub fn speed(&self, build: BuildId, other: BuildId) -> Result<Speed, Dropped> {
        match self.dropped.get(&build) {
            Some(dropped) => Err(dropped.clone()),
            None if build == other => Err(Dropped::SameCode),
            None => self.timings.speed(build, other).ok_or(Dropped::OutOfTime),
        }
    }

    pub fn time_for(&self, orders: usize, builds: usize) -> f64 {
        (orders * builds) as f64 * self.lab.pace()
    }
}
