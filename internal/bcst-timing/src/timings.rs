//! Rounds, in each of which every contender (a build being compared) runs once.

use std::collections::BTreeMap;

use crate::speed::{Speed, median};

/// A cost is an outlier if it is over `SUSPECT` times the median of the last `RECENT_ROUNDS`.
const SUSPECT: f64 = 1.1;
const RECENT_ROUNDS: usize = 15;

/// The costs of the contenders in each round. `C` is any name for a contender.
///
/// Contenders may join and leave between rounds. Two are compared in the rounds that had both,
/// so that a slow spell of the machine falls on both alike.
#[derive(Debug)]
pub struct Timings<C> {
    random: fastrand::Rng,
    rounds_by_order: BTreeMap<u32, Vec<BTreeMap<C, f64>>>,
}

impl<C: Copy + Ord> Timings<C> {
    /// The seed decides the sequence in which the contenders run in each round.
    pub fn new(seed: u64) -> Self {
        Self {
            random: fastrand::Rng::with_seed(seed),
            rounds_by_order: BTreeMap::new(),
        }
    }

    /// Asks for the cost of each contender once, in a random sequence. A cost that is not a
    /// positive number is left out, and so is the whole round after an error.
    ///
    /// `order` identifies the link order. If the linker cannot vary that, still pass a new number every
    /// few rounds: the interval then covers the machine's noise, but not the effect of code layout.
    pub fn round<E>(
        &mut self,
        order: u32,
        contenders: &[C],
        mut cost: impl FnMut(C) -> Result<f64, E>,
    ) -> Result<(), E> {
        let costs = self.pass(contenders, &mut cost)?;
        self.rounds_by_order.entry(order).or_default().push(costs);
        Ok(())
    }

    /// A [`Self::round`] for orders that get few rounds, where one disturbed run would spoil the order.
    ///
    /// If any cost is well above that contender's recent ones, all contenders run once more, and
    /// each keeps its lower cost. All are treated alike, so none is favoured.
    pub fn steady_round<E>(
        &mut self,
        order: u32,
        contenders: &[C],
        mut cost: impl FnMut(C) -> Result<f64, E>,
    ) -> Result<(), E> {
        let mut costs = self.pass(contenders, &mut cost)?;
        let is_suspect = |(contender, cost): (&C, &f64)| {
            let rounds = self.rounds_by_order.values().flatten().rev();
            let recent = rounds.filter_map(|costs| costs.get(contender).copied());
            let mut recent = Vec::from_iter(recent.take(RECENT_ROUNDS));
            median(&mut recent).is_none_or(|usual| *cost > usual * SUSPECT)
        };
        if costs.iter().any(is_suspect) {
            let again = self.pass(&Vec::from_iter(costs.keys().copied()), &mut cost)?;
            costs.retain(|contender, _| again.contains_key(contender));
            costs
                .iter_mut()
                .for_each(|(contender, cost)| *cost = cost.min(again[contender]));
        }
        self.rounds_by_order.entry(order).or_default().push(costs);
        Ok(())
    }

    fn pass<E>(
        &mut self,
        contenders: &[C],
        cost: &mut impl FnMut(C) -> Result<f64, E>,
    ) -> Result<BTreeMap<C, f64>, E> {
        let mut sequence = contenders.to_vec();
        self.random.shuffle(&mut sequence);
        let mut costs = BTreeMap::new();
        for contender in sequence {
            costs.insert(contender, cost(contender)?);
        }
        costs.retain(|_, cost| cost.is_finite() && *cost > 0.0);
        Ok(costs)
    }

    /// How much faster `contender` is than `other`. `None` if no round had both.
    pub fn speed(&self, contender: C, other: C) -> Option<Speed> {
        let ratios = self.medians(|costs| Some(costs.get(&other)? / costs.get(&contender)?));
        Speed::from_ratios(&ratios)
    }

    /// The median over link orders of the contender's median cost.
    pub fn cost(&self, contender: C) -> Option<f64> {
        median(&mut self.medians(|costs| costs.get(&contender).copied()))
    }

    /// The number of rounds in which the contender has a cost.
    pub fn rounds(&self, contender: C) -> usize {
        let rounds = self.rounds_by_order.values().flatten();
        rounds
            .filter(|costs| costs.contains_key(&contender))
            .count()
    }

    /// For each link order, the median of a figure over the rounds that have it.
    fn medians(&self, figure: impl Fn(&BTreeMap<C, f64>) -> Option<f64>) -> Vec<f64> {
        let of_order =
            |rounds: &Vec<_>| median(&mut Vec::from_iter(rounds.iter().filter_map(&figure)));
        self.rounds_by_order.values().filter_map(of_order).collect()
    }
}
