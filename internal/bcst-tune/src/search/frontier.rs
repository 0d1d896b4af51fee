//! The sets that have been timed, and the rule that picks one by its speed, patch length and binary size.
//!
//! The patch must have 90% of the greatest gain seen. Among such sets, each extra line must add 1.2% of
//! that gain. So 1.46x in 15 lines beats 1.50x in 100 lines.

use super::lab::Build;
use super::outcome::MIN_GAIN;
use crate::candidates::Set;

/// A binary of up to this multiple of the baseline's size gets no penalty.
pub const FREE_SIZE: f64 = 1.08;
/// Beyond that, 10% more size must bring 15% more speed.
const PRICE_OF_SIZE: f64 = 1.5;
/// Few maintainers merge a longer patch.
pub const MAX_LINES: usize = 40;
const SHARE_OF_GAIN: f64 = 0.9;
const PRICE_OF_A_LINE: f64 = 0.012;
/// Differences in speed below these are too small to measure. The first is the lowest price of a line,
/// and the second is the gain that a whole patch may always give up.
const MIN_PRICE_OF_A_LINE: f64 = 0.004;
const TOLERANCE: f64 = 0.008;

/// A set that has been built and timed.
#[derive(Clone)]
pub struct Entry {
    pub set: Set,
    pub build: Build,
    /// The lines of its patch, plus one for each edit that has a weaker form, so that `#[inline]` wins
    /// a tie with `#[inline(always)]`.
    pub length: usize,
    /// Its speedup over the baseline, capped so that it leaves out any gain too slight to trust.
    pub speed: f64,
    /// Its speedup as measured, without that cap.
    pub measured_speed: f64,
}

#[derive(Default)]
pub struct Frontier {
    pub entries: Vec<Entry>,
}

impl Entry {
    pub const BASELINE: Self = Self {
        set: Set::new(),
        build: Build::BASELINE,
        length: 0,
        speed: 1.0,
        measured_speed: 1.0,
    };

    /// The penalty for a large binary, which divides its speed. It is 1 up to [`FREE_SIZE`].
    pub fn penalty(&self) -> f64 {
        1.0 + PRICE_OF_SIZE * (self.build.size - FREE_SIZE).max(0.0)
    }

    /// Its gain after the size penalty, such as 0.25 for a speedup of 1.25x.
    pub fn gain(&self) -> f64 {
        self.speed / self.penalty() - 1.0
    }
}

impl Frontier {
    /// The greatest gain so far.
    pub fn peak(&self) -> f64 {
        self.peak_within(usize::MAX)
    }

    /// The least gain that a patch must have.
    pub fn floor(&self) -> f64 {
        let peak = self.peak();
        (peak * SHARE_OF_GAIN).min(peak - TOLERANCE)
    }

    /// The gain that a set needs to beat `longer`, if it is `saved` lines shorter.
    pub fn least_gain(&self, longer: &Entry, saved: usize) -> f64 {
        let floor = self.floor().min(longer.gain() - MIN_PRICE_OF_A_LINE);
        (longer.gain() - self.price() * saved as f64).max(floor)
    }

    /// The set that would become the patch, if any gains.
    pub fn best(&self) -> Option<&Entry> {
        let best = self.choose(self.floor(), usize::MAX)?;
        if best.build.lines <= MAX_LINES {
            return Some(best);
        }
        // A patch over `MAX_LINES` must beat the best one within it: at 45 lines by a quarter more
        // gain, and at 60 lines by twice the gain.
        let share = (MAX_LINES as f64 / best.build.lines as f64)
            .powi(2)
            .max(0.5);
        let short = self.peak_within(MAX_LINES);
        match short >= share * best.gain() {
            true => self
                .choose(short - self.price().max(TOLERANCE), MAX_LINES)
                .or(Some(best)),
            false => Some(best),
        }
    }

    /// The set to confirm: the best one, or else a short one whose measured gain was too uncertain to
    /// count.
    pub fn finalist(&self) -> Option<&Entry> {
        let measured_speed = |entry: &&Entry| entry.measured_speed / entry.penalty();
        self.best().or_else(|| {
            let short = self.entries.iter().filter(|it| it.build.lines <= MAX_LINES);
            let hopeful = short.filter(|entry| measured_speed(entry) >= MIN_GAIN * MIN_GAIN);
            hopeful.max_by(|a, b| measured_speed(a).total_cmp(&measured_speed(b)))
        })
    }

    fn price(&self) -> f64 {
        (self.peak() * PRICE_OF_A_LINE).max(MIN_PRICE_OF_A_LINE)
    }

    fn peak_within(&self, lines: usize) -> f64 {
        let entries = self
            .entries
            .iter()
            .filter(|entry| entry.build.lines <= lines);
        entries.map(Entry::gain).fold(0.0, f64::max)
    }

    fn choose(&self, least_gain: f64, most_lines: usize) -> Option<&Entry> {
        let (least_gain, price) = (least_gain.max(MIN_GAIN - 1.0), self.price());
        let merit = |entry: &&Entry| entry.gain() - price * entry.length as f64;
        let entries = self.entries.iter().rev();
        entries
            .filter(|entry| entry.gain() >= least_gain && entry.build.lines <= most_lines)
            .max_by(|a, b| merit(a).total_cmp(&merit(b)))
    }
}

#[test]
fn a_shorter_patch_wins_with_most_of_the_gain() {
    let lines_of_best = |all: &[(f64, usize)]| {
        let entry = |&(speed, lines): &(f64, usize)| Entry {
            build: Build {
                lines,
                ..Build::BASELINE
            },
            length: lines,
            speed,
            ..Entry::BASELINE
        };
        let entries = all.iter().map(entry).collect();
        Frontier { entries }.best().map(|best| best.build.lines)
    };
    assert_eq!(lines_of_best(&[(1.5, 100), (1.46, 15)]), Some(15));
    assert_eq!(lines_of_best(&[(1.5, 35), (1.4, 15)]), Some(35));
    assert_eq!(lines_of_best(&[(1.4, 3), (1.37, 2)]), Some(3));
    assert_eq!(lines_of_best(&[(1.5, 100), (1.3, 30)]), Some(30));
    assert_eq!(lines_of_best(&[(3.0, 45), (1.2, 10)]), Some(45));
    assert_eq!(lines_of_best(&[(1.005, 1)]), None);
}
