//! Tests of the search, with simulated builds and timings.

use std::ops::Range;

use super::world::{Speeds, World, numbers, set};
use super::{Doubt, Dropped, Found, Verdict, count_false_gains, search};
use crate::candidates::{Candidate, CandidateId, Candidates, Slot, Use};
use crate::kind::Kind;
use crate::source::{Id, Place};

const MINUTE: f64 = 60.0;

/// Adds candidates of one line, each for a slot of its own. The first weigh most.
fn add(candidates: &mut Candidates, kind: Kind, count: usize) {
    for rank in 0..count as u64 {
        let slot = Slot::Branch(Id::new(candidates.all.len()));
        candidates.add(
            Candidate::new(kind, Place::FIRST, slot, 100_000 / (rank + 1)),
            "",
        );
    }
}

fn group(candidates: &mut Candidates, usage: Use, priority: f64, members: Range<usize>) {
    candidates.group(
        &format!("{members:?}"),
        usage,
        priority,
        members.map(CandidateId),
    );
}

fn factor(is_so: bool, factor: f64) -> f64 {
    if is_so { factor } else { 1.0 }
}

fn speed(found: &Found) -> f64 {
    found.confirmation.as_ref().unwrap().speed.ratio
}

/// Candidates 0 to 7 are a `Use::Base` group, and 8 is the weaker form of 7. 9 and 10 are `Initial`, 11
/// is `Extra`, 12 is `Advice`, and 13 is `PerFunction`.
fn few() -> Candidates {
    let mut candidates = Candidates::default();
    add(&mut candidates, Kind::Inline, 9);
    add(&mut candidates, Kind::Cold, 5);
    candidates.all[8].slots = candidates.all[7].slots.clone();
    candidates.all[7].weaker = Some(CandidateId(8));
    for (usage, members) in [
        (Use::Base, 0..8),
        (Use::Initial, 9..11),
        (Use::Extra, 11..12),
        (Use::Advice, 12..13),
        (Use::PerFunction, 13..14),
    ] {
        group(&mut candidates, usage, 0.5, members);
    }
    candidates
}

/// 2 and 7 gain only together, and 8 does as well as 7. 9 loses, and 11 and 12 gain.
fn rugged(set: &[usize], _: usize) -> f64 {
    let has = |id| set.contains(&id);
    factor(has(2) && (has(7) || has(8)), 1.3)
        * factor(has(9), 0.9)
        * factor(has(11), 1.1)
        * factor(has(12), 1.2)
}

/// 60 inlining hints, 36 cold marks, and 12 single edits of low priority.
fn many() -> Candidates {
    let mut candidates = Candidates::default();
    add(&mut candidates, Kind::Inline, 60);
    add(&mut candidates, Kind::Cold, 36);
    add(&mut candidates, Kind::Order, 12);
    group(&mut candidates, Use::Base, 0.9, 0..60);
    group(&mut candidates, Use::Base, 0.6, 0..12);
    group(&mut candidates, Use::Initial, 0.5, 60..78);
    group(&mut candidates, Use::Extra, 0.25, 78..96);
    (96..108).for_each(|at| group(&mut candidates, Use::Extra, 0.05, at..at + 1));
    candidates
}

/// Three hints bring nearly all the gain. The cold marks bring none.
fn few_matter(set: &[usize], _: usize) -> f64 {
    let has = |id| set.contains(&id);
    factor(has(0), 1.2) * factor(has(2) && has(5), 1.15) * factor(has(40), 1.01)
}

/// Builds of a minute, and 50 benchmarks.
fn large(candidates: &Candidates, speeds: Speeds, seed: u64) -> World<'_> {
    let mut world = World::new(candidates, speeds, 0.05, seed);
    (world.build_time, world.workloads) = (MINUTE, 50);
    world
}

#[test]
fn it_keeps_only_what_is_needed_and_the_weaker_hint() {
    for seed in 0..10 {
        let found = World::new(&few(), rugged, 0.005, seed).search(4.0 * MINUTE);
        assert_eq!(numbers(found.kept()), [2, 8, 11]);
        assert!((speed(&found) - 1.43).abs() < 0.02);
        assert_eq!(found.advice.unwrap().0, CandidateId(12));
        assert_eq!(found.ranked.last().unwrap().0, CandidateId(11));
    }
}

#[test]
fn a_candidate_that_is_refused_does_not_sink_its_recipe() {
    let candidates = few();
    let mut world = World::new(&candidates, rugged, 0.005, 0);
    (world.broken, world.linted) = (set(&[3]), set(&[11]));
    let found = world.search(4.0 * MINUTE);
    assert_eq!(numbers(found.kept()), [2, 8]);
    assert_eq!(numbers(&found.refused.into_keys().collect()), [3, 11]);
}

#[test]
fn a_detail_is_tried_on_top_of_the_shrunk_set() {
    let only_beside_few =
        |set: &[usize], _| rugged(set, 0) * factor(set.contains(&13) && set.len() < 5, 1.05);
    let found = World::new(&few(), only_beside_few, 0.005, 0).search(4.0 * MINUTE);
    assert_eq!(numbers(found.kept()), [2, 8, 11, 13]);
}

#[test]
fn a_much_larger_binary_is_not_worth_a_tenth_but_its_patch_is_saved() {
    let mut candidates = few();
    candidates.all[11].growth = 190_000;
    candidates.groups.retain(|it| it.usage != Use::Initial);
    let found = World::new(&candidates, rugged, 0.005, 0).search(4.0 * MINUTE);
    assert_eq!(numbers(found.kept()), [2, 8]);
    assert!(found.larger.unwrap().set.contains(&CandidateId(11)));
}

#[test]
fn an_oversized_set_is_slimmed() {
    let mut candidates = many();
    (0..60).for_each(|at| candidates.all[at].growth = if at < 6 { 1000 } else { 4000 });
    let mut world = large(&candidates, few_matter, 0);
    (world.growth, world.workloads) = (10.0, 1);
    let found = world.search(4.0 * MINUTE);
    assert!(found.trials[0].size.unwrap() > 1.5);
    assert!(speed(&found) > 1.3 && found.chosen.unwrap().build.size < 1.08);
}

#[test]
fn small_losses_do_not_add_up() {
    let each_helps =
        |set: &[usize], _| 1.0 + 0.006 * set.iter().filter(|id| **id < 9).count() as f64;
    assert!(speed(&World::new(&few(), each_helps, 0.0, 0).search(4.0 * MINUTE)) > 1.04);
}

#[test]
fn of_the_alternatives_for_a_slot_the_shorter_wins_with_most_of_the_gain() {
    let mut candidates = Candidates::default();
    add(&mut candidates, Kind::Table, 3);
    for (at, (usage, lines)) in [(Use::Initial, 35), (Use::Extra, 45), (Use::Extra, 25)]
        .into_iter()
        .enumerate()
    {
        (candidates.all[at].slots, candidates.all[at].lines) =
            (vec![Slot::Lookup(Id::new(0))], lines);
        group(&mut candidates, usage, 0.5, at..at + 1);
    }
    let found = World::new(&candidates, |set, _| [3.0, 3.1, 2.95][set[0]], 0.01, 0).search(35.0);
    assert_eq!(numbers(found.kept()), [2]);
    assert_eq!(numbers(&found.longer.unwrap().set), [1]);
    let found = World::new(&candidates, |set, _| [2.0, 4.0, 1.5][set[0]], 0.01, 0).search(35.0);
    assert_eq!(numbers(found.kept()), [1]);
}

#[test]
fn three_builds_give_a_short_patch() {
    let candidates = many();
    for seed in 0..10 {
        let mut world = large(&candidates, few_matter, seed);
        world.workloads = 1;
        let found = world.search(4.0 * MINUTE);
        assert!(world.builds <= 3 && speed(&found) > 1.3 && found.kept().len() <= 24);
    }
}

#[test]
fn a_new_kind_of_edit_is_tried_before_more_of_what_did_not_gain() {
    let candidates = many();
    let mut world = large(&candidates, |set, _| factor(set.contains(&78), 1.2), 0);
    world.workloads = 1;
    let found = world.search(60.0 * MINUTE);
    let first_with = |id| {
        found
            .trials
            .iter()
            .position(|it| it.added.contains(&CandidateId(id)))
    };
    assert_eq!(first_with(78), Some(2), "after the two opening builds");
    assert_eq!(numbers(found.kept()), [78]);
}

#[test]
fn an_edit_that_helps_one_benchmark_and_hurts_another_is_taken_out() {
    // The trials time benchmark 12, but not 31.
    let speeds = |set: &[usize], workload| match workload {
        12 => few_matter(set, 0) * factor(set.contains(&1), 1.5),
        31 => factor(set.contains(&1), 0.9),
        _ => few_matter(set, 0),
    };
    let candidates = many();
    for seed in 0..5 {
        let found = large(&candidates, speeds, seed).search(30.0 * MINUTE);
        assert_eq!(
            found.refused[&CandidateId(1)],
            Dropped::Slows("benchmark 31".into())
        );
        assert!(
            set(&[0, 2, 5]).is_subset(found.kept()) && found.kept().len() <= 8,
            "{:?}",
            found.kept()
        );
        assert!((speed(&found) - 1.37).abs() < 0.04);
        assert_eq!(found.confirmation.unwrap().workloads.len(), 50);
    }
}

#[test]
fn a_loss_that_only_the_confirmation_sees_is_taken_out_too() {
    let speeds = |set: &[usize], workload| match workload {
        31 => factor(set.contains(&100), 0.9),
        _ => few_matter(set, 0) * factor(set.contains(&100), 1.15),
    };
    let found = large(&many(), speeds, 0).search(45.0 * MINUTE);
    assert!(found.verdict == Verdict::Gain && found.refused.contains_key(&CandidateId(100)));
    assert!(!found.kept().contains(&CandidateId(100)) && speed(&found) > 1.3);
}

#[test]
fn without_a_budget_it_stops_once_builds_bring_nothing() {
    let candidates = many();
    let mut world = large(&candidates, few_matter, 0);
    let mut job = world.job(30.0 * MINUTE);
    job.is_open_ended = true;
    let found = search(&mut world, &job, &candidates).unwrap();
    assert!(speed(&found) > 1.3 && found.kept().len() <= 15);
    assert!(world.builds <= 12, "{}", world.builds);
}

#[test]
fn running_out_of_time_is_undecided_and_the_budget_that_it_names_decides() {
    let candidates = many();
    let last_gains = |set: &[usize], _| factor(set.contains(&107), 1.2);
    for (speeds, verdict) in [
        ((|_, _| 1.0) as Speeds, Verdict::NoGain),
        (last_gains, Verdict::Gain),
    ] {
        let mut world = large(&candidates, speeds, 0);
        let Verdict::Undecided(Doubt::OutOfTime, budget) = world.search(4.0 * MINUTE).verdict
        else {
            panic!("decided too soon");
        };
        assert_eq!(world.search(budget).verdict, verdict);
    }
}

#[test]
fn a_second_run_builds_and_times_nothing_again() {
    let candidates = many();
    let mut world = large(&candidates, few_matter, 0);
    let first = world.search(60.0 * MINUTE);
    let effort = (world.builds, world.timed);
    let second = world.search(90.0 * MINUTE);
    assert_eq!(
        (second.kept(), (world.builds, world.timed)),
        (first.kept(), effort)
    );
    assert_ne!(
        speed(&first),
        speed(&second),
        "the confirmation must be fresh"
    );
}

#[test]
fn other_noise_gives_the_same_gain() {
    let candidates = many();
    for seed in 0..10 {
        let found = large(&candidates, few_matter, seed).search(15.0 * MINUTE);
        assert!((few_matter(&numbers(found.kept()), 0) / 1.38 - 1.0).abs() < 0.02);
        assert!(found.kept().len() <= 15);
    }
}

#[test]
fn lto_is_advised_only_if_it_gains_and_the_search_is_done() {
    let candidates = few();
    for (lto_speed, budget, is_advised) in
        [(1.1, 240.0, true), (0.99, 240.0, false), (1.1, 6.0, false)]
    {
        let mut world = World::new(&candidates, |_, _| 1.0, 0.005, 0);
        world.lto_speed = lto_speed;
        assert_eq!(world.search(budget).lto.is_some(), is_advised);
    }
}

#[test]
fn noise_alone_seldom_gives_a_patch() {
    let candidates = few();
    let verdicts = Vec::from_iter((0..100).map(|seed| {
        World::new(&candidates, |_, _| 1.0, 0.3, seed)
            .search(4.0 * MINUTE)
            .verdict
    }));
    assert!(verdicts.iter().filter(|it| **it == Verdict::Gain).count() <= 5);
    assert!(
        verdicts
            .iter()
            .any(|it| matches!(it, Verdict::Undecided(Doubt::Noise, _)))
    );
}

#[test]
fn choosing_among_benchmarks_lets_no_false_gain_through() {
    let candidates = many();
    // The benchmarks that the trials time gain 20%. The rest lose 2%, which cancels that gain but is
    // too little to count as a regression.
    let speeds = |_: &[usize], workload| if workload % 12 == 0 { 1.2 } else { 0.98 };
    let gains = (0..20).filter(|seed| {
        large(&candidates, speeds, *seed)
            .search(30.0 * MINUTE)
            .verdict
            == Verdict::Gain
    });
    assert!(gains.count() <= 1);

    let mut world = large(&candidates, |_, _| 1.0, 0);
    world.noise = 0.3;
    let job = world.job(200.0 * MINUTE);
    let all = count_false_gains(&mut world, &job, 100).unwrap();
    assert!(all.len() == 100 && all.iter().filter(|it| it.is_gain()).count() <= 5);
}
