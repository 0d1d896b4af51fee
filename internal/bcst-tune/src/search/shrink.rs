//! Takes edits out of the best set, and weakens others, where no loss can be measured.

use std::collections::BTreeMap;

use anyhow::Result;

use super::lab::{Dropped, Lab};
use super::state::Search;
use crate::candidates::{CandidateId, Set};

/// A smaller set replaces the best if it seems to have the first share of the speed of the fastest
/// so far, and is sure to have the second.
const NO_LOSS: f64 = 0.992;
const MOST_LOSS: f64 = 0.96;

impl<L: Lab> Search<'_, L> {
    /// Gives whether there was time to try each edit.
    pub fn shrink(&mut self) -> Result<bool> {
        let mut by_kind = BTreeMap::<_, Vec<CandidateId>>::new();
        for id in &self.best.set {
            by_kind
                .entry(self.candidates[*id].kind)
                .or_default()
                .push(*id);
        }
        let mut parts = Vec::from_iter(by_kind.into_values());
        parts
            .iter_mut()
            .for_each(|part| part.sort_by_key(|id| self.candidates[*id].weight));
        // The longest part is tried next. One that is needed is split into its colder and hotter half.
        while let Some(longest) = (0..parts.len())
            .rev()
            .max_by_key(|at| self.lines(&parts[*at]))
        {
            let part = parts.remove(longest);
            let rest = &self.best.set - &Set::from_iter(part.iter().copied());
            if !self.has_time_until(0.0) {
                return Ok(false);
            }
            let name = match &part[..] {
                [only] => format!("doing without {}", self.candidates[*only].what),
                _ => format!(
                    "doing without {} {} edits",
                    part.len(),
                    self.candidates[part[0]].kind
                ),
            };
            // A part that is all there is has been timed against the baseline already.
            if (rest.is_empty() || !self.replace(&name, rest)?) && part.len() > 1 {
                let (colder, hotter) = part.split_at(part.len().div_ceil(2));
                parts.extend([colder.to_vec(), hotter.to_vec()]);
            }
        }
        self.weaken()
    }

    /// Tries the weaker candidates all at once, and then one by one.
    fn weaken(&mut self) -> Result<bool> {
        let weaker = Set::from_iter(
            self.best
                .set
                .iter()
                .filter_map(|id| self.candidates[*id].weaker),
        );
        let singles = weaker
            .iter()
            .filter(|_| weaker.len() > 1)
            .map(|id| Set::from([*id]));
        for part in [weaker.clone()].into_iter().chain(singles) {
            if part.is_subset(&self.best.set) {
                continue;
            } else if !self.has_time_until(0.0) {
                return Ok(false);
            }
            let name = match part.first().filter(|_| part.len() == 1) {
                Some(only) => format!("only {}", self.candidates[*only].what),
                None => "only the weaker hints".into(),
            };
            self.replace(&name, self.candidates.with(&self.best.set, &part))?;
        }
        Ok(true)
    }

    /// Makes `set` the best if it is as fast as the peak. Gives whether it is.
    fn replace(&mut self, name: &str, set: Set) -> Result<bool> {
        let peak = self.peak.0.clone();
        let outcome = self.challenge(name, set.clone(), &peak, NO_LOSS)?;
        let is_as_fast = match &outcome {
            Ok((entry, speed)) => {
                let penalty = entry.penalty() / peak.penalty();
                speed.ratio / penalty >= NO_LOSS && speed.low / penalty >= MOST_LOSS
            }
            Err(why) => *why == Dropped::SameCode,
        };
        self.note(
            name,
            &Set::new(),
            outcome.clone().map(|(_, speed)| speed),
            is_as_fast,
        );
        match outcome {
            Ok((entry, speed)) if is_as_fast => {
                if speed.is_gain() {
                    self.peak = (entry.clone(), self.peak.1 * speed.ratio);
                }
                self.best = entry;
            }
            Err(_) if is_as_fast => {
                self.best = self.bench.build(set, 0.0)?.unwrap_or(self.best.clone())
            }
            _ => {}
        }
        Ok(is_as_fast)
    }
}
