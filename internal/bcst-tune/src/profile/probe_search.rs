//! The part of the probe that counts the outcomes of binary searches, and checks their tables.
//!
//! Each function replaces the slice method of the same name. `fields` collects the parts of an entry
//! that the comparator reads. The call compiles only if those are all numbers and strings.

use std::cmp::Ordering;
use std::collections::BTreeMap;
use std::fmt::Write;
use std::hash::{DefaultHasher, Hash, Hasher};
use std::ops::{Range, RangeInclusive};
use std::sync::Mutex;

use super::sync::{lock, unless_nested};

/// For this many distinct outcomes in a table, the comparator is checked against every entry.
/// For later ones, only against the neighbouring entries.
const FULLY_CHECKED: usize = 32;

/// The tables that have been searched, by the site, their address and their length.
static TABLES: Mutex<BTreeMap<(usize, usize, usize), Table>> = Mutex::new(BTreeMap::new());

struct Table {
    /// A hash of the entries, since one constant may have many addresses.
    hash: u64,
    /// Whether it is sorted, with no equal entries.
    is_strict: bool,
    outcomes: BTreeMap<usize, u64>,
}

#[derive(Clone, Hash, PartialEq, Eq, PartialOrd, Ord)]
pub enum Field {
    Number(i128),
    Bytes(Vec<u8>),
}

/// A number or a string, whose comparison has no effects.
pub trait Plain {
    fn add_to(&self, fields: &mut Vec<Field>);
}

/// Does nothing, but compiles only if `P` is [`Plain`].
pub fn plain<P: Plain + ?Sized>(_: &P) {}

/// A range, whose `contains` looks for no substring.
pub trait IsRange {}

impl<P> IsRange for Range<P> {}
impl<P> IsRange for RangeInclusive<P> {}
impl<R: IsRange> IsRange for &R {}

/// Compiles only for a range.
pub fn range<R: IsRange>(_: &R) {}

/// How a comparator folds the case of letters, whether it compares lengths, and whether it reads
/// strings from their ends.
pub type Manner = (Option<fn(&[u8]) -> Vec<u8>>, bool, bool);

pub fn binary_search<T: Ord>(
    site: usize,
    table: &[T],
    fields: impl Fn(&T, &mut Vec<Field>),
    _: Manner,
    key: &T,
) -> Result<usize, usize> {
    let is_strict = |_: &[Vec<Field>]| table.is_sorted_by(|a, b| a < b);
    search(site, table, &fields, &is_strict, &|entry| entry.cmp(key))
}

pub fn binary_search_by_key<'a, T, K: Ord>(
    site: usize,
    table: &'a [T],
    fields: impl Fn(&T, &mut Vec<Field>),
    _: Manner,
    key: &K,
    key_of: impl Fn(&'a T) -> K,
) -> Result<usize, usize> {
    let is_strict = |_: &[Vec<Field>]| table.iter().map(&key_of).is_sorted_by(|a, b| a < b);
    search(site, table, &fields, &is_strict, &|entry| {
        key_of(entry).cmp(key)
    })
}

pub fn binary_search_by<'a, T>(
    site: usize,
    table: &'a [T],
    fields: impl Fn(&T, &mut Vec<Field>),
    manner: Manner,
    compare: impl Fn(&'a T) -> Ordering,
) -> Result<usize, usize> {
    search(
        site,
        table,
        &fields,
        &|entries| is_strict(entries, manner),
        &compare,
    )
}

pub fn partition_point<T>(
    site: usize,
    table: &[T],
    fields: impl Fn(&T, &mut Vec<Field>),
    manner: Manner,
    is_before: impl Fn(&T) -> bool,
) -> usize {
    let compare = |entry: &T| {
        if is_before(entry) {
            Ordering::Less
        } else {
            Ordering::Greater
        }
    };
    binary_search_by(site, table, fields, manner, compare).unwrap_or_else(|at| at)
}

fn search<'a, T>(
    site: usize,
    table: &'a [T],
    fields: &dyn Fn(&T, &mut Vec<Field>),
    is_strict: &dyn Fn(&[Vec<Field>]) -> bool,
    compare: &dyn Fn(&'a T) -> Ordering,
) -> Result<usize, usize> {
    let found = table.binary_search_by(compare);
    let outcome = found.map_or_else(|at| 2 * at, |at| 2 * at + 1);
    unless_nested(|| {
        let first_sight = || {
            let mut entries = vec![Vec::new(); table.len()];
            table
                .iter()
                .zip(&mut entries)
                .for_each(|(entry, own)| fields(entry, own));
            let mut hasher = DefaultHasher::new();
            entries.hash(&mut hasher);
            Table {
                hash: hasher.finish(),
                is_strict: is_strict(&entries),
                outcomes: BTreeMap::new(),
            }
        };
        let mut tables = lock(&TABLES);
        let seen = tables
            .entry((site, table.as_ptr() as usize, table.len()))
            .or_insert_with(first_sight);
        if !seen.outcomes.contains_key(&outcome) {
            let mut checked = match seen.outcomes.len() < FULLY_CHECKED {
                true => 0..table.len(),
                false => (outcome / 2).saturating_sub(1)..table.len().min(outcome / 2 + 2),
            };
            seen.is_strict &= checked.all(|at| compare(&table[at]) == (2 * at + 1).cmp(&outcome));
        }
        *seen.outcomes.entry(outcome).or_default() += 1;
    });
    found
}

/// Whether the entries are strictly sorted, with no overlapping ranges, so that no key can match two.
fn is_strict(entries: &[Vec<Field>], manner: Manner) -> bool {
    let (folding, has_length, is_backwards) = manner;
    let fold = |bytes: &[u8]| folding.map_or(bytes.to_vec(), |fold| fold(bytes));
    let number = |it: &i128| u8::try_from(*it).map_or(*it, |byte| fold(&[byte])[0].into());
    let (mut ranges, mut strings) = (Vec::new(), Vec::new());
    // A comparator may read one field in two ways, as `low` and as `low as u32`.
    let is_repeat = |at: usize| (0..at).any(|other| entries.iter().all(|it| it[other] == it[at]));
    let columns =
        Vec::from_iter((0..entries.first().map_or(0, Vec::len)).filter(|at| !is_repeat(*at)));
    for fields in entries {
        match Vec::from_iter(columns.iter().map(|at| &fields[*at]))[..] {
            [Field::Number(only)] => ranges.push((number(only), number(only))),
            [Field::Number(one), Field::Number(other)] => ranges.push((number(one), number(other))),
            [Field::Bytes(bytes)] => strings.push(fold(bytes)),
            _ => return false,
        }
    }
    // A comparator may name the end of a range before its start.
    if ranges.iter().all(|(one, other)| one >= other) {
        ranges
            .iter_mut()
            .for_each(|range| *range = (range.1, range.0));
    }
    let are_ranges_strict = ranges.iter().all(|(start, end)| start <= end)
        && (ranges.is_sorted_by(|a, b| a.1 < b.0) || ranges.is_sorted_by(|a, b| b.1 < a.0));
    if is_backwards {
        strings.iter_mut().for_each(|it| it.reverse());
    }
    let are_strings_strict = strings.is_sorted_by(|a, b| a < b)
        || (has_length && strings.is_sorted_by(|a, b| (a.len(), a) < (b.len(), b)));
    are_ranges_strict && are_strings_strict
}

/// Adds the lines for the searches to the probe's file.
pub(super) fn write(text: &mut String) {
    for (
        (site, _, length),
        Table {
            hash,
            is_strict,
            outcomes,
        },
    ) in lock(&TABLES).iter()
    {
        let _ = writeln!(
            text,
            "disorder\t{site}\t{hash}\t{length}\t{}",
            u8::from(!is_strict)
        );
        for (outcome, times) in outcomes {
            let _ = writeln!(text, "outcome\t{site}\t{hash}\t{outcome}\t{times}");
        }
    }
}

macro_rules! plain {
    ($($plain:ty)*: |$value:ident| $field:expr) => {$(
        impl Plain for $plain {
            fn add_to(&self, fields: &mut Vec<Field>) {
                let $value = self;
                fields.push($field);
            }
        }
    )*};
}
plain!(bool char u8 u16 u32 u64 usize i8 i16 i32 i64 isize: |number| Field::Number(*number as i128));
plain!(str String: |text| Field::Bytes(text.bytes().collect()));
plain!([u8] Vec<u8>: |bytes| Field::Bytes(bytes.to_vec()));

impl<const N: usize> Plain for [u8; N] {
    fn add_to(&self, fields: &mut Vec<Field>) {
        self[..].add_to(fields);
    }
}

impl<P: Plain + ?Sized> Plain for &P {
    fn add_to(&self, fields: &mut Vec<Field>) {
        P::add_to(self, fields);
    }
}

impl<A: Plain, B: Plain> Plain for (A, B) {
    fn add_to(&self, fields: &mut Vec<Field>) {
        self.0.add_to(fields);
        self.1.add_to(fields);
    }
}

impl<P: Plain> Plain for RangeInclusive<P> {
    fn add_to(&self, fields: &mut Vec<Field>) {
        (self.start(), self.end()).add_to(fields);
    }
}

impl<P: Plain> Plain for Range<P> {
    fn add_to(&self, fields: &mut Vec<Field>) {
        (&self.start, &self.end).add_to(fields);
    }
}
