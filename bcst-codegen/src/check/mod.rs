//! Turns a table into disjoint, weighted keys, or says what is wrong with it.

mod classes;
mod row;
mod rules;
mod shares;
mod strings;

pub(crate) use classes::Class;
pub(crate) use row::{Row, Segment};
pub(crate) use strings::{StringKey, Strings};

use crate::model::{Fault, KeyType, Options, Scale, Table};

/// A table in which every query has exactly one class.
pub(crate) struct Checked {
    pub key_type: KeyType,
    pub keys: Keys,
    /// Numbered in the order of their first keys, so the order of the arms does not show.
    pub classes: Vec<Class>,
    pub options: Options,
    #[cfg_attr(
        not(feature = "cli"),
        allow(dead_code, reason = "only reports read it")
    )]
    pub scale: Scale,
}

/// One query in this many is taken to be unlike those of the profile.
const UNSEEN: u128 = 32;

#[derive(Clone)]
pub(crate) enum Keys {
    Row(Row),
    Strings(Strings),
}

impl Checked {
    /// The table as `fastest` prices it: with a little weight on every key and gap. No profile
    /// has seen every query, and a plan must not be free to be slow on the others.
    pub fn smoothed(&self) -> Self {
        let total: u128 = self.class_weights().iter().sum();
        // Small counts are made finer first, so that the added weight can be small beside them.
        let factor = ((1 << 40) / total.max(1)).max(1);
        let mut keys = self.keys.clone();
        let weights: Vec<_> = match &mut keys {
            Keys::Row(row) => row
                .segments
                .iter_mut()
                .map(|segment| &mut segment.weight)
                .collect(),
            Keys::Strings(strings) => {
                let missed = strings.missed.iter_mut().map(|(_, weight)| weight);
                for weight in missed.chain(strings.missed_lengths.values_mut()) {
                    *weight *= factor;
                }
                strings.keys.iter_mut().map(|key| &mut key.weight).collect()
            }
        };
        let added = (total * factor / UNSEEN / weights.len().max(1) as u128).max(1);
        for weight in weights {
            *weight = *weight * factor + added;
        }
        Self {
            keys,
            classes: self.classes.clone(),
            options: self.options.clone(),
            ..*self
        }
    }

    /// The weight of the queries of each class.
    pub fn class_weights(&self) -> Vec<u128> {
        let mut weights = vec![0; self.classes.len()];
        match &self.keys {
            Keys::Row(row) => {
                for segment in &row.segments {
                    weights[segment.class] += segment.weight;
                }
            }
            Keys::Strings(strings) => {
                for key in &strings.keys {
                    weights[key.class] += key.weight;
                }
                if let Some(miss) = strings.miss {
                    weights[miss] += strings.misses_by_length().values().sum::<u128>();
                }
            }
        }
        weights
    }
}

pub(crate) fn check(table: &Table) -> Result<Checked, Vec<Fault>> {
    let mut faults = rules::faults(table);
    if !faults.is_empty() {
        return Err(faults);
    }
    let mut classes = classes::Classes::default();
    let mut shares = shares::Shares::new(table);
    let (keys, scale) = if table.key_type.is_string() {
        let mut strings = Strings::new(table, &mut classes, &mut shares, &mut faults);
        let scale = strings.weigh(table, shares);
        (Keys::Strings(strings), scale)
    } else {
        let mut row = Row::new(table, &mut classes, &mut shares, &mut faults);
        let scale = row.weigh(table, shares);
        (Keys::Row(row), scale)
    };
    if !faults.is_empty() {
        return Err(faults);
    }
    Ok(Checked {
        key_type: table.key_type,
        keys,
        classes: classes.into_list(),
        options: table.options.clone(),
        scale,
    })
}
