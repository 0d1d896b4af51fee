//! Chooses a few workloads to represent a whole suite, by which code each one runs.

use std::collections::BTreeMap;

use crate::program::{Mix, WorkloadId};

/// A suite of up to this many workloads is always timed whole.
const SMALL_SUITE: usize = 6;
const MAX_CHOSEN: usize = 5;
const MIN_CHOSEN: usize = 3;
/// Stop choosing once the mean [`distance`] from a workload to the nearest chosen one is below this.
const CLOSE_ENOUGH: f64 = 0.1;

/// How often each function and branch ran, by the number of its counter.
pub type Hits = BTreeMap<u64, u64>;

/// Chooses greedily: each step adds the workload that most reduces the total distance to the nearest
/// chosen one.
pub fn choose(all: &[Hits]) -> Mix {
    if all.len() <= SMALL_SUITE {
        return Mix::even(&Vec::from_iter((0..all.len()).map(WorkloadId)));
    }
    let distances = Vec::from_iter(
        all.iter()
            .map(|a| Vec::from_iter(all.iter().map(|b| distance(a, b)))),
    );
    // For each workload, the nearest chosen one and the distance to it.
    let mut nearest = vec![(0, f64::MAX); all.len()];
    for chosen in 1..=MAX_CHOSEN {
        let total_with = |new: &usize| -> f64 {
            nearest
                .iter()
                .zip(&distances[*new])
                .map(|(old, new)| old.1.min(*new))
                .sum()
        };
        let Some(new) = (0..all.len()).min_by(|a, b| total_with(a).total_cmp(&total_with(b)))
        else {
            break;
        };
        let total = total_with(&new);
        for (old, distance) in nearest
            .iter_mut()
            .zip(&distances[new])
            .filter(|(old, new)| **new < old.1)
        {
            *old = (new, *distance);
        }
        if chosen >= MIN_CHOSEN && total < CLOSE_ENOUGH * all.len() as f64 {
            break;
        }
    }
    let mut weights = BTreeMap::new();
    for (chosen, _) in nearest {
        *weights.entry(WorkloadId(chosen)).or_default() += 1;
    }
    Mix(weights.into_iter().collect())
}

/// The share of their work that two workloads do in different places, from 0 to 1.
fn distance(a: &Hits, b: &Hits) -> f64 {
    let [of_a, of_b] = [a, b].map(|hits| hits.values().sum::<u64>().max(1) as f64);
    let common = |(counter, times): (&u64, &u64)| {
        Some((*times as f64 / of_a).min(*b.get(counter)? as f64 / of_b))
    };
    (1.0 - a.iter().filter_map(common).sum::<f64>()).max(0.0)
}

#[test]
fn each_sort_of_workload_gets_one_that_stands_for_it() {
    // 30 run mostly counter 0, 15 run counter 1, and 5 run counter 2. Their lengths vary.
    let sort_of = |at: usize| u64::from(at >= 30) + u64::from(at >= 45);
    let hits = |at| {
        Hits::from([
            (sort_of(at), 1000 * (at as u64 + 1)),
            (9, 10 * (at as u64 % 7)),
        ])
    };
    let Mix(chosen) = choose(&Vec::from_iter((0..50).map(hits)));
    let sorts = chosen.iter().map(|(id, weight)| (sort_of(id.0), *weight));
    assert_eq!(Vec::from_iter(sorts), [(0, 30), (1, 15), (2, 5)]);
}
