//! Adds groups of candidates to the current set, the most promising first.
//!
//! Hints help in groups and seldom one by one, so the first build has many edits. Cold marks come
//! later, since they add many lines and seldom gain. Groups of low priority share one build, which is
//! split if it fails or is slower.

use std::collections::VecDeque;

use anyhow::Result;

use super::frontier::{FREE_SIZE, MAX_LINES};
use super::lab::{Dropped, Lab};
use super::ranking::Ranking;
use super::state::{Outcome, Search};
use crate::candidates::{Group, Set, Use};

/// The most lines of hints in the first build.
const SHORT_RECIPE: usize = 24;
/// The lines to aim for where [`MAX_LINES`] must hold. Helper functions and rustfmt add some.
pub const SAFE_LINES: usize = MAX_LINES - 7;
/// If new edits are estimated to grow the binary by more than this fraction, only the best are built.
const MAX_GROWTH: f64 = 0.2;
/// If the binary is over this multiple of the baseline's size, the set is rebuilt with fewer edits, at
/// most twice.
const OVERSIZED: f64 = FREE_SIZE + 0.03;
const MAX_SLIMMINGS: usize = 2;
/// A group with a lower priority shares its build with others.
const LONG_SHOT: f64 = 0.2;
const MAX_GROUPS_A_BUILD: usize = 4;
/// With time for fewer trials than this, a long set could not be shrunk, so only its best edits are tried.
const TRIALS_TO_SHRINK: f64 = 4.0;
/// With slow builds, edits that are estimated at under this share of the current set's value get no build.
const NEGLIGIBLE: f64 = 0.01;
/// With slow builds and no clear gain so far, a batch waits if under this share of its estimated value is in
/// edits that have not been tried.
const MIN_NOVELTY: f64 = 0.25;

/// Groups that are tried in one build.
type Batch<'a> = Vec<&'a Group>;

/// The groups that have not been tried.
pub struct Queue<'a> {
    /// These must all be tried before tune says that nothing gains.
    pub main: VecDeque<Batch<'a>>,
    /// Edits of single functions, and groups that have only been tried together with others.
    pub details: VecDeque<Batch<'a>>,
    /// Whether some edits of a group were skipped for lack of time.
    pub has_cut: bool,
    /// The candidates that have been in the current set.
    taken: Set,
}

impl<'a> Queue<'a> {
    pub fn new(ranking: &Ranking<'a>) -> Self {
        let of = |uses: &[Use]| {
            let mut groups = Vec::from_iter(uses.iter().flat_map(|usage| ranking.groups(*usage)));
            groups.sort_by(|a, b| ranking.priority(b).total_cmp(&ranking.priority(a)));
            batches(ranking, groups)
        };
        Self {
            main: of(&[Use::Base, Use::Initial, Use::Extra]),
            details: of(&[Use::PerFunction]),
            has_cut: false,
            taken: Set::new(),
        }
    }

    pub fn builds_left(&self) -> usize {
        self.main.len() + self.details.len()
    }

    fn waiting(&mut self, of_details: bool) -> &mut VecDeque<Batch<'a>> {
        match of_details {
            true => &mut self.details,
            false => &mut self.main,
        }
    }

    /// Queues the alternatives to candidates that have been refused.
    pub fn add_alternatives(&mut self, ranking: &Ranking<'a>, refused: &Set) {
        let candidates = ranking.candidates;
        for group in candidates
            .groups
            .iter()
            .rev()
            .filter(|it| it.usage == Use::Extra)
        {
            let replaces = !refused.is_subset(&candidates.with(refused, &group.members));
            if replaces && group.members.len() == 1 {
                self.taken.retain(|id| !group.members.contains(id));
                self.main.push_front(vec![group]);
            }
        }
    }
}

/// Splits `groups` into batches. Groups of low priority share a batch if they edit different places.
fn batches<'a>(ranking: &Ranking, groups: Vec<&'a Group>) -> VecDeque<Batch<'a>> {
    let is_long_shot =
        |group: &Group| group.usage != Use::Base && ranking.priority(group) < LONG_SHOT;
    let are_disjoint = |a: &Group, b: &Group| {
        ranking.candidates.with(&a.members, &b.members).len() == a.members.len() + b.members.len()
    };
    let mut batches = VecDeque::<Batch>::new();
    for group in groups {
        let has_room = |batch: &&mut Batch| {
            let fits = |other: &&Group| is_long_shot(other) && are_disjoint(other, group);
            is_long_shot(group) && batch.len() < MAX_GROUPS_A_BUILD && batch.iter().all(fits)
        };
        match batches.iter_mut().find(has_room) {
            Some(batch) => batch.push(group),
            None => batches.push_back(vec![group]),
        }
    }
    batches
}

/// Tries the likeliest edits together: first a short selection, and then all.
pub fn open(search: &mut Search<impl Lab>, queue: &mut Queue) -> Result<()> {
    let (ranking, candidates) = (search.ranking, search.ranking.candidates);
    let groups = ranking
        .groups(Use::Base)
        .take(1)
        .chain(ranking.groups(Use::Initial));
    let all = groups.fold(Set::new(), |set, group| {
        candidates.with(&group.members, &set)
    });
    let (hints, rewrites): (Set, Set) = all.iter().partition(|id| ranking.is_hint(**id));
    let free_growth = (FREE_SIZE - 1.0) * search.comparer.job.size as f64;
    let hints = ranking.within_lines(&ranking.within_growth(&hints, free_growth), SHORT_RECIPE);
    let mut short = &hints | &ranking.within_lines(&rewrites, MAX_LINES);
    // The most promising edit that is not a hint is always tried, however long it is.
    short.extend(
        rewrites
            .iter()
            .max_by(|a, b| ranking.worth([*a]).total_cmp(&ranking.worth([*b]))),
    );
    try_slimming(search, queue, Some("the likeliest edits"), short)?;
    // If the short selection made the binary too large, the full set would too.
    if !is_oversized(search, 0) {
        add(search, queue, Some("all likely edits"), all)?;
    }
    Ok(())
}

/// Tries the next batch of the main groups or of the details. Returns `None` if none is left.
pub fn next<'a>(
    search: &mut Search<'a, impl Lab>,
    queue: &mut Queue<'a>,
    of_details: bool,
) -> Result<Option<Outcome>> {
    let candidates = search.ranking.candidates;
    let waiting = queue.waiting(of_details);
    let wants_novelty = search.comparer.job.pacing.has_slow_builds && !search.has_clear_gain();
    let novel = waiting
        .iter()
        .position(|batch| !wants_novelty || is_novel(search, batch));
    let Some(mut batch) = waiting.remove(novel.unwrap_or(0)) else {
        return Ok(None);
    };
    // A single function's edit may help in a small set though it was redundant in a large one, so skip
    // it only if the current set has it.
    let known = if of_details {
        &search.current.set
    } else {
        &queue.taken
    };
    batch.retain(|group| !search.comparer.allowed(&group.members).is_subset(known));
    let mut set = search.current.set.clone();
    for group in &batch {
        if group.usage == Use::Base {
            set.retain(|id| {
                search
                    .ranking
                    .groups(Use::Base)
                    .all(|base| !base.members.contains(id))
            });
        }
        set = candidates.with(&set, &search.comparer.allowed(&group.members));
    }
    let title = match batch[..] {
        [only] => Some(only.name.as_str()),
        _ => None,
    };
    let outcome = add(search, queue, title, set)?;
    let waiting = queue.waiting(of_details);
    let hides_a_gain = match outcome {
        Outcome::NotTaken(speed) => speed.is_loss() && speed.ratio < 0.98,
        outcome => matches!(outcome, Outcome::Failed),
    };
    match outcome {
        Outcome::OutOfTime => waiting.push_front(batch),
        _ if batch.len() < 2 => {}
        _ if hides_a_gain => {
            waiting.push_front(batch.split_off(batch.len() / 2));
            waiting.push_front(batch);
        }
        Outcome::NotTaken(_) if !search.comparer.job.pacing.has_slow_builds => {
            queue
                .details
                .extend(batch.into_iter().map(|group| vec![group]));
        }
        _ => {}
    }
    Ok(Some(outcome))
}

/// Whether enough of `batch` has been in no trial, not even in a stronger form.
fn is_novel(search: &Search<impl Lab>, batch: &Batch) -> bool {
    let ranking = search.ranking;
    let added = search.trials.iter().flat_map(|trial| &trial.added);
    let tried = Set::from_iter(
        added.flat_map(|id| ranking.candidates[*id].weaker.into_iter().chain([*id])),
    );
    let members = Set::from_iter(batch.iter().flat_map(|group| &group.members).copied());
    ranking.worth(&(&members - &tried)) >= MIN_NOVELTY * ranking.worth(&members)
}

/// Tries `set`, less the edits that exceed the size limit or that there would be no time to shrink.
fn add(
    search: &mut Search<impl Lab>,
    queue: &mut Queue,
    title: Option<&str>,
    set: Set,
) -> Result<Outcome> {
    let (ranking, before) = (search.ranking, search.current.clone());
    let most_growth = MAX_GROWTH * search.comparer.job.size as f64;
    let (kept, mut new) = (
        &set & &before.set,
        ranking.within_growth(&(&set - &before.set), most_growth),
    );
    let is_hurried =
        search.trials_left() < TRIALS_TO_SHRINK && !search.comparer.lab.is_built(&(&kept | &new));
    // Once there is a gain, slow builds go only to sets that could become the patch as they are.
    let is_frugal = search.comparer.job.pacing.has_slow_builds && !before.set.is_empty();
    if (is_hurried || is_frugal) && new.len() > 1 {
        let room = SAFE_LINES
            .saturating_sub(ranking.lines(&kept))
            .max(SHORT_RECIPE / 4);
        let fitting = ranking.within_lines(&new, room);
        queue.has_cut |= fitting != new;
        new = fitting;
    }
    // `#[cold]` and `#[inline(never)]` have no estimate.
    let has_estimate = new.iter().all(|id| ranking.candidates[*id].weight > 0);
    let is_negligible =
        is_frugal && has_estimate && ranking.worth(&new) < NEGLIGIBLE * ranking.worth(&kept);
    if (new.is_empty() || is_negligible) && kept == before.set {
        return Ok(Outcome::Same);
    }
    let outcome = try_slimming(search, queue, title, &kept | &new)?;
    // Undo a step that adds many lines for little speed: shrinking it would take too many builds.
    let many_lines = SHORT_RECIPE / if is_frugal { 3 } else { 1 };
    let is_much_longer = search.current.build.lines > before.build.lines + many_lines;
    if is_much_longer && !before.set.is_empty() && before.gain() >= search.frontier.floor() {
        search.current = before;
    }
    Ok(outcome)
}

/// Tries `set`. If its binary is too large, retries with the edits that are worth most per byte.
fn try_slimming(
    search: &mut Search<impl Lab>,
    queue: &mut Queue,
    title: Option<&str>,
    mut set: Set,
) -> Result<Outcome> {
    let mut first = search.trials.len();
    let mut outcome = search.trial(title, &set)?;
    for _ in 0..MAX_SLIMMINGS {
        if !is_oversized(search, first) {
            break;
        }
        // A build that timed out has no size, so assume that it is a third larger.
        let size = search.trials[first].size.unwrap_or(1.33);
        set = search
            .ranking
            .with_share_of_growth(&set, 0.9 * (FREE_SIZE - 1.0) / (size - 1.0));
        first = search.trials.len();
        match search.trial(Some("for a smaller binary"), &set)? {
            Outcome::Taken => outcome = Outcome::Taken,
            Outcome::OutOfTime => queue.has_cut = true,
            _ => {}
        }
    }
    queue.taken.extend(&search.current.set);
    Ok(outcome)
}

/// Whether `search.trials[trial]` gave too large a binary, or took too long to build.
fn is_oversized(search: &Search<impl Lab>, trial: usize) -> bool {
    search.trials.get(trial).is_some_and(|trial| {
        trial.size.is_some_and(|size| size > OVERSIZED)
            || matches!(trial.outcome, Err(Dropped::SlowBuild(_)))
    })
}
