//! The search, on made-up timings and a made-up clock.

use bcst_timing::Timings;

use super::{BuildId, Candidate, Dropped, Found, Lab, search};
use crate::Result;

/// The options of a candidate are its true speed, or a word for how it goes wrong.
struct MadeUp {
    random: fastrand::Rng,
    left: f64,
    build_time: f64,
    builds: Vec<Vec<Candidate>>,
    /// The link orders so far.
    orders: Vec<u32>,
}

impl Lab for MadeUp {
    fn left(&self) -> f64 {
        self.left
    }

    fn pace(&self) -> f64 {
        0.2
    }

    fn build(&mut self, choice: &[Candidate], limit: f64) -> Result<Result<BuildId, Dropped>> {
        self.left -= self.build_time.min(limit);
        self.builds.push(choice.to_vec());
        Ok(match &*choice[0].options {
            _ if self.build_time > limit => Err(Dropped::OutOfTime),
            "broken" => Err(Dropped::DoesNotBuild(String::new())),
            _ => Ok(BuildId::Changed(self.builds.len() - 1)),
        })
    }

    /// The link order moves a build by up to a tenth, and the machine's pace drifts.
    fn time(
        &mut self,
        order: u32,
        ids: &[BuildId],
        timings: &mut Timings<BuildId>,
    ) -> Result<Vec<(BuildId, Dropped)>> {
        assert!(!self.orders.contains(&order), "a link order is used again");
        self.orders.push(order);
        self.left -= self.pace() * ids.len() as f64;
        let (pace, mut dropped) = (1.0 + self.random.f64(), Vec::new());
        timings.round(order, ids, |id| -> Result<f64> {
            let choice = match id {
                BuildId::Changed(at) => &self.builds[at][..],
                _ => &[],
            };
            let speeds = choice
                .iter()
                .map(|candidate| candidate.options.parse::<f64>());
            let speed = speeds.product::<Result<f64, _>>().unwrap_or_else(|_| {
                dropped.push((id, Dropped::OtherOutput));
                10.0
            });
            Ok(pace * (1.0 + 0.1 * self.random.f64()) / speed)
        })?;
        Ok(dropped)
    }

    fn announce(&self, _: &str, _: &[Candidate]) {}
}

/// Searches for four minutes, and sees that it takes no longer.
fn found(candidates: &[(usize, &str)], build_time: f64, seed: u64) -> Found {
    let random = fastrand::Rng::with_seed(seed);
    let mut lab = MadeUp {
        random,
        left: 240.0,
        build_time,
        builds: Vec::new(),
        orders: Vec::new(),
    };
    let candidate = |&(site, options): &(usize, &str)| Candidate {
        site,
        options: options.into(),
    };
    let found = search(&mut lab, candidates.iter().map(candidate).collect()).unwrap();
    assert!(lab.left > -1e-6, "{} s over the budget", -lab.left);
    found
}

fn kept(found: &Found) -> Vec<&str> {
    found.kept().iter().map(|kept| &*kept.options).collect()
}

#[test]
fn the_best_of_many_equal_candidates_is_seldom_claimed() {
    let candidates = Vec::from_iter((0..16).map(|at| (at / 2, "1")));
    let claims = (0..100).filter(|&seed| !found(&candidates, 3.0, seed).kept().is_empty());
    assert!(claims.count() <= 100 / 20);
}

#[test]
fn a_gain_of_three_percent_is_found_among_duds() {
    let mut candidates = Vec::from_iter((0..12).map(|at| (at / 2, ["1", "0.97"][at % 2])));
    candidates[5].1 = "1.03";
    let finds = (0..40).filter(|&seed| kept(&found(&candidates, 3.0, seed)).contains(&"1.03"));
    let finds = finds.count();
    assert!(finds >= 32, "{finds}");
}

#[test]
fn each_site_gets_its_best_candidate_and_faulty_ones_are_dropped() {
    let candidates = [
        (0, "1.1"),
        (0, "wrong"),
        (0, "1.3"),
        (1, "broken"),
        (1, "0.9"),
        (2, "1.08"),
    ];
    for build_time in [1.0, 15.0] {
        let found = found(&candidates, build_time, 1);
        assert_eq!(kept(&found), ["1.3", "1.08"]);
        assert_eq!(found.trials[1].outcome, Err(Dropped::OtherOutput));
        let speed = found.confirmed().unwrap().speed;
        assert!((speed.ratio / (1.3 * 1.08) - 1.0).abs() < 0.03, "{speed}");
    }
}

#[test]
fn while_nothing_gains_the_search_goes_on() {
    let mut candidates = Vec::from_iter((0..16).map(|site| (site, "0.8")));
    candidates.push((16, "1.3"));
    assert_eq!(kept(&found(&candidates, 10.0, 1)), ["1.3"]);
}

#[test]
fn slow_builds_leave_time_for_the_confirmation() {
    let candidates = [(0, "1.2"), (1, "1"), (2, "1"), (3, "1"), (4, "1.5")];
    let slow = found(&candidates, 60.0, 1);
    assert_eq!(kept(&slow), ["1.2"]);
    assert_eq!(slow.trials[4].outcome, Err(Dropped::OutOfTime));
    assert!(found(&candidates, 600.0, 1).confirmation.is_none());
}
