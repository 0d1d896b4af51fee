//! Estimates how much each candidate will gain, without building it.

use std::collections::BTreeMap;

use crate::candidates::{Candidate, CandidateId, Candidates, Group, Set, Use};
use crate::kind::Kind;

/// Boosts the priority of tables and trees, which replace many instructions for each counted branch.
const LOOKUP_FACTOR: f64 = 3.0;

pub struct Ranking<'a> {
    pub candidates: &'a Candidates,
    /// Each candidate's estimated value, on one scale for all kinds.
    worth: Vec<f64>,
}

/// The usual value of all hints of a kind together. It is `None` for the kinds that rewrite code.
fn worth_of_hints(kind: Kind) -> Option<f64> {
    match kind {
        Kind::Inline => Some(0.6),
        Kind::Cold => Some(0.15),
        _ => None,
    }
}

impl<'a> Ranking<'a> {
    pub fn new(candidates: &'a Candidates) -> Self {
        let mut totals = BTreeMap::<Kind, f64>::new();
        let weaker = Set::from_iter(candidates.all.iter().filter_map(|it| it.weaker));
        for (at, candidate) in candidates.all.iter().enumerate() {
            if !weaker.contains(&CandidateId(at)) {
                *totals.entry(candidate.kind).or_default() += candidate.weight as f64;
            }
        }
        let hint = |candidate: &Candidate| {
            let total = totals.get(&candidate.kind)?.max(1.0);
            Some(worth_of_hints(candidate.kind)? * candidate.weight as f64 / total)
        };
        let worth = candidates
            .all
            .iter()
            .map(|it| hint(it).unwrap_or(0.0).max(1e-9));
        let mut ranking = Self {
            candidates,
            worth: worth.collect(),
        };
        for group in &candidates.groups {
            for id in &group.members {
                if !ranking.is_hint(*id) {
                    let share = ranking.priority(group) / group.members.len() as f64;
                    ranking.worth[id.0] = ranking.worth[id.0].max(share);
                }
            }
        }
        ranking
    }

    pub fn is_hint(&self, id: CandidateId) -> bool {
        worth_of_hints(self.candidates[id].kind).is_some()
    }

    pub fn groups(&self, usage: Use) -> impl Iterator<Item = &'a Group> + use<'a> {
        self.candidates
            .groups
            .iter()
            .filter(move |group| group.usage == usage)
    }

    /// A group's priority on a scale that holds for all kinds.
    pub fn priority(&self, group: &Group) -> f64 {
        let kind = group.members.first().map(|id| self.candidates[*id].kind);
        match (group.usage, kind) {
            // The first build has the best base group, and the others overlap it.
            (Use::Base, _) => group.priority / 2.0,
            (_, Some(Kind::Inline | Kind::Cold | Kind::Order)) => group.priority,
            _ => group.priority * LOOKUP_FACTOR,
        }
    }

    pub fn worth<'s>(&self, set: impl IntoIterator<Item = &'s CandidateId>) -> f64 {
        set.into_iter().map(|id| self.worth[id.0]).sum()
    }

    pub fn lines<'s>(&self, set: impl IntoIterator<Item = &'s CandidateId>) -> usize {
        set.into_iter().map(|id| self.candidates[*id].lines).sum()
    }

    /// The members of `set`, sorted by estimated value per line, the best first.
    pub fn best_first(&self, set: &Set) -> Vec<CandidateId> {
        self.by_worth_for(set, |id| self.candidates[id].lines as f64)
    }

    /// The best members of `set` that together add at most `lines`.
    pub fn within_lines(&self, set: &Set, lines: usize) -> Set {
        self.within(set, lines as f64, |id| self.candidates[id].lines as f64)
    }

    /// The best members of `set` that together add at most `bytes` of machine code.
    pub fn within_growth(&self, set: &Set, bytes: f64) -> Set {
        self.within(set, bytes, |id| self.candidates[id].growth as f64)
    }

    /// The best members of `set` that together add at most `share` of the machine code that the whole
    /// set adds.
    pub fn with_share_of_growth(&self, set: &Set, share: f64) -> Set {
        let is_known = set.iter().any(|id| self.candidates[*id].growth > 0);
        let growth = |id: CandidateId| match is_known {
            true => self.candidates[id].growth as f64,
            false => f64::from(self.candidates[id].kind == Kind::Inline),
        };
        self.within(
            set,
            share * set.iter().copied().map(growth).sum::<f64>(),
            growth,
        )
    }

    /// Such as "add 45 inlining hints and 18 cold marks; remove `#[inline]` on `next`".
    pub fn describe_change(&self, old: &Set, new: &Set) -> String {
        let parts = [("add", new - old), ("remove", old - new)];
        let parts = parts.iter().filter(|(_, set)| !set.is_empty());
        Vec::from_iter(parts.map(|(verb, set)| format!("{verb} {}", self.describe(set)))).join("; ")
    }

    pub fn by_kind(&self, set: &Set) -> BTreeMap<Kind, Set> {
        let mut kinds = BTreeMap::<_, Set>::new();
        for id in set {
            kinds
                .entry(self.candidates[*id].kind)
                .or_default()
                .insert(*id);
        }
        kinds
    }

    fn describe(&self, set: &Set) -> String {
        let part = |(kind, members): (Kind, Set)| match (kind, members.len(), members.first()) {
            (_, 1, Some(only)) => self.candidates[*only].what.clone(),
            (Kind::Inline, count, _) => format!("{count} inlining hints"),
            (Kind::Cold, count, _) => format!("{count} cold marks"),
            (kind, count, _) => format!("{count} `{kind}` edits"),
        };
        Vec::from_iter(self.by_kind(set).into_iter().map(part)).join(" and ")
    }

    fn within(&self, set: &Set, mut room: f64, cost: impl Fn(CandidateId) -> f64) -> Set {
        let mut kept = Set::new();
        for id in self.by_worth_for(set, &cost) {
            if cost(id) <= room {
                room -= cost(id);
                kept.insert(id);
            }
        }
        kept
    }

    fn by_worth_for(&self, set: &Set, cost: impl Fn(CandidateId) -> f64) -> Vec<CandidateId> {
        let rate = |id: &CandidateId| self.worth[id.0] / cost(*id).max(1.0);
        let mut ids = Vec::from_iter(set.iter().copied());
        ids.sort_by(|a, b| rate(b).total_cmp(&rate(a)));
        ids
    }
}
