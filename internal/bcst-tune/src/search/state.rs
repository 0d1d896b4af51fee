//! The state of the search, and its basic step, the trial: build a set and time it against the current one.

use std::collections::BTreeMap;

use anyhow::Result;
use bcst_timing::Speed;

use super::comparer::Comparer;
use super::frontier::{Entry, Frontier, MAX_LINES};
use super::lab::{Build, BuildId, Dropped, Lab, Refusal};
use super::outcome::{MIN_GAIN, Trial};
use super::ranking::Ranking;
use crate::candidates::{CandidateId, Set};

/// A gain above this is large enough to confirm with few link orders.
const CLEAR_GAIN: f64 = 0.1;
/// To accept a set that is no shorter, the low end of its confidence interval must reach this.
const NEARLY_NO_LOSS: f64 = 0.995;
/// To accept a shorter set, the low end of its confidence interval must reach this fraction of the
/// speed that it needs.
const MIN_SPEED_RATIO: f64 = 0.96;
/// With slow builds and no `--budget`, the search stops once a short patch has `GOOD_GAIN` and
/// `PATIENCE` builds in a row have neither added a tenth to its gain nor removed a quarter of its
/// lines.
const GOOD_GAIN: f64 = 0.2;
const PATIENCE: usize = 5;

pub struct Search<'a, L> {
    pub comparer: Comparer<'a, L>,
    pub ranking: &'a Ranking<'a>,
    pub frontier: Frontier,
    /// The set that the next trial changes, and is compared with.
    pub current: Entry,
    pub trials: Vec<Trial>,
    /// The speedup due to one edit, for each edit that a trial removed on its own.
    pub measured_worth: BTreeMap<CandidateId, f64>,
    /// The builds since the last one that made the patch much better.
    fruitless: usize,
    /// The sets that have been tried, each with the build that it was compared with.
    tried: Vec<(Set, BuildId)>,
}

/// How a trial ended.
#[derive(Clone, Copy)]
pub enum Outcome {
    /// Its set is now the current one.
    Taken,
    /// The set was not taken. This is its speed against the current set.
    NotTaken(Speed),
    /// The set compiles to the same code as the current one, or has been tried already.
    Same,
    /// It does not build, or does not run as it should.
    Failed,
    OutOfTime,
}

impl<'a, L: Lab> Search<'a, L> {
    pub fn new(comparer: Comparer<'a, L>, ranking: &'a Ranking<'a>) -> Self {
        Self {
            comparer,
            ranking,
            frontier: Frontier::default(),
            current: Entry::BASELINE,
            trials: Vec::new(),
            measured_worth: BTreeMap::new(),
            fruitless: 0,
            tried: Vec::new(),
        }
    }

    /// Builds `set`, and makes it the current one if it is faster, or shorter and nearly as fast.
    /// `title` names the group that it comes from.
    pub fn trial(&mut self, title: Option<&str>, set: &Set) -> Result<Outcome> {
        let (set, incumbent) = (self.comparer.allowed(set), self.current.clone());
        let attempt = (set.clone(), incumbent.build.id);
        if set.is_empty() || set == incumbent.set || self.tried.contains(&attempt) {
            return Ok(Outcome::Same);
        } else if !self.has_time_for(&set) {
            return Ok(Outcome::OutOfTime);
        }
        let change = self.ranking.describe_change(&incumbent.set, &set);
        let mut trial = Trial {
            name: match title {
                // The name of a single edit says no more than the change does.
                Some(title) if !change.contains(title) => format!("{title}: {change}"),
                _ => change,
            },
            added: &set - &incumbent.set,
            size: None,
            outcome: Err(Dropped::SameCode),
            is_taken: false,
        };
        self.comparer
            .lab
            .announce(&format!("build {}: {}", self.trials.len() + 1, trial.name));
        let before = self
            .frontier
            .best()
            .map(|best| (best.gain(), best.build.lines));
        let timed = match self.comparer.build(&set, self.reserve())? {
            Ok((set, build)) => {
                trial.size = Some(build.size);
                self.judge(self.entry(set, build), &mut trial.is_taken)?
            }
            Err(why) => Err(why),
        };
        let outcome = match &timed {
            _ if trial.is_taken => Outcome::Taken,
            Ok(speed) => Outcome::NotTaken(*speed),
            Err(Dropped::OutOfTime) => return Ok(Outcome::OutOfTime),
            Err(Dropped::SameCode) => Outcome::Same,
            Err(_) => Outcome::Failed,
        };
        trial.outcome = timed.map(|speed| speed.times(incumbent.speed));
        self.trials.push(trial);
        self.tried.push(attempt);
        let is_progress = match (before, self.frontier.best()) {
            (Some((gain, lines)), Some(best)) => {
                best.gain() > gain * 1.1 || best.build.lines * 4 <= lines * 3
            }
            _ => true,
        };
        self.fruitless = if is_progress { 0 } else { self.fruitless + 1 };
        Ok(outcome)
    }

    /// Times `new` against the current set, and adds it to the frontier.
    fn judge(&mut self, mut new: Entry, is_taken: &mut bool) -> Result<Result<Speed, Dropped>> {
        let incumbent = self.current.clone();
        let penalty = new.penalty() / incumbent.penalty();
        let saved = incumbent.length.saturating_sub(new.length);
        let (bar, sure_of) = if saved > 0 {
            let bar =
                (1.0 + self.frontier.least_gain(&incumbent, saved)) / (1.0 + incumbent.gain());
            (bar * penalty, bar * penalty * MIN_SPEED_RATIO)
        } else {
            (MIN_GAIN * penalty, NEARLY_NO_LOSS * penalty)
        };
        let timed = self
            .comparer
            .compare(new.build.id, incumbent.build.id, bar, self.reserve())?;
        match &timed {
            Ok(speed) => {
                *is_taken = speed.ratio >= bar && speed.low >= sure_of;
                new.measured_speed = incumbent.speed * speed.ratio;
                // Cap the recorded speed, so that noise can neither raise the greatest gain nor make a
                // rejected set the best.
                new.speed = new.measured_speed.min(match *is_taken {
                    true if saved == 0 || speed.is_gain() => f64::INFINITY,
                    true => (1.0 + self.frontier.peak()) * new.penalty(),
                    false => incumbent.speed * (bar * 0.999).min(penalty),
                });
            }
            Err(Dropped::SameCode) if saved > 0 => {
                (*is_taken, new.speed, new.measured_speed) =
                    (true, incumbent.speed, incumbent.measured_speed);
            }
            Err(_) => return Ok(timed),
        }
        if new.build.id == BuildId::Baseline {
            *is_taken = false;
            return Ok(timed);
        }
        if *is_taken {
            self.current = new.clone();
        }
        self.frontier.entries.push(new);
        Ok(timed)
    }

    fn entry(&self, set: Set, build: Build) -> Entry {
        let strong = set
            .iter()
            .filter(|id| self.ranking.candidates[**id].weaker.is_some());
        Entry {
            length: build.lines + strong.count(),
            set,
            build,
            ..Entry::BASELINE
        }
    }

    /// Bans the candidates that `refusal` blames, and tries `entry` again without them. If it blames
    /// none, only `entry` is discarded.
    pub fn retry_without(&mut self, entry: &Entry, refusal: &Refusal) -> Result<Outcome> {
        self.comparer.refuse(refusal);
        let is_sound = |it: &Entry| it.set.is_disjoint(&refusal.blamed);
        match refusal.blamed.is_empty() {
            true => self
                .frontier
                .entries
                .retain(|it| it.build.id != entry.build.id),
            false => self.frontier.entries.retain(is_sound),
        }
        self.trials.push(Trial {
            name: "check the best set".into(),
            added: Set::new(),
            size: None,
            outcome: Err(refusal.why.clone()),
            is_taken: false,
        });
        self.return_to_best();
        match refusal.blamed.is_empty() {
            true => Ok(Outcome::Same),
            false => self.trial(None, &entry.set),
        }
    }

    pub fn return_to_best(&mut self) {
        self.current = self.frontier.best().cloned().unwrap_or(Entry::BASELINE);
    }

    pub fn has_clear_gain(&self) -> bool {
        self.frontier
            .best()
            .is_some_and(|best| best.gain() > CLEAR_GAIN)
    }

    /// Whether more builds are unlikely to be worth the user's wait.
    pub fn is_good_enough(&self) -> bool {
        let job = self.comparer.job;
        let is_good = |best: &Entry| best.gain() >= GOOD_GAIN && best.build.lines <= MAX_LINES;
        job.is_open_ended
            && job.pacing.has_slow_builds
            && self.fruitless >= PATIENCE
            && self.frontier.best().is_some_and(is_good)
    }

    /// How many more trials there is time for.
    pub fn trials_left(&self) -> f64 {
        (self.comparer.lab.left() - self.reserve()) / self.comparer.job.step_time(self.comparer.lab)
    }

    pub fn has_time_for(&self, set: &Set) -> bool {
        // Always allow the first trial: its build may be much faster than the baseline's, and a short
        // run has time for no other.
        let is_first = self.trials.is_empty() && self.comparer.lab.left() > 0.0;
        is_first || self.trials_left() >= 1.0 || self.comparer.lab.is_built(set)
    }

    /// The seconds to keep for the check and the confirmation, if there is anything to confirm.
    pub fn reserve(&self) -> f64 {
        match self.frontier.finalist() {
            Some(_) => self
                .comparer
                .job
                .reserve(self.comparer.lab, self.has_clear_gain()),
            None => 0.0,
        }
    }
}
