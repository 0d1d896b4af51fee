//! The steps of the search.
//!
//! 1. **Open.** Build a short selection of the likeliest edits, and then all of them.
//! 2. **Protect.** Time the best set on all workloads, and take out any edit that slows one.
//! 3. **Grow.** Add each other group, and keep it if that is faster. After each gain, try removing
//!    large parts of the set.
//! 4. **Shrink.** Try the best set without each of its edits.
//! 5. **Details.** Grow with the edits of single functions, and shrink again.
//! 6. **Check** the workspace, and **confirm** on all workloads. If either rejects an edit, go back to
//!    step 3 without it.
//! 7. **Advise.** If time is left, time `dispatch!` and LTO on top of the patch.

use anyhow::Result;
use bcst_timing::Speed;

use super::comparer::Comparer;
use super::confirm::confirm;
use super::frontier::Entry;
use super::grow::{self, Queue};
use super::job::Job;
use super::lab::{Build, BuildId, Dropped, Lab};
use super::outcome::{Alternative, Confirmation, Doubt, Found, Trial, Verdict};
use super::ranking::Ranking;
use super::regressions::{losers, protect, reduce};
use super::shrink::Shrinker;
use super::state::{Outcome, Search};
use crate::candidates::{CandidateId, Candidates, Set, Use};
use crate::program::WorkloadId;

/// How often the search may reach the check and the confirmation, which can reject an edit.
const MAX_ATTEMPTS: usize = 6;
/// The verdict is "undecided", not "no gain", if a confidence interval spans both 1 and this.
const MAX_UNSEEN_GAIN: f64 = 1.06;
/// The least gains for which a dependency on bcst, and LTO, are advised.
const MIN_ADVICE: f64 = 1.05;
const MIN_LTO_GAIN: f64 = 1.02;
/// A set that was not chosen is saved as another patch if it is this many times faster than the chosen one.
const NOTABLY_FASTER: f64 = 1.015;

/// The progress through the steps.
struct Steps<'a, L> {
    search: Search<'a, L>,
    queue: Queue<'a>,
    shrinker: Shrinker,
    /// The workloads that some set has slowed. Each later best set is timed on them too.
    guarded: Vec<WorkloadId>,
    /// Whether some set has been timed on all workloads.
    has_timed_all: bool,
    is_shrunk: bool,
    /// Whether a step that could decide the verdict was left out for lack of time.
    is_cut_short: bool,
}

pub fn search(lab: &mut impl Lab, job: &Job, candidates: &Candidates) -> Result<Found> {
    let ranking = Ranking::new(candidates);
    let mut steps = Steps {
        search: Search::new(Comparer::new(lab, job), &ranking),
        queue: Queue::new(&ranking),
        shrinker: Shrinker::default(),
        guarded: Vec::new(),
        has_timed_all: job.workloads.len() < 2,
        is_shrunk: false,
        is_cut_short: false,
    };
    grow::open(&mut steps.search, &mut steps.queue)?;
    let confirmation = steps.find_and_confirm()?;
    let mut found = steps.summary(confirmation);
    if !matches!(found.verdict, Verdict::Undecided(Doubt::OutOfTime, _)) {
        advise(&mut steps.search, &mut found)?;
    }
    Ok(found)
}

impl<L: Lab> Steps<'_, L> {
    /// Searches, checks and confirms, until neither the check nor the confirmation rejects an edit.
    fn find_and_confirm(&mut self) -> Result<Option<Confirmation>> {
        for _ in 0..MAX_ATTEMPTS {
            self.explore()?;
            let search = &mut self.search;
            let Some(entry) = search.frontier.finalist().cloned() else {
                return Ok(None);
            };
            let (job, is_clear) = (search.comparer.job, search.has_clear_gain());
            search.comparer.lab.announce("checking the workspace");
            let limit = search.comparer.lab.left() + job.overtime();
            let mut refusal = match search.comparer.lab.check(&entry.set, limit)? {
                Err(refusal) => refusal,
                Ok(()) => {
                    search.comparer.lab.announce("confirming");
                    let orders = job.confirmation_orders(search.comparer.lab, is_clear);
                    match confirm(&mut search.comparer, entry.build.id, orders)? {
                        Ok(confirmation) => {
                            let lost = losers(&confirmation.workloads);
                            if lost.is_empty() || !confirmation.is_gain() {
                                return Ok(Some(confirmation));
                            }
                            self.is_cut_short |= !reduce(search, &entry, &lost, &mut self.guarded)?;
                            continue;
                        }
                        Err(why) => why.into(),
                    }
                }
            };
            if refusal.why == Dropped::OutOfTime {
                break;
            } else if refusal.blamed.is_empty() {
                // Blame the last kind in the set: `Kind` lists those that rewrite the most code last.
                refusal.blamed = search
                    .ranking
                    .by_kind(&entry.set)
                    .into_values()
                    .last()
                    .unwrap_or_default();
            }
            self.is_cut_short |=
                matches!(search.retry_without(&entry, &refusal)?, Outcome::OutOfTime);
            self.queue.add_alternatives(search.ranking, &refusal.blamed);
        }
        self.is_cut_short = true;
        Ok(None)
    }

    /// Steps 2 to 5, as far as the time allows.
    fn explore(&mut self) -> Result<()> {
        self.consolidate()?;
        for of_details in [false, true] {
            while !self.search.is_good_enough() {
                match grow::next(&mut self.search, &mut self.queue, of_details)? {
                    None | Some(Outcome::OutOfTime) => break,
                    Some(Outcome::Taken) => self.consolidate()?,
                    Some(_) => {}
                }
            }
            self.is_shrunk = self.shrinker.fully(&mut self.search)?;
            self.is_cut_short |=
                !protect(&mut self.search, &self.guarded.clone(), &mut self.guarded)?;
        }
        Ok(())
    }

    /// After a gain, shortens the set and looks for regressions, so that a usable patch exists if the
    /// time runs out.
    fn consolidate(&mut self) -> Result<()> {
        self.shrinker.roughly(&mut self.search)?;
        if self.search.frontier.best().is_none() {
            return Ok(());
        }
        let suspects = match std::mem::replace(&mut self.has_timed_all, true) {
            true => self.guarded.clone(),
            false => self.search.comparer.job.all(),
        };
        self.is_cut_short |= !protect(&mut self.search, &suspects, &mut self.guarded)?;
        Ok(())
    }

    fn summary(&mut self, confirmation: Option<Confirmation>) -> Found {
        let verdict = self.verdict(confirmation.as_ref());
        let Search {
            frontier,
            ranking,
            measured_worth,
            comparer,
            trials,
            ..
        } = &mut self.search;
        let chosen = frontier.finalist();
        let alternative = |entry: &Entry| Alternative {
            set: entry.set.clone(),
            build: entry.build,
            speed: entry.measured_speed,
        };
        let fastest = |is_one: &dyn Fn(&Entry) -> bool| {
            let least = chosen.map_or(1.0, |it| it.measured_speed) * NOTABLY_FASTER;
            let faster = frontier
                .entries
                .iter()
                .filter(|it| it.speed > least && is_one(it));
            faster
                .max_by(|a, b| a.speed.total_cmp(&b.speed))
                .map(alternative)
        };
        let is_larger =
            |it: &Entry| it.penalty() > chosen.map_or(1.0, Entry::penalty) * NOTABLY_FASTER;
        let is_longer =
            |it: &Entry| chosen.is_some_and(|chosen| it.build.lines > chosen.build.lines);
        let mut ranked = Vec::new();
        if let Some(Entry {
            set,
            measured_speed,
            ..
        }) = chosen
        {
            let expected =
                |id: &CandidateId| measured_speed.powf(ranking.worth([id]) / ranking.worth(set));
            ranked.extend(set.iter().map(|id| (*id, measured_worth.get(id).copied())));
            let worth =
                |(id, measured): &(CandidateId, Option<f64>)| measured.unwrap_or(expected(id));
            ranked.sort_by(|a, b| worth(b).total_cmp(&worth(a)));
        }
        Found {
            verdict,
            trials: std::mem::take(trials),
            untried: self
                .queue
                .main
                .iter()
                .flatten()
                .map(|group| group.name.clone())
                .collect(),
            refused: comparer.refused.clone(),
            chosen: chosen.map(alternative),
            ranked,
            confirmation,
            longer: fastest(&|it| is_longer(it) && !is_larger(it)),
            larger: fastest(&is_larger),
            advice: None,
            lto: None,
            is_unshrunk: !self.is_shrunk,
        }
    }

    fn verdict(&self, confirmation: Option<&Confirmation>) -> Verdict {
        let Search {
            comparer,
            trials,
            frontier,
            ..
        } = &self.search;
        let undecided = |doubt, builds| {
            let needed = 1.25 * comparer.job.time_for(comparer.lab, builds);
            Verdict::Undecided(doubt, needed.max(1.5 * comparer.job.budget))
        };
        // A trial that suggested a gain has been followed up, but a very wide interval may still hide one.
        let is_vague = |speed: &Speed| {
            speed.low < 1.0 && speed.high.is_finite() && speed.high > MAX_UNSEEN_GAIN
        };
        let is_noisy = match confirmation {
            Some(confirmation) => is_vague(&confirmation.speed),
            None => {
                frontier.best().is_none() && trials.iter().flat_map(|it| &it.outcome).any(is_vague)
            }
        };
        if confirmation.is_some_and(Confirmation::is_gain) {
            Verdict::Gain
        } else if self.is_cut_short || self.queue.has_cut || !self.queue.main.is_empty() {
            undecided(Doubt::OutOfTime, self.queue.main.len() + 6)
        } else if is_noisy {
            undecided(Doubt::Noise, 2 * trials.len())
        } else {
            Verdict::NoGain
        }
    }
}

/// Times the changes that tune only recommends, on top of the patch: calls of `dispatch!`, and LTO.
fn advise<L: Lab>(search: &mut Search<L>, found: &mut Found) -> Result<()> {
    let (comparer, kept) = (&mut search.comparer, found.kept().clone());
    let patched = found.chosen.as_ref().filter(|_| !kept.is_empty());
    let (incumbent, scale) = patched.map_or((BuildId::Baseline, 1.0), |it| (it.build.id, it.speed));
    let has_time =
        |comparer: &Comparer<L>| comparer.lab.left() > 1.5 * comparer.job.step_time(comparer.lab);
    let mut time = |comparer: &mut Comparer<L>,
                    name: &str,
                    added: &Set,
                    built: Result<Build, Dropped>,
                    least: f64|
     -> Result<Option<Speed>> {
        let speed = match &built {
            Ok(build) => comparer.compare(build.id, incumbent, least, 0.0)?,
            Err(why) => Err(why.clone()),
        };
        found.trials.push(Trial {
            name: name.into(),
            added: added.clone(),
            size: built.ok().map(|build| build.size),
            outcome: speed.clone().map(|speed| speed.times(scale)),
            is_taken: false,
        });
        Ok(speed
            .ok()
            .filter(|speed| speed.is_gain() && speed.ratio >= least))
    };
    let most = if comparer.job.pacing.has_slow_builds {
        1
    } else {
        4
    };
    for group in search.ranking.groups(Use::Advice).take(most) {
        if found.advice.is_none() && has_time(comparer) {
            comparer
                .lab
                .announce(&format!("for advice: {}", group.name));
            let built =
                comparer.build(&search.ranking.candidates.with(&kept, &group.members), 0.0)?;
            // A call that does not build is left out of the set, which is then the patch itself.
            let built = built.map(|(_, build)| build);
            let speed = time(comparer, &group.name, &group.members, built, MIN_ADVICE)?;
            found.advice = group.members.first().copied().zip(speed);
        }
    }
    // This comes last, since Cargo builds every dependency again for it.
    if comparer.job.may_use_lto && has_time(comparer) {
        let name = "fat LTO with one codegen unit";
        comparer.lab.announce(&format!("for advice: {name}"));
        let built = comparer
            .lab
            .build_with_lto(&kept, comparer.lab.left())?
            .map_err(|refusal| refusal.why);
        found.lto = time(comparer, name, &Set::new(), built, MIN_LTO_GAIN)?;
    }
    Ok(())
}
