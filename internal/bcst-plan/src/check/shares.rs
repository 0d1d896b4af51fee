//! Shares each arm's weight evenly among its patterns, and each pattern's among its recipients.
//!
//! A recipient is whatever has a weight in the checked table: a segment, a string, or a length of
//! misses.

use super::classes::PatternId;
use crate::model::{Map, Misses, PerArm, Scale, Table, Weight};

/// Leaves the total a factor of two below the solver's limit.
const HEAVIEST_TOTAL: u128 = 1 << 99;

pub(super) struct Shares {
    arms: PerArm<Weight>,
    misses: Weight,
    /// Each pattern, with a recipient that it reaches.
    recipients: Vec<(PatternId, usize)>,
    /// `(recipient, weight, n)`: the recipient gets `weight / n`.
    parts: Vec<(usize, Weight, u128)>,
}

impl Shares {
    pub fn new(table: &Table) -> Self {
        let written = table.arms.iter().any(|arm| arm.weight.is_some())
            || table.misses.weight().is_some()
            || table.options.gaps.is_some();
        let missing = if written { Weight::ZERO } else { Weight::ONE };
        let arms = table.arms.iter();
        Self {
            arms: arms.map(|arm| arm.weight.unwrap_or(missing)).collect(),
            misses: match table.misses {
                Misses::Arm(weight) => weight.unwrap_or(missing),
                Misses::Never | Misses::Implied => Weight::ZERO,
            },
            recipients: Vec::new(),
            parts: Vec::new(),
        }
    }

    /// Notes the patterns that the queries of a recipient reach.
    pub fn reach(&mut self, recipient: usize, patterns: &[PatternId]) {
        for pattern in patterns {
            self.recipients.push((*pattern, recipient));
        }
    }

    /// Shares the weight of misses among `recipients`.
    pub fn miss(&mut self, recipients: &[usize]) {
        let ways = recipients.len() as u128;
        let parts = recipients
            .iter()
            .map(|recipient| (*recipient, self.misses, ways));
        self.parts.extend(parts);
    }

    /// Gives a recipient a weight of its own.
    pub fn give(&mut self, recipient: usize, weight: Weight) {
        self.parts.push((recipient, weight, 1));
    }

    /// Returns the weights of the recipients `0..recipients`, and their scale. Where it fits,
    /// `Scale::parts` is a multiple of `parts`.
    pub fn resolve(mut self, recipients: usize, parts: u128) -> (Vec<u128>, Scale) {
        let reached = Map::grouping(self.recipients);
        let mut patterns = PerArm::from(vec![0; self.arms.len()]);
        for ((arm, _), _) in reached.entries() {
            patterns[*arm] += 1;
        }
        for ((arm, _), recipients) in reached.entries() {
            let ways = patterns[*arm] * recipients.len() as u128;
            let parts = recipients
                .iter()
                .map(|recipient| (*recipient, self.arms[*arm], ways));
            self.parts.extend(parts);
        }
        self.parts.retain(|(_, weight, _)| *weight != Weight::ZERO);

        let mut scale = Scale::fitting(self.parts.iter().map(|(_, weight, _)| *weight));
        let rounded_up =
            |(_, weight, ways): &(usize, Weight, u128)| scale.apply(*weight) / ways + 1;
        let most_parts = HEAVIEST_TOTAL / (1 + self.parts.iter().map(rounded_up).sum::<u128>());
        // Scaling by a common multiple of all the divisors makes every share exact. If that
        // multiple is too large, use the largest factor that fits: the rounding error is far below
        // a float's precision.
        let mut splits = self.parts.iter().map(|(_, _, ways)| *ways);
        let common = splits.try_fold(parts, |common, ways| {
            (common / gcd(common, ways))
                .checked_mul(ways)
                .filter(|common| *common <= most_parts)
        });
        scale.parts = common.unwrap_or(most_parts).min(most_parts);

        let mut weights = vec![0; recipients];
        for (recipient, weight, ways) in self.parts {
            weights[recipient] += scale.apply(weight) * (scale.parts / ways);
        }
        (weights, scale)
    }
}

fn gcd(a: u128, b: u128) -> u128 {
    if b == 0 { a } else { gcd(b, a % b) }
}
