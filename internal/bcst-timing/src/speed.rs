//! How much faster one build is than another, and how sure that is.
//!
//! More rounds in one link order say nothing of the next order. So each order counts as one
//! observation, however many rounds it had. The estimate is Hodges and Lehmann's: the median of
//! the averages of all pairs of observations. The interval is that of Wilcoxon's signed-rank test.
//! Neither assumes a bell curve, and one wild order moves neither.

use std::fmt;

/// The chance that the true speed is below the interval, and also that it is above.
const TAIL: f64 = 0.025;

/// The cost of one build divided by that of a contender: above 1, the contender is faster.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Speed {
    /// The estimate.
    pub ratio: f64,
    /// The lower end of the 95% interval, or 0 with fewer than [`Self::FEWEST_ORDERS`].
    pub low: f64,
    /// The upper end, or infinity with fewer than [`Self::FEWEST_ORDERS`].
    pub high: f64,
    /// The number of link orders behind it.
    pub orders: usize,
}

impl Speed {
    /// With fewer link orders, even a win in each is too likely to be luck.
    pub const FEWEST_ORDERS: usize = 6;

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

    /// The speed against a third build, which the other build is `factor` times as fast as.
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

/// Sorts `values`, and gives the middle one. Of two, it gives the geometric mean, so that the
/// median of inverted ratios is the inverted median.
pub(crate) fn median(values: &mut [f64]) -> Option<f64> {
    values.sort_by(f64::total_cmp);
    let upper = *values.get(values.len() / 2)?;
    let lower = values[(values.len() - 1) / 2];
    Some(lower * (upper / lower).sqrt())
}

/// How many of the sorted averages lie outside the interval at each end.
fn averages_outside(observations: usize) -> Option<usize> {
    // The chance of each sum, if each of the ranks 1, 2, 3... joins it on the toss of a coin.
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
