//! The search in a made-up world, where the speed of each set is known.

use anyhow::Result;
use bcst_timing::Timings;

use super::{Build, BuildId, Dropped, Found, Lab, Refusal, count_false_gains, search};
use crate::candidates::{Candidate, CandidateId, Candidates, Set, Slot, Use};
use crate::kind::Kind;
use crate::source::{Id, Place};

const BUDGET: f64 = 240.0;
const PACE: f64 = 0.1;

struct World {
    speed: fn(&[usize]) -> f64,
    /// The candidates that do not build, and those that clippy objects to.
    broken: Set,
    linted: Set,
    /// The candidate that makes the binary a fifth larger.
    bulky: Option<CandidateId>,
    noise: f64,
    left: f64,
    random: fastrand::Rng,
    speeds: Vec<f64>,
}

impl World {
    fn new(speed: fn(&[usize]) -> f64, noise: f64, seed: u64) -> Self {
        let (broken, linted, random) = (Set::new(), Set::new(), fastrand::Rng::with_seed(seed));
        Self {
            speed,
            broken,
            linted,
            bulky: None,
            noise,
            left: BUDGET,
            random,
            speeds: Vec::new(),
        }
    }
}

fn refuse(blamed: Set) -> Result<(), Refusal> {
    match blamed.is_empty() {
        true => Ok(()),
        false => Err(Refusal {
            why: Dropped::Warns("no".into()),
            blamed,
        }),
    }
}

fn numbers(set: &Set) -> Vec<usize> {
    set.iter().map(|id| id.0).collect()
}

impl Lab for World {
    fn left(&self) -> f64 {
        self.left
    }

    fn pace(&self) -> f64 {
        PACE
    }

    fn vetting_time(&self) -> f64 {
        1.0
    }

    fn build(&mut self, set: &Set, _: f64) -> Result<Result<Build, Refusal>> {
        self.left -= 2.0;
        self.speeds.push((self.speed)(&numbers(set)));
        let id = BuildId::Changed(self.speeds.len() - 1);
        let is_bulky = self.bulky.is_some_and(|id| set.contains(&id));
        Ok(refuse(set & &self.broken).map(|()| Build {
            id,
            size: if is_bulky { 1.2 } else { 1.0 },
            ..Build::BASELINE
        }))
    }

    fn vet(&mut self, set: &Set, _: f64) -> Result<Result<(), Refusal>> {
        self.left -= 1.0;
        Ok(refuse(set & &self.linted))
    }

    fn time(
        &mut self,
        order: u32,
        builds: &[BuildId],
        timings: &mut Timings<BuildId>,
    ) -> Result<Vec<(BuildId, Dropped)>> {
        self.left -= PACE * builds.len() as f64;
        timings.steady_round(order, builds, |id| -> Result<f64> {
            let speed = if let BuildId::Changed(at) = id {
                self.speeds[at]
            } else {
                1.0
            };
            Ok((1.0 + self.noise * self.random.f64()) / speed)
        })?;
        Ok(Vec::new())
    }

    fn announce(&self, _: &str) {}
}

/// Candidates 0 to 7 are a base, and 8 is a weaker 7. 9 and 10 are usual, 11 is extra, 12 is advice,
/// and 13 is a detail.
fn candidates() -> Candidates {
    let (mut candidates, place) = (Candidates::default(), Place::FIRST);
    for at in 0..14 {
        let (kind, slot) = if at < 9 {
            (Kind::Inline, Slot::Function(Id::new(at.min(7))))
        } else {
            (Kind::Cold, Slot::Branch(Id::new(at)))
        };
        candidates.add(Candidate::new(kind, place, slot, at as u64), "");
    }
    candidates.all[7].weaker = Some(CandidateId(8));
    for (usage, members) in [
        (Use::Base, 0..8),
        (Use::Usual, 9..11),
        (Use::Extra, 11..12),
        (Use::Advice, 12..13),
        (Use::Detail, 13..14),
    ] {
        candidates.group("a group", usage, 0.5, members.map(CandidateId));
    }
    candidates
}

fn run(mut world: World) -> Found {
    let found = search(&mut world, &candidates()).unwrap();
    assert!(world.left > -0.07 * BUDGET);
    found
}

/// 2 and 7 gain only together, and 8 does as well as 7. 9 loses, and 11 and 12 gain.
fn rugged(set: &[usize]) -> f64 {
    let factor = |is_so: bool, factor| if is_so { factor } else { 1.0 };
    let has = |id| set.contains(&id);
    factor(has(2) && (has(7) || has(8)), 1.3)
        * factor(has(9), 0.9)
        * factor(has(11), 1.1)
        * factor(has(12), 1.2)
}

#[test]
fn it_keeps_only_what_is_needed_and_the_weaker_hint() {
    for seed in 0..10 {
        let found = run(World::new(rugged, 0.01, seed));
        assert_eq!(numbers(found.kept()), [2, 8, 11]);
        assert!((found.confirmed().unwrap().speed.ratio - 1.43).abs() < 0.02);
        assert_eq!(found.advice.unwrap().0, CandidateId(12));
    }
}

#[test]
fn a_move_that_is_refused_does_not_sink_its_recipe() {
    let (broken, linted) = ([CandidateId(3)].into(), [CandidateId(11)].into());
    let found = run(World {
        broken,
        linted,
        ..World::new(rugged, 0.01, 0)
    });
    assert_eq!(numbers(found.kept()), [2, 8]);
    assert_eq!(
        Vec::from_iter(found.refused.into_keys()),
        [CandidateId(3), CandidateId(11)]
    );
}

#[test]
fn a_detail_is_tried_on_top_of_the_shrunk_set() {
    let only_beside_few = |set: &[usize]| {
        rugged(set)
            * if set.contains(&13) && set.len() < 5 {
                1.05
            } else {
                1.0
            }
    };
    assert_eq!(
        numbers(run(World::new(only_beside_few, 0.01, 0)).kept()),
        [2, 8, 11, 13]
    );
}

#[test]
fn a_much_larger_binary_is_not_worth_a_tenth_and_the_trial_says_so() {
    let found = run(World {
        bulky: Some(CandidateId(11)),
        ..World::new(rugged, 0.01, 0)
    });
    assert_eq!(numbers(found.kept()), [2, 8]);
    let mut names = found.trials.iter().map(|trial| &trial.name);
    assert!(names.any(|name| name.ends_with("(a binary 20% larger)")));
}

#[test]
fn small_losses_do_not_add_up() {
    let each_helps = |set: &[usize]| 1.0 + 0.006 * set.iter().filter(|id| **id < 9).count() as f64;
    let found = run(World::new(each_helps, 0.0, 0));
    assert!(found.confirmed().unwrap().speed.ratio > 1.04);
}

#[test]
fn noise_alone_seldom_gives_a_patch() {
    let patches = (0..100).filter(|seed| !run(World::new(|_| 1.0, 0.3, *seed)).kept().is_empty());
    assert!(patches.count() <= 5);
    let all = count_false_gains(&mut World::new(|_| 1.0, 0.3, 0), 40).unwrap();
    assert!(all.len() == 40 && all.iter().filter(|it| it.is_gain()).count() <= 2);
}
