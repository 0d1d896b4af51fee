//! How much faster one build is than another, and how sure that is.
//!
//! Repeated rounds in one link order say nothing about other orders, so each order counts as one
//! observation. The estimate is the Hodges-Lehmann estimator: the median of the averages of all pairs
//! of observations. The confidence interval is from the Wilcoxon signed-rank test. Neither assumes a
//! normal distribution, and both are robust to an outlier.

use std::fmt;

/// The chance that the true speed is below the interval, and also that it is above.
const TAIL: f64 = 0.025;

/// A speedup: one build's cost divided by a contender's. Above 1, the contender is faster.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Speed {
    /// The estimate.
    pub ratio: f64,
    /// The lower end of the 95% interval, or 0 with fewer than [`Self::MIN_ORDERS`].
    pub low: f64,
    /// The upper end, or infinity with fewer than [`Self::MIN_ORDERS`].
    pub high: f64,
    /// The number of link orders that were timed.
    pub orders: usize,
}

impl Speed {
    /// With fewer link orders, even a win in every one is not significant at the 95% level.
    pub const MIN_ORDERS: usize = 6;

    /// The speed that these ratios show, one for each link order. `None` if there are none.
    pub fn from_ratios(ratios: &[f64]) -> Option<Self> {
        let mut averages = Vec::new();
        for (index, first) in ratios.iter().enumerate() {
            averages.extend(ratios[index..].iter().map(|second| (first * second).sqrt()));
        }
        let ratio = median(&mut averages)?;
        let (low, high) = match averages_outside(ratios.len()) {
            Some(outside) => (averages[outside], averages[averages.len() - 1 - outside]),
            None => (0.0, f64::INFINITY),
        };
        let orders = ratios.len();
        Some(Self {
            ratio,
            low,
            high,
            orders,
        })
    }

    /// Chains speedups: if this is A's over B, and B is `factor` times as fast as C, it returns A's over C.
    pub fn times(self, factor: f64) -> Self {
        Self {
            ratio: self.ratio * factor,
            low: self.low * factor,
            high: self.high * factor,
            ..self
        }
    }

    /// Whether the whole interval is above 1. For equal builds, that happens once in 40 times.
    pub fn is_gain(&self) -> bool {
        self.low > 1.0
    }

    /// Whether the whole interval is below 1.
    pub fn is_loss(&self) -> bool {
        self.high < 1.0
    }
}

impl fmt::Display for Speed {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let Self {
            ratio, low, high, ..
        } = self;
        if high.is_finite() {
            write!(f, "{ratio:.2}x ({low:.2} to {high:.2})")
        } else {
            write!(f, "{ratio:.2}x (too few runs for an interval)")
        }
    }
}

/// Sorts `values`, and returns their median. For an even count it takes the geometric mean of the
/// middle two, so that the median of the reciprocals is the reciprocal of the median.
pub(crate) fn median(values: &mut [f64]) -> Option<f64> {
    values.sort_by(f64::total_cmp);
    let upper = *values.get(values.len() / 2)?;
    let lower = values[(values.len() - 1) / 2];
    Some(lower * (upper / lower).sqrt())
}

/// How many of the sorted averages lie outside the interval at each end.
fn averages_outside(observations: usize) -> Option<usize> {
    // The null distribution of the rank sum: each rank 1, 2, 3… is included with probability 1/2.
    let mut chances = vec![0.0; observations * (observations + 1) / 4 + 1];
    chances[0] = 1.0;
    for rank in 1..=observations {
        for sum in (0..chances.len()).rev() {
            let joined = sum.checked_sub(rank).map_or(0.0, |rest| chances[rest]);
            chances[sum] = (chances[sum] + joined) / 2.0;
        }
    }
    let mut total = 0.0;
    let in_tail = |chance: &&f64| {
        total += **chance;
        total <= TAIL
    };
    chances.iter().take_while(in_tail).count().checked_sub(1)
}
