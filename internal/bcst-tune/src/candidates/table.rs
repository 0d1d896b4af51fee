//! Looks the hot keys of a `match`, or of a chain of tests on a character, up in a [table](super::lookup).

use std::ops::RangeInclusive;

use super::candidate::{Candidate, Candidates, Slot, Use};
use super::heat::{Heat, percent, times};
use super::lookup::look_up;
use crate::kind::Kind;
use crate::profile::Keys;
use crate::source::{KEY_TYPES, Within};

/// A `match` whose tests come to a smaller share of all calls and branches gets no table.
const LEAST_SHARE: f64 = 0.02;
const LENGTHS: [i128; 8] = [128, 256, 512, 1024, 2048, 4096, 8192, 16384];
/// The compiler fills a table by trying the patterns on each key, about a million in a second.
const MOST_TRIES: i128 = 1 << 20;
/// A table must hold this share of the runs, and a longer one this much more than the last.
const LEAST_HELD: f64 = 0.5;
const LEAST_MORE_HELD: f64 = 0.04;
const MOST_FOR_A_SITE: usize = 3;

pub fn offer(heat: &Heat, candidates: &mut Candidates) {
    offer_for_matches(heat, candidates);
    offer_for_predicates(heat, candidates);
}

/// Their keys are not counted. The tests are mostly for ASCII, and so that is what the table holds.
fn offer_for_predicates(heat: &Heat, candidates: &mut Candidates) {
    let sources = heat.sources;
    for (at, site) in sources.sites.predicates.entries() {
        let (place, runs) = (site.place, heat.runs_at(site.place.function, site.branch));
        let share = heat.share(runs as f64 * (site.tests as f64 - 1.0).sqrt());
        if share < LEAST_SHARE {
            continue;
        }
        let last = if site.key_type == "u8" { 255 } else { 127 };
        let Some(edit) = look_up(sources, place, &site.constant, site.key_type, &(0..=last)) else {
            continue;
        };
        let new = Candidate {
            what: format!("a table of {} results", last + 1),
            reason: format!(
                "in place of up to {} tests, in code that ran {}",
                site.tests,
                times(runs)
            ),
            edits: vec![edit],
            ..Candidate::new(Kind::Table, place, Slot::Predicate(at), runs)
        };
        let name = format!("{} at {}", new.what, sources.show(place));
        let id = candidates.add(new, sources.text(place));
        candidates.group(&name, Use::Extra, share, [id]);
    }
}

fn offer_for_matches(heat: &Heat, candidates: &mut Candidates) {
    let sources = heat.sources;
    for (at, site) in sources.sites.matches.entries() {
        let Some(keys) = heat.profile.keys.get(&at) else {
            continue;
        };
        let patterns = site.literals().count().max(site.arms.len());
        let runs: u64 = keys.numbers().values().sum();
        let share = heat.share(runs as f64 * (patterns as f64 - 1.0).sqrt());
        if share < LEAST_SHARE
            || site.place.within != Within::Code
            || !KEY_TYPES.contains(&keys.type_name())
        {
            continue;
        }
        for (rank, (range, held)) in ranges(keys, patterns).into_iter().enumerate() {
            let edit = |constant| look_up(sources, site.place, constant, keys.type_name(), &range);
            let Some(edit) = site.constant.as_ref().and_then(edit) else {
                break;
            };
            let length = range.end() - range.start() + 1;
            let new = Candidate {
                what: format!("a table of {length} results"),
                reason: format!(
                    "ran {}, {} of them with a key in the table",
                    times(runs),
                    percent(held, runs)
                ),
                edits: vec![edit],
                ..Candidate::new(Kind::Table, site.place, Slot::Lookup(at), runs)
            };
            let name = format!("{} at {}", new.what, sources.show(site.place));
            let id = candidates.add(new, sources.text(site.place));
            // rustc makes a table or a mask of a few patterns by itself, so that is less sure to gain.
            let usage = if rank == 0 && patterns > 8 {
                Use::Usual
            } else {
                Use::Extra
            };
            candidates.group(&name, usage, share / (rank + 1) as f64, [id]);
        }
    }
}

/// The keys that tables might hold, and how many runs each would serve. The longest comes first.
fn ranges(keys: &Keys, patterns: usize) -> Vec<(RangeInclusive<i128>, u64)> {
    let runs: u64 = keys.numbers().values().sum();
    let greatest = match keys.type_name() {
        "u8" => return vec![(0..=255, runs)],
        "i8" => i8::MAX.into(),
        "i16" => i16::MAX.into(),
        "u16" => u16::MAX.into(),
        // The surrogates that follow are no `char`s, and so could not end a pattern.
        "char" => 0xd7ff,
        _ => i32::MAX.into(),
    };
    let mut found = Vec::<(RangeInclusive<i128>, u64)>::new();
    for length in LENGTHS
        .into_iter()
        .filter(|length| length * patterns as i128 <= MOST_TRIES)
    {
        let held = |first: i128| {
            let range = first..=greatest.min(first + length - 1);
            let held: u64 = keys
                .numbers()
                .range(range.clone())
                .map(|(_, times)| times)
                .sum();
            (range, held)
        };
        let numbers = keys.numbers();
        let firsts = numbers
            .range(0..=greatest)
            .map(|(key, _)| key - key % (length / 2));
        let mut firsts = Vec::from_iter(firsts);
        firsts.dedup();
        // Of equally good ones, the lowest.
        let best = firsts
            .into_iter()
            .rev()
            .map(held)
            .max_by_key(|(_, held)| *held);
        let least = found.last().map_or(LEAST_HELD * runs as f64, |(_, held)| {
            *held as f64 + LEAST_MORE_HELD * runs as f64
        });
        found.extend(best.filter(|(_, held)| *held as f64 >= least));
    }
    found.into_iter().rev().take(MOST_FOR_A_SITE).collect()
}
