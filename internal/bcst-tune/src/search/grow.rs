//! Finds a fast set: the best of some whole recipes, and then each group that adds to it.

use std::collections::VecDeque;

use anyhow::Result;
use bcst_timing::Speed;

use super::bench::Entry;
use super::confirm::FEW_ORDERS;
use super::lab::{BuildId, Dropped, Lab};
use super::outcome::LEAST_GAIN;
use super::state::{CLEAR_GAIN, Search};
use crate::candidates::{Group, Set};

/// The shares of the spare time: for building the recipes, for their race, and for a climb.
const RECIPES_SHARE: f64 = 0.3;
const RACE_SHARE: f64 = 0.08;
const CLIMB_SHARE: f64 = 0.45;
const FEWEST_RECIPES: usize = 3;
/// An addition must be this sure to lose nothing.
const NEARLY_NO_LOSS: f64 = 0.995;

impl<L: Lab> Search<'_, L> {
    /// Makes the winner of the recipes the best set, if it gains.
    pub fn recipes(&mut self, bases: &[&Group], usual: &[&Group]) -> Result<()> {
        let rest = usual.iter().rev().fold(Set::new(), |set, it| {
            self.candidates.with(&set, &it.members)
        });
        let with_rest = |base: &&Group| {
            (
                format!("{}, with the likeliest other edits", base.name),
                &rest | &base.members,
            )
        };
        let mut recipes = Vec::from_iter(bases.iter().map(with_rest));
        let alone = bases
            .first()
            .map(|it| (it.name.clone(), it.members.clone()));
        let halves = alone
            .into_iter()
            .chain([("the likeliest edits but inlining".into(), rest.clone())]);
        let place = recipes.len().min(2);
        recipes.splice(place..place, halves);
        let (spare, mut entries) = (self.spare(), Vec::<(String, Entry)>::new());
        for (name, set) in recipes.into_iter().filter(|(_, set)| !set.is_empty()) {
            // Where builds are slow, a few recipes are worth more than anything that follows.
            let share = if entries.len() < FEWEST_RECIPES {
                2.0 * RECIPES_SHARE
            } else {
                RECIPES_SHARE
            };
            if !entries.is_empty() && !self.has_time_until(spare * (1.0 - share)) {
                break;
            }
            self.bench.lab.announce(&format!("trying {name}"));
            let is_new = |entry: &Entry| {
                let mut known = entries
                    .iter()
                    .map(|(_, it)| it.build.id)
                    .chain([BuildId::Baseline]);
                known.all(|id| id != entry.build.id)
            };
            match self
                .bench
                .build(set.clone(), self.spare().max(self.budget * RECIPES_SHARE))?
            {
                Ok(entry) if is_new(&entry) => entries.push((name, entry)),
                other => self.note(
                    &name,
                    &set,
                    Err(other.err().unwrap_or(Dropped::SameCode)),
                    false,
                ),
            }
        }
        let winner = self.race(Vec::from_iter(
            entries.iter().map(|(_, entry)| entry.clone()),
        ))?;
        let mut first = None;
        for (name, entry) in entries {
            let speed = self.bench.speed(entry.build.id, BuildId::Baseline);
            let gain = speed.as_ref().map_or(0.0, |speed| speed.ratio);
            let is_taken = winner == Some(entry.build.id) && gain / entry.penalty() >= LEAST_GAIN;
            self.note(&entry.title(&name), &entry.set, speed, is_taken);
            if is_taken {
                first = Some((entry, gain));
            }
        }
        if let Some(peak) = first {
            (self.best, self.peak) = (peak.0.clone(), peak);
        }
        Ok(())
    }

    /// Times all side by side, and then ever fewer. Gives the fastest, or of equals the shortest.
    fn race(&mut self, mut entries: Vec<Entry>) -> Result<Option<BuildId>> {
        let heat_time = self.spare() * RACE_SHARE / (1.0 - RECIPES_SHARE);
        for (orders, time, places) in [
            (Speed::FEWEST_ORDERS, self.bench.lab.left(), 3),
            (FEW_ORDERS, heat_time, 1),
        ] {
            if entries.is_empty() {
                break;
            }
            self.bench.lab.announce("timing the recipes");
            let builds = entries
                .iter()
                .map(|entry| entry.build.id)
                .chain([BuildId::Baseline]);
            self.bench.time(&Vec::from_iter(builds), orders, time)?;
            let merit = |entry: &Entry| {
                let speed = self.bench.speed(entry.build.id, BuildId::Baseline);
                // Twice the lines must bring half a percent.
                let length = (self.lines(&entry.set) as f64).log2() / 200.0;
                speed.map_or(0.0, |speed| speed.ratio / entry.penalty() / (1.0 + length))
            };
            entries.sort_by(|a, b| merit(b).total_cmp(&merit(a)));
            let least = entries.first().map_or(0.0, merit) / CLEAR_GAIN;
            entries.retain(|entry| merit(entry) > least);
            entries.truncate(places);
            if entries.len() == 1 && least > 1.0 {
                break;
            }
        }
        Ok(entries.first().map(|entry| entry.build.id))
    }

    pub fn climb(&mut self, untried: &mut VecDeque<&Group>) -> Result<()> {
        let (share, mut is_first) = (self.spare() * (1.0 - CLIMB_SHARE), true);
        // One edit or none needs little time to shrink.
        while self.has_time_until(if is_first || self.best.set.len() < 2 {
            0.0
        } else {
            share
        }) && let Some(group) = untried.pop_front()
        {
            if group
                .members
                .iter()
                .all(|id| self.best.set.contains(id) || self.bench.refused.contains_key(id))
            {
                continue;
            }
            is_first = false;
            let set = self.candidates.with(&self.best.set, &group.members);
            let incumbent = self.best.clone();
            let outcome = self.challenge(&group.name, set, &incumbent, LEAST_GAIN)?;
            let gains = |(entry, speed): &&(Entry, Speed)| {
                let penalty = entry.penalty() / incumbent.penalty();
                speed.ratio / penalty >= LEAST_GAIN && speed.low / penalty > NEARLY_NO_LOSS
            };
            let taken = outcome.as_ref().ok().filter(gains).cloned();
            let refusal = group
                .members
                .iter()
                .find_map(|id| self.bench.refused.get(id))
                .cloned();
            let name = outcome
                .as_ref()
                .map_or(group.name.clone(), |(entry, _)| entry.title(&group.name));
            let speed = outcome
                .map(|(_, speed)| speed)
                .map_err(|why| refusal.unwrap_or(why));
            self.note(&name, &group.members, speed, taken.is_some());
            if let Some((entry, speed)) = taken {
                (self.best, self.peak) = (entry.clone(), (entry, self.peak.1 * speed.ratio));
            }
        }
        Ok(())
    }
}
