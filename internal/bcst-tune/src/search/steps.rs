//! The steps of the search.
//!
//! 1. **Recipes.** Hints help in groups, so build whole recipes, and race them.
//! 2. **Climb.** Add each other group to the best set, and keep it if that is faster.
//! 3. **Shrink.** Take out edits, many at a time and then fewer, where no loss can be measured.
//! 4. **Details.** While time is left, climb again with the edits of single functions, and shrink.
//! 5. **Confirm.** Time what is left afresh, against the baseline.

use std::collections::VecDeque;

use anyhow::Result;
use bcst_timing::Speed;

use super::bench::{Bench, Entry};
use super::confirm::{FEW_ORDERS, MANY_ORDERS, confirm};
use super::lab::{Build, BuildId, Dropped, Lab};
use super::outcome::Found;
use super::state::{CLEAR_GAIN, OVERTIME_SHARE, Search};
use crate::candidates::{CandidateId, Candidates, Group, Set, Use};

/// The share of the budget for advice, and the least gain that is worth advising.
const ADVICE_SHARE: f64 = 0.08;
const LEAST_ADVICE: f64 = 1.05;

pub fn search(lab: &mut impl Lab, candidates: &Candidates) -> Result<Found> {
    let (budget, baseline) = (
        lab.left(),
        Entry {
            set: Set::new(),
            build: Build::BASELINE,
        },
    );
    let groups = |usage| {
        candidates
            .groups
            .iter()
            .filter(move |group| group.usage == usage)
    };
    let mut search = Search {
        bench: Bench::new(lab),
        candidates,
        budget,
        advice_time: groups(Use::Advice)
            .next()
            .map_or(0.0, |_| budget * ADVICE_SHARE),
        best: baseline.clone(),
        peak: (baseline.clone(), 1.0),
        vetted: baseline,
        trials: Vec::new(),
    };
    let bases = Vec::from_iter(groups(Use::Base));
    search.recipes(&bases, &Vec::from_iter(groups(Use::Usual)))?;
    let may_be_added = |group: &&Group| match group.usage {
        Use::Base => !search
            .trials
            .iter()
            .any(|it| it.name.starts_with(&group.name)),
        usage => matches!(usage, Use::Usual | Use::Extra),
    };
    let mut untried = VecDeque::from_iter(candidates.groups.iter().filter(may_be_added));
    let mut details = VecDeque::from_iter(groups(Use::Detail));
    search.vet()?;
    search.climb(&mut untried)?;
    search.vet()?;
    let mut is_unshrunk = !search.shrink()?;
    while search.has_time_until(0.0)
        && let Some(waiting) = [&mut untried, &mut details]
            .into_iter()
            .find(|it| !it.is_empty())
    {
        let shrunk = search.best.set.clone();
        search.climb(waiting)?;
        if search.best.set != shrunk {
            search.vet()?;
            is_unshrunk = !search.shrink()?;
        }
    }
    search.vet()?;
    for group in untried {
        search.note(&group.name, &group.members, Err(Dropped::OutOfTime), false);
    }
    let advice = search.advise(groups(Use::Advice))?;
    let Search {
        mut bench,
        vetted,
        peak,
        trials,
        ..
    } = search;
    let mut confirmation = None;
    if vetted.build.id != BuildId::Baseline {
        bench.lab.announce("confirming");
        let (orders, time) = (
            if peak.1 > CLEAR_GAIN {
                FEW_ORDERS
            } else {
                MANY_ORDERS
            },
            bench.lab.left(),
        );
        confirmation = Some(confirm(
            &mut bench,
            vetted.build.id,
            orders,
            time,
            budget * OVERTIME_SHARE,
        )?);
    }
    let Entry { set: chosen, build } = vetted;
    Ok(Found {
        trials,
        refused: bench.refused,
        chosen,
        build,
        confirmation,
        advice,
        is_unshrunk,
    })
}

impl<L: Lab> Search<'_, L> {
    /// The first candidate that is only advice, and gains enough on top of the best set.
    fn advise<'g>(
        &mut self,
        groups: impl Iterator<Item = &'g Group>,
    ) -> Result<Option<(CandidateId, Speed)>> {
        self.advice_time = 0.0;
        for group in groups {
            if !self.has_time_until(0.0) {
                break;
            }
            let incumbent = self.best.clone();
            let set = self.candidates.with(&incumbent.set, &group.members);
            let speed = self
                .challenge(&group.name, set, &incumbent, LEAST_ADVICE)?
                .map(|(_, speed)| speed);
            self.note(&group.name, &group.members, speed.clone(), false);
            let speed = speed
                .ok()
                .filter(|speed| speed.is_gain() && speed.ratio >= LEAST_ADVICE);
            if let Some(advice) = group.members.first().copied().zip(speed) {
                return Ok(Some(advice));
            }
        }
        Ok(None)
    }
}
