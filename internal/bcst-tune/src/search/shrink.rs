//! Shortens the current set: removes edits that gain too little for their lines, and weakens
//! `#[inline(always)]` to `#[inline]`.
//!
//! It first tries removing all edits of one kind. If that part turns out to be needed, it is split into
//! its more and its less promising half, and so on down to single edits.

use anyhow::Result;

use super::frontier::MAX_LINES;
use super::grow::SAFE_LINES;
use super::lab::Lab;
use super::state::{Outcome, Search};
use crate::candidates::Set;

/// A patch of this many lines is short enough until the other groups have been tried.
const SHORT: usize = 15;
/// With more hints than this, their weaker forms are only tried all at once.
const MAX_WEAKENED_SINGLY: usize = 8;

#[derive(Default)]
pub struct Shrinker {
    /// The subsets of the current set whose removal has yet to be tried.
    parts: Vec<Set>,
    /// The edits that are in a part, or have been shown to be needed.
    known: Set,
    /// The hints whose weaker forms have been tried.
    weakened: Set,
}

impl Shrinker {
    /// Tries removing only the large parts, until the patch is short.
    pub fn roughly(&mut self, search: &mut Search<impl Lab>) -> Result<()> {
        self.follow(search);
        while search.current.build.lines > SHORT {
            // If there is time for only one more build, keep it for a set that is sure to be short.
            let is_last = search.current.build.lines > MAX_LINES && search.trials_left() < 2.0;
            let least = (search.ranking.lines(&search.current.set) / 5).max(3);
            if is_last || self.cut(search, least)? != Some(true) {
                break;
            }
        }
        if search.current.build.lines > MAX_LINES && search.current.set.len() > 1 {
            let Search {
                current, ranking, ..
            } = &*search;
            let overhead = current
                .build
                .lines
                .saturating_sub(ranking.lines(&current.set));
            let room = SAFE_LINES
                .min(MAX_LINES.saturating_sub(overhead))
                .max(SHORT);
            search.trial(None, &ranking.within_lines(&current.set, room))?;
        }
        Ok(())
    }

    /// Tries the best set without each of its edits. Returns whether it finished.
    pub fn fully(&mut self, search: &mut Search<impl Lab>) -> Result<bool> {
        search.return_to_best();
        while !search.is_good_enough() {
            match self.cut(search, 0)? {
                Some(true) => {}
                Some(false) => return Ok(false),
                None => return self.weaken(search),
            }
        }
        Ok(false)
    }

    /// Updates `parts` to match the current set. Newly added edits get new parts, so that their gain
    /// cannot hide an older edit's loss.
    fn follow(&mut self, search: &Search<impl Lab>) {
        let set = &search.current.set;
        self.parts.iter_mut().for_each(|part| *part = &*part & set);
        self.parts.retain(|part| !part.is_empty());
        self.parts
            .extend(search.ranking.by_kind(&(set - &self.known)).into_values());
        self.known.clone_from(set);
    }

    /// Tries removing one part of at least `least` lines, preferring many lines and little estimated
    /// value. Returns whether there was time for that, or `None` if there is no such part.
    fn cut(&mut self, search: &mut Search<impl Lab>, least: usize) -> Result<Option<bool>> {
        self.follow(search);
        let (ranking, set) = (search.ranking, search.current.set.clone());
        let share = |part: &Set| ranking.worth(part) / ranking.worth(&set);
        let priority = |part: &Set| ranking.lines(part) as f64 * (1.01 - share(part)).powi(2);
        let large = (0..self.parts.len()).filter(|at| ranking.lines(&self.parts[*at]) >= least);
        let Some(at) =
            large.max_by(|a, b| priority(&self.parts[*a]).total_cmp(&priority(&self.parts[*b])))
        else {
            return Ok(None);
        };
        let part = self.parts.remove(at);
        // A part that seems to bring most of the gain is split without a trial.
        let outcome = match part.len() > 1 && share(&part) > 0.7 {
            true => Outcome::Same,
            false => search.trial(None, &(&set - &part))?,
        };
        let ranked = ranking.best_first(&part);
        match (outcome, &ranked[..]) {
            (Outcome::OutOfTime, _) => {
                self.parts.push(part);
                return Ok(Some(false));
            }
            (Outcome::NotTaken(speed), [only]) => {
                search.measured_worth.insert(*only, 1.0 / speed.ratio);
            }
            (Outcome::Taken, _) | (_, [_]) => {}
            _ => {
                let (better, worse) = ranked.split_at(ranked.len() / 2);
                self.parts
                    .extend([better, worse].map(|half| half.iter().copied().collect()));
            }
        }
        Ok(Some(true))
    }

    /// Tries the weaker hints all at once, and then one by one. Returns whether there was time.
    fn weaken(&mut self, search: &mut Search<impl Lab>) -> Result<bool> {
        let candidates = search.ranking.candidates;
        let strong = &search.current.set - &self.weakened;
        let weaker = Set::from_iter(strong.iter().filter_map(|id| candidates[*id].weaker));
        let is_few = (2..=MAX_WEAKENED_SINGLY).contains(&weaker.len());
        let singles = weaker
            .iter()
            .filter(|_| is_few && !search.comparer.job.pacing.has_slow_builds);
        let singles = Vec::from_iter(singles.map(|id| Set::from([*id])));
        for part in [weaker].into_iter().chain(singles) {
            if let Outcome::OutOfTime =
                search.trial(None, &candidates.with(&search.current.set, &part))?
            {
                return Ok(false);
            }
        }
        for id in &strong {
            if let Some((weaker, worth)) = candidates[*id]
                .weaker
                .zip(search.measured_worth.get(id).copied())
            {
                search.measured_worth.insert(weaker, worth);
            }
        }
        self.weakened.extend(strong);
        self.known = search.current.set.clone();
        Ok(true)
    }
}
