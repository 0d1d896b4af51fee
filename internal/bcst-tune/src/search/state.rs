//! The best set so far, and what every step of the search does with a new one.

use anyhow::Result;
use bcst_timing::Speed;

use super::bench::{Bench, Entry};
use super::confirm::{FEW_ORDERS, MANY_ORDERS};
use super::lab::{BuildId, Dropped, Lab};
use super::outcome::Trial;
use crate::candidates::{CandidateId, Candidates, Set};

/// The shares of the budget for the confirmation, and by which it may overrun.
const CONFIRMATION_SHARE: f64 = 0.12;
pub const OVERTIME_SHARE: f64 = 0.07;
/// The share of the budget that one comparison may take beyond its first link orders.
const COMPARISON_SHARE: f64 = 0.02;
/// A gain that few link orders can show.
pub const CLEAR_GAIN: f64 = 1.1;

pub struct Search<'a, L> {
    pub bench: Bench<'a, L>,
    pub candidates: &'a Candidates,
    pub budget: f64,
    pub advice_time: f64,
    /// The smallest set that is as fast as the peak.
    pub best: Entry,
    /// The fastest set so far, and its speed. Smaller sets are held against it and not against
    /// each other, so that losses too small to measure cannot add up.
    pub peak: (Entry, f64),
    /// The last best set that passed the checks of the whole workspace.
    pub vetted: Entry,
    pub trials: Vec<Trial>,
}

impl<L: Lab> Search<'_, L> {
    /// Builds `set`, and times it against `incumbent` until it is clear whether it reaches `bar`.
    pub fn challenge(
        &mut self,
        name: &str,
        set: Set,
        incumbent: &Entry,
        bar: f64,
    ) -> Result<Result<(Entry, Speed), Dropped>> {
        self.bench.lab.announce(&format!("trying {name}"));
        let entry = match self.bench.build(set, self.spare())? {
            Ok(entry) if entry.build.id == self.best.build.id => return Ok(Err(Dropped::SameCode)),
            Ok(entry) => entry,
            Err(why) => return Ok(Err(why)),
        };
        let (bar, time) = (
            bar * entry.penalty() / incumbent.penalty(),
            (self.spare() / 2.0).min(self.budget * COMPARISON_SHARE),
        );
        let speed = self
            .bench
            .compare(entry.build.id, incumbent.build.id, bar, time)?;
        Ok(speed.map(|speed| (entry, speed)))
    }

    /// Checks the workspace with the best set, and takes out the candidates that rustc or clippy object to.
    pub fn vet(&mut self) -> Result<()> {
        while self.best.set != self.vetted.set {
            self.bench.lab.announce("checking the workspace");
            let limit = self.bench.lab.left() + self.budget * OVERTIME_SHARE;
            let Err(refusal) = self.bench.lab.vet(&self.best.set, limit)? else {
                self.vetted = self.best.clone();
                break;
            };
            let rest = match self.bench.refuse(&refusal) {
                true => self.bench.build(self.best.set.clone(), limit)?.ok(),
                false => None,
            };
            self.note(
                "checking the workspace",
                &Set::new(),
                Err(refusal.why),
                false,
            );
            self.best = rest.unwrap_or(self.vetted.clone());
            let speed = self
                .bench
                .compare(self.best.build.id, BuildId::Baseline, 1.0, 0.0)?;
            self.peak = (self.best.clone(), speed.map_or(1.0, |speed| speed.ratio));
        }
        Ok(())
    }

    /// Notes a trial, whose speed is against the peak.
    pub fn note(&mut self, name: &str, added: &Set, speed: Result<Speed, Dropped>, is_taken: bool) {
        let base = self.peak.1;
        let outcome = speed.map(|it| Speed {
            ratio: it.ratio * base,
            low: it.low * base,
            high: it.high * base,
            ..it
        });
        self.trials.push(Trial {
            name: name.into(),
            added: added.clone(),
            outcome,
            is_taken,
        });
    }

    pub fn lines<'m>(&self, members: impl IntoIterator<Item = &'m CandidateId>) -> usize {
        members
            .into_iter()
            .map(|id| self.candidates[*id].lines)
            .sum()
    }

    /// Whether one more set can be built and timed before only `end` is spare.
    pub fn has_time_until(&self, end: f64) -> bool {
        self.spare() - self.bench.build_time - self.bench.time_for(Speed::FEWEST_ORDERS, 2) > end
    }

    /// The time that is left, but for what the last check, the advice and the confirmation need.
    pub fn spare(&self) -> f64 {
        let most = if self.peak.1 > CLEAR_GAIN {
            FEW_ORDERS
        } else {
            MANY_ORDERS
        };
        let [least, most] =
            [Speed::FEWEST_ORDERS + 1, most].map(|orders| self.bench.time_for(orders, 3));
        let confirmation = (self.budget * CONFIRMATION_SHARE).clamp(least, most);
        self.bench.lab.left() - confirmation - self.advice_time - self.bench.lab.vetting_time()
    }
}
