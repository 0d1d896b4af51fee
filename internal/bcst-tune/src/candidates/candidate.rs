//! Candidates as data. The search, the patch and the report treat all kinds alike.

use std::collections::BTreeSet;
use std::ops::Index;
use std::path::PathBuf;

use super::frames::FrameLimits;
use super::helper::Definition;
use crate::kind::Kind;
use crate::machine_code::remarks::Frames;
use crate::profile::Counted;
use crate::source::{
    BranchId, Edit, FileId, FunctionId, MatchId, Place, PredicateId, SearchId, Sources,
};

/// An alternative that adds more lines is offered only if no shorter one exists.
const MAX_LINES: usize = 37;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct CandidateId(pub usize);

pub type Set = BTreeSet<CandidateId>;

/// One change of the source that may make the program faster.
pub struct Candidate {
    pub kind: Kind,
    pub place: Place,
    /// What it does, such as "`#[inline]` on `next`".
    pub what: String,
    /// The counts that justify it, such as "called 41 million times, from `step`".
    pub reason: String,
    /// Its edits in the file of `place`, and those that may be in another. Each of those changes one line.
    pub edits: Vec<Edit>,
    pub edits_elsewhere: Vec<(FileId, Edit)>,
    /// The parts of the source that it changes. A set has at most one candidate for each slot.
    pub slots: Vec<Slot>,
    /// How likely it is to matter, beside others of its kind: about how often its code runs.
    pub weight: u64,
    /// About how many bytes of machine code it adds, or 0 if that is not known.
    pub growth: u64,
    /// About how many lines it adds. [`Candidates::add`] sets this.
    pub lines: usize,
    /// A weaker candidate for the same slot, such as `#[inline]` for `#[inline(always)]`. It is
    /// preferred if it is as fast.
    pub weaker: Option<CandidateId>,
    /// A helper function that the edit needs to have added. Several candidates may share it.
    pub helper: Option<Definition>,
    pub counts: Option<Counts>,
}

/// The part of a site that a candidate changes.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Slot {
    /// The attributes of a function.
    Function(FunctionId),
    /// A `cold_path()` call in one branch.
    Branch(BranchId),
    /// The order of the arms of a `match`.
    Arms(MatchId),
    /// What comes before the tests of a `match`, or replaces them.
    Lookup(MatchId),
    /// What replaces a chain of tests.
    Predicate(PredicateId),
    /// What replaces a binary search.
    Search(SearchId),
}

/// The table of a counts file that a call of `dispatch!` reads, and that call's other options.
pub struct Counts {
    pub file: PathBuf,
    pub name: String,
    pub keys: Counted,
    pub site: MatchId,
    /// Such as `strategy = "table", values`.
    pub options: String,
}

/// Candidates that are tried together, since hints help in groups and seldom one by one.
pub struct Group {
    pub name: String,
    pub members: Set,
    pub usage: Use,
    /// From 0 to 1. Groups with more are tried first.
    pub priority: f64,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Use {
    /// A starting selection of hints. The first build has the best such group, and the others are tried
    /// in its place.
    Base,
    /// Part of the first builds, together with all other such groups.
    Initial,
    /// Added to the best set so far, and kept if it gains.
    Extra,
    /// Like `Extra`, but for a few edits in one function, and tried only once the patch has been shrunk.
    PerFunction,
    /// Timed on top of the patch and reported, but never part of it.
    Advice,
}

#[derive(Default)]
pub struct Candidates {
    pub all: Vec<Candidate>,
    pub groups: Vec<Group>,
    pub frame_limits: FrameLimits,
    /// For each hot function that gets no hint to inline it, a sentence that says why.
    pub not_inlined: Vec<String>,
}

impl Candidate {
    fn added_lines(&self, text: &str) -> usize {
        let lines = self.edits.iter().map(|edit| edit.added_lines(text));
        lines.sum::<usize>().max(1) + self.edits_elsewhere.len()
    }

    pub fn new(kind: Kind, place: Place, slot: Slot, weight: u64) -> Self {
        Self {
            kind,
            place,
            what: String::new(),
            reason: String::new(),
            edits: Vec::new(),
            edits_elsewhere: Vec::new(),
            slots: vec![slot],
            weight,
            growth: 0,
            lines: 1,
            weaker: None,
            helper: None,
            counts: None,
        }
    }
}

impl Candidates {
    /// `text` is that of the candidate's file.
    pub fn add(&mut self, mut new: Candidate, text: &str) -> CandidateId {
        new.lines = new.added_lines(text);
        self.all.push(new);
        CandidateId(self.all.len() - 1)
    }

    /// Adds up to three of the alternatives for one site: the first, the middle and the last of `all`,
    /// which has the likeliest first. With `is_likely`, the first one is part of the first builds.
    pub fn alternatives(
        &mut self,
        sources: &Sources,
        mut all: Vec<Candidate>,
        priority: f64,
        is_likely: bool,
    ) {
        let shortest = all
            .iter()
            .map(|it| it.added_lines(sources.text(it.place)))
            .min();
        all.retain(|it| {
            it.added_lines(sources.text(it.place)) <= MAX_LINES.max(shortest.unwrap_or(0))
        });
        let chosen = [0, all.len() / 2, all.len().saturating_sub(1)];
        let all = all
            .into_iter()
            .enumerate()
            .filter(|(at, _)| chosen.contains(at));
        for (rank, (_, new)) in all.enumerate() {
            let (name, text) = (
                format!("{} at {}", new.what, sources.show(new.place)),
                sources.text(new.place),
            );
            let is_in_first_build = |group: &Group| {
                group.usage == Use::Initial
                    && group
                        .members
                        .iter()
                        .any(|id| self[*id].slots[0] == new.slots[0])
            };
            let is_usual = is_likely && !self.groups.iter().any(is_in_first_build);
            let id = self.add(new, text);
            self.group(
                &name,
                if is_usual { Use::Initial } else { Use::Extra },
                priority / (rank + 1) as f64,
                [id],
            );
        }
    }

    /// Drops the inlining hints on functions that a table or a tree marks `#[inline]` itself. Those
    /// hints were chosen for the function's original, larger body.
    pub fn leave_attributes_to_lookups(&mut self) {
        let (hints, others): (Vec<_>, Vec<_>) = self
            .all
            .iter()
            .enumerate()
            .partition(|(_, it)| it.kind == Kind::Inline);
        let is_taken = |slot: &Slot| others.iter().any(|(_, it)| it.slots.contains(slot));
        let taken = hints
            .iter()
            .filter(|(_, hint)| hint.slots.iter().any(is_taken));
        let taken = Set::from_iter(taken.map(|(at, _)| CandidateId(*at)));
        self.groups.retain_mut(|group| {
            group.members = &group.members - &taken;
            !group.members.is_empty()
        });
    }

    /// Adds a group, unless it is empty or is there already.
    pub fn group(
        &mut self,
        name: &str,
        usage: Use,
        priority: f64,
        members: impl IntoIterator<Item = CandidateId>,
    ) {
        let (name, members) = (name.into(), Set::from_iter(members));
        if !members.is_empty() && self.groups.iter().all(|group| group.members != members) {
            self.groups.push(Group {
                name,
                members,
                usage,
                priority,
            });
        }
    }

    /// Checks the stack frames of a build of `set`. If one has grown too far, it returns a message,
    /// and the likeliest cause if one can be named.
    pub fn grown_frame(&self, set: &Set, frames: &Frames) -> Option<(String, Set)> {
        let (message, suspects) = self.frame_limits.exceeded(frames)?;
        let hint_on = |function: &FunctionId| {
            let mut members = set.iter().copied();
            members.find(|id| self[*id].slots.contains(&Slot::Function(*function)))
        };
        Some((message, Set::from_iter(suspects.iter().find_map(hint_on))))
    }

    /// Whether a candidate of `set` is only advice.
    pub fn has_advice(&self, set: &Set) -> bool {
        let mut advice = self
            .groups
            .iter()
            .filter(|group| group.usage == Use::Advice);
        advice.any(|group| !group.members.is_disjoint(set))
    }

    /// The union of `set` and `more`. Where both have a candidate for a slot, the one in `more` wins.
    pub fn with(&self, set: &Set, more: &Set) -> Set {
        let taken = Vec::from_iter(more.iter().flat_map(|id| &self[*id].slots));
        let stays = |id: &&CandidateId| !self[**id].slots.iter().any(|slot| taken.contains(&slot));
        set.iter().filter(stays).chain(more).copied().collect()
    }
}

impl Index<CandidateId> for Candidates {
    type Output = Candidate;

    fn index(&self, id: CandidateId) -> &Candidate {
        &self.all[id.0]
    }
}
