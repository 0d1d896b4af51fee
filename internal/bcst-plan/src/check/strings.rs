//! Lists the distinct strings of a table, and weighs them and the misses.

use super::classes::{Classes, reached};
use super::shares::Shares;
use crate::ir::{Class, StringKey, Strings};
use crate::model::{Map, Misses, Pattern, Query, Scale, Table, TableError, Variant};

/// The factor by which string weights are multiplied. A miss known only by its length is divided
/// among the gaps at each level of the tree, and without this factor its shares could round to 0.
const PARTS: u128 = 1 << 10;

pub(super) fn list(
    table: &Table,
    classes: &mut Classes,
    shares: &mut Shares,
    errors: &mut Vec<TableError>,
) -> Strings {
    let mut strings = Strings {
        keys: Vec::new(),
        miss: None,
        missed: Vec::new(),
        missed_lengths: Map::default(),
        ignore_case: table.options.ignore_case,
    };
    let mut matching = Vec::new();
    for (id, pattern) in table.numbered_patterns() {
        if let Pattern::Bytes(bytes) = pattern {
            matching.push((strings.fold(bytes), id));
        }
    }
    for (bytes, matching) in Map::grouping(matching).into_entries() {
        let patterns = reached(
            table,
            matching,
            || table.key_type.show_bytes(&bytes),
            errors,
        );
        shares.reach(strings.keys.len(), &patterns);
        let class = Class::Arms(patterns.iter().map(|(arm, _)| *arm).collect());
        strings.keys.push(StringKey {
            bytes,
            class: classes.number(class),
            weight: 0,
        });
    }
    if table.options.variant != Variant::Successful && !matches!(table.misses, Misses::Never) {
        strings.miss = Some(classes.number(Class::MISS));
    }
    strings
}

pub(super) fn weigh(strings: &mut Strings, table: &Table, mut shares: Shares) -> Scale {
    if let Some(counts) = &table.counts {
        for count in counts.iter() {
            add_count(strings, &count.query, u128::from(count.times) * PARTS);
        }
        let mut scale = Scale::fitting([]);
        scale.parts = PARTS;
        return scale;
    }
    // Without counts, spread the weight of misses evenly over the keys' lengths and one greater length.
    let mut lengths = Map::default();
    for key in &strings.keys {
        lengths.entry(key.bytes.len(), 0);
    }
    lengths.entry(
        lengths
            .entries()
            .last()
            .map_or(0, |(longest, _)| longest + 1),
        0,
    );
    let recipients = strings.keys.len()..strings.keys.len() + lengths.entries().len();
    shares.miss(&recipients.clone().collect::<Vec<_>>());
    let (weights, scale) = shares.resolve(recipients.end, PARTS);
    for (key, weight) in strings.keys.iter_mut().zip(&weights) {
        key.weight = *weight;
    }
    if strings.miss.is_some() {
        for (weight, share) in lengths.values_mut().zip(&weights[recipients]) {
            *weight = *share;
        }
        strings.missed_lengths = lengths;
    }
    scale
}

fn add_count(strings: &mut Strings, query: &Query, weight: u128) {
    match query {
        Query::Bytes(bytes) => {
            let bytes = strings.fold(bytes);
            match strings.keys.binary_search_by(|key| key.bytes.cmp(&bytes)) {
                Ok(key) => strings.keys[key].weight += weight,
                Err(_) if strings.miss.is_some() => strings.missed.push((bytes, weight)),
                Err(_) => {}
            }
        }
        Query::Length(length) if strings.miss.is_some() => {
            *strings.missed_lengths.entry(*length, 0) += weight;
        }
        Query::Length(_) | Query::Int(_) => {}
    }
}
