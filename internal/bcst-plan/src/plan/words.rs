//! Builds the tree for strings: it searches on the length first, then on words of up to 8 bytes.
//! Each of these searches is a weighted tree of its own.

use bcst_core::{AUTO_BUDGET, Effort};
use bcst_files::Int;

use super::tree::Level;
use crate::ir::{Part, Row, Segment, Step, StringKey, Strings, Test};
use crate::model::{ClassId, Id, Map, TableError, Tests};

/// A lone key with more words than this left to verify is compared in a loop.
const MAX_UNROLLED: usize = 4;

/// Enough to solve a search among a handful of values exactly.
const MIN_BUDGET: u64 = 10_000;

pub(super) fn grow(strings: &Strings, tests: Tests, effort: Effort) -> Result<Step, TableError> {
    let group = Group {
        keys: strings.keys.iter().collect(),
        missed: strings.missed.iter().collect(),
        unknown: 0,
    };
    let grower = Grower {
        strings,
        tests,
        effort,
        total: strings.weight(),
    };
    match grower.settled(&group) {
        Some(class) => Ok(Step::Class(class)),
        None => grower.level(group, Part::Length, &[], 0),
    }
}

struct Grower<'a> {
    strings: &'a Strings,
    tests: Tests,
    effort: Effort,
    total: u128,
}

/// The queries that agree in every part read so far.
#[derive(Default)]
struct Group<'a> {
    keys: Vec<&'a StringKey>,
    missed: Vec<&'a (Vec<u8>, u128)>,
    /// The weight of the misses whose bytes are not known.
    unknown: u128,
}

impl Group<'_> {
    fn key_weight(&self) -> u128 {
        self.keys.iter().map(|key| key.weight).sum()
    }

    fn weight(&self) -> u128 {
        self.key_weight() + self.missed.iter().map(|miss| miss.1).sum::<u128>() + self.unknown
    }
}

impl Grower<'_> {
    /// The class of a group that needs no further test.
    fn settled(&self, group: &Group<'_>) -> Option<ClassId> {
        match (self.strings.miss, group.keys.first()) {
            (Some(miss), None) => Some(miss),
            (None, Some(first)) => {
                let alike = group.keys.iter().all(|key| key.class == first.class);
                alike.then_some(first.class)
            }
            _ => None,
        }
    }

    /// Builds the step for a group whose strings have the same length. `unread` lists the words
    /// that have not been compared yet.
    fn step(
        &self,
        group: Group<'_>,
        mut unread: Vec<Part>,
        depth: usize,
    ) -> Result<Step, TableError> {
        if let Some(class) = self.settled(&group) {
            return Ok(Step::Class(class));
        }
        if let ([key], Some(miss)) = (&group.keys[..], self.strings.miss) {
            if unread.is_empty() {
                return Ok(Step::Class(key.class));
            }
            if unread.len() > MAX_UNROLLED {
                let hit = (Step::Class(key.class), key.weight);
                let miss = (Step::Class(miss), group.weight() - key.weight);
                return Ok(Step::branch(Test::Is(key.bytes.clone()), hit, miss));
            }
        }
        let word = unread.remove(most_telling(&group, &unread));
        self.level(group, word, &unread, depth)
    }

    /// Reads `part` and searches among the values that the group's keys have there.
    fn level(
        &self,
        group: Group<'_>,
        part: Part,
        unread: &[Part],
        depth: usize,
    ) -> Result<Step, TableError> {
        let (row, mut groups) = self.split(group, part);
        let level = Level {
            row: &row,
            tests: self.tests,
            equal_on_gaps: true,
        };
        let solution = level.solve(self.effort_for(&row))?;
        let mut leaf = |class: ClassId, depth| {
            let Some(group) = groups.get_mut(class.index()).map(std::mem::take) else {
                return self.step(Group::default(), Vec::new(), depth);
            };
            let unread = match part {
                Part::Length => words_of(group.keys[0].bytes.len()),
                Part::Word { .. } => unread.to_vec(),
            };
            self.step(group, unread, depth)
        };
        Ok(match level.spell(solution.tree(), depth, &mut leaf)? {
            step @ Step::Branch(_) if row.segments.len() > 1 => Step::Read(part, Box::new(step)),
            step => step,
        })
    }

    /// Splits a group by the value of `part`. Returns the row of those values and the new groups.
    /// The value of group `i` has class `i`, and all gaps have the class `groups.len()`.
    fn split<'a>(&self, group: Group<'a>, part: Part) -> (Row, Vec<Group<'a>>) {
        let mut groups = Map::default();
        for key in group.keys {
            groups
                .entry(part.of(&key.bytes), Group::default())
                .keys
                .push(key);
        }
        let mut strays = Vec::new();
        for miss in group.missed {
            let value = part.of(&miss.0);
            match groups.get_mut(&value) {
                Some(group) => group.missed.push(miss),
                None => strays.push((value, miss.1)),
            }
        }
        if part == Part::Length {
            for (length, weight) in self.strings.missed_lengths.entries() {
                match groups.get_mut(&(*length as u64)) {
                    Some(group) => group.unknown += weight,
                    None => strays.push((*length as u64, *weight)),
                }
            }
        }

        let greatest = match part {
            Part::Length => u64::MAX,
            Part::Word { width, .. } => u64::MAX >> (64 - 8 * width),
        };
        let weights = groups
            .entries()
            .iter()
            .map(|(value, group)| (*value, group.weight()));
        let mut row = Row::of_values(weights, self.strings.miss.map(|_| greatest));
        for (value, weight) in strays {
            if let Some(gap) = row.find(Int::from(value)) {
                row.segments[gap].weight += weight;
            }
        }
        let is_gap = |segment: &&mut Segment| segment.is_gap;
        let gaps = row.segments.iter_mut().filter(is_gap).count() as u128;
        for gap in row.segments.iter_mut().filter(is_gap) {
            gap.weight += group.unknown / gaps;
        }
        (
            row,
            groups
                .into_entries()
                .into_iter()
                .map(|(_, group)| group)
                .collect(),
        )
    }

    /// The effort for one search. Under `Effort::Auto`, its budget grows with its share of all queries.
    fn effort_for(&self, row: &Row) -> Effort {
        if self.effort != Effort::Auto {
            return self.effort;
        }
        let share = (row.weight() << 16) / self.total.max(1);
        Effort::Budget(MIN_BUDGET + (AUTO_BUDGET >> 17) * share as u64)
    }
}

impl Row {
    /// A row of single values, each its own class. With `greatest`, gaps fill the rest of the
    /// values up to it.
    fn of_values(
        values: impl ExactSizeIterator<Item = (u64, u128)>,
        greatest: Option<u64>,
    ) -> Self {
        let gap_class = values.len();
        let segment = |from: u64, to: u64, class, weight| Segment {
            from: Int::from(from),
            to: Int::from(to),
            class: ClassId::new(class),
            weight,
            is_gap: class == gap_class,
        };
        let mut segments = Vec::new();
        let mut next = Some(0);
        for (class, (value, weight)) in values.enumerate() {
            if let Some(from) = next.filter(|from| greatest.is_some() && *from < value) {
                segments.push(segment(from, value - 1, gap_class, 0));
            }
            segments.push(segment(value, value, class, weight));
            next = value.checked_add(1);
        }
        if let Some((from, to)) = next.zip(greatest).filter(|(from, to)| from <= to) {
            segments.push(segment(from, to, gap_class, 0));
        }
        Self {
            segments,
            written: (Int::ZERO, Int::from(u64::MAX)),
        }
    }
}

/// Words that cover a string of this length. The last may overlap the one before.
fn words_of(length: usize) -> Vec<Part> {
    let width = length.min(8);
    let word = |index: usize| Part::Word {
        at: (8 * index).min(length - width),
        width,
    };
    (0..length.div_ceil(8)).map(word).collect()
}

/// The position of the word in which two queries of the group are least likely to agree.
fn most_telling(group: &Group<'_>, words: &[Part]) -> usize {
    if words.len() == 1 {
        return 0;
    }
    // Every key counts for a little, so that keys never seen are told apart too.
    let unit = (group.weight() >> 24).max(1);
    let agreement = |word: &Part| {
        let mut sizes = Map::default();
        for key in &group.keys {
            *sizes.entry(word.of(&key.bytes), 0) += key.weight / unit + 1;
        }
        for (bytes, weight) in &group.missed {
            if let Some(size) = sizes.get_mut(&word.of(bytes)) {
                *size += weight / unit;
            }
        }
        sizes
            .entries()
            .iter()
            .map(|(_, size)| size * size)
            .sum::<u128>()
    };
    (0..words.len())
        .min_by_key(|at| agreement(&words[*at]))
        .unwrap_or(0)
}
