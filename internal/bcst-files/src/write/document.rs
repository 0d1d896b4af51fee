//! Puts counts into a TOML document, and keeps what people wrote there.

use std::collections::{BTreeMap, BTreeSet};
use std::fmt;

use toml_edit::{DocumentMut, Item, Key, Table, TableLike, Value};

use crate::counts::CountedKey;
use crate::int::Int;
use crate::number::parse_quoted;
use crate::order::Order;

/// What becomes of the counts that a table has already.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Mode {
    Add,
    Replace,
}

const SECTIONS: [&str; 3] = ["counts", "hex", "lengths"];

/// Writes a new counts file line by line. Building a `DocumentMut` would take ten times the memory.
pub(super) fn write_new(
    out: &mut fmt::Formatter<'_>,
    tables: &BTreeMap<String, BTreeMap<CountedKey, u64>>,
    orders: &BTreeMap<String, Order>,
) -> fmt::Result {
    writeln!(out, "version = 1")?;
    let mut write_table = |section: &str, name: &str, lines: &[(String, u64)]| {
        writeln!(out, "\n[{section}.{}]", Key::new(name))?;
        let mut lines = lines.iter();
        lines.try_for_each(|(key, count)| writeln!(out, "{} = {}", Key::new(key), value(*count)))
    };
    for section in SECTIONS {
        for (name, counts) in tables {
            let mut lines = lines_of(section, counts);
            lines.sort_unstable_by(|(a, _), (b, _)| rank(a).cmp(&rank(b)));
            if section == "counts" || !lines.is_empty() {
                write_table(section, name, &lines)?;
            }
        }
    }
    let mut orders = orders.iter().filter(|(name, _)| tables.contains_key(*name));
    orders.try_for_each(|(name, order)| write_table("order", name, &lines_of_order(order)))
}

/// Gives a new file its version, below any comments that it has.
pub(super) fn begin(file: &mut DocumentMut) {
    if file.is_empty() {
        let mut comments = file
            .trailing()
            .as_str()
            .unwrap_or_default()
            .trim_end()
            .to_owned();
        if !comments.is_empty() {
            comments.push('\n');
        }
        file.set_trailing("");
        let mut version = Key::new("version");
        version.leaf_decor_mut().set_prefix(comments);
        file.insert_formatted(&version, toml_edit::value(1));
    }
}

/// Puts in the counts of the table `name`. `file` is a valid counts file.
pub(super) fn put(
    file: &mut DocumentMut,
    name: &str,
    counts: &BTreeMap<CountedKey, u64>,
    mode: Mode,
) {
    for section in SECTIONS {
        let lines = lines_of(section, counts);
        let exists = file
            .get(section)
            .is_some_and(|tables| tables.get(name).is_some());
        if exists || section == "counts" || !lines.is_empty() {
            let tables = child(file.as_item_mut(), section, true);
            if let Some(table) = tables.and_then(|tables| child(tables, name, false)) {
                put_sorted(table, &lines, mode);
            }
        }
    }
}

/// Writes the section `[order.NAME]`. With `Mode::Replace` and no `order`, removes the old section.
pub(super) fn put_order(file: &mut DocumentMut, name: &str, order: Option<&Order>, mode: Mode) {
    if let Some(order) = order {
        let lines = lines_of_order(order);
        let tables = child(file.as_item_mut(), "order", true);
        if let Some(table) = tables.and_then(|tables| child(tables, name, false)) {
            put_sorted(table, &lines, mode);
        }
    } else if mode == Mode::Replace {
        if let Some(tables) = file
            .as_table_mut()
            .get_mut("order")
            .and_then(Item::as_table_like_mut)
        {
            tables.remove(name);
        }
    }
}

/// The keys, as text, and the counts that belong in `section`.
fn lines_of(section: &str, counts: &BTreeMap<CountedKey, u64>) -> Vec<(String, u64)> {
    let spelt = counts.iter().map(|(key, &count)| (spell(key), count));
    spelt
        .filter_map(|((home, text), count)| (home == section).then_some((text, count)))
        .collect()
}

fn lines_of_order(order: &Order) -> [(String, u64); 2] {
    let [foreseen, watched] = Order::FIELDS.map(str::to_owned);
    [(foreseen, order.foreseen), (watched, order.watched)]
}

/// Sorts numbers by their value, and ahead of other keys.
fn rank(key: &str) -> (bool, Option<Int>, &str) {
    let number = Int::parse(key);
    (number.is_none(), number, key)
}

/// The section that a key belongs in, and its text there.
fn spell(key: &CountedKey) -> (&'static str, String) {
    match key {
        CountedKey::Text(text) => ("counts", text.clone()),
        CountedKey::Bytes(bytes) => (
            "hex",
            bytes.iter().map(|byte| format!("{byte:02x}")).collect(),
        ),
        CountedKey::Length(length) => ("lengths", length.to_string()),
    }
}

/// The table `name` of `parent`, made if need be. An `implicit` one has no header.
fn child<'a>(parent: &'a mut Item, name: &str, implicit: bool) -> Option<&'a mut Item> {
    let parent = parent.as_table_like_mut()?;
    if !parent.contains_key(name) {
        let mut table = Table::new();
        table.set_implicit(implicit);
        parent.insert(name, Item::Table(table));
    }
    parent.get_mut(name)
}

/// A sorted table stays sorted, so that the order of the runs does not show in the file.
fn put_sorted(table: &mut Item, lines: &[(String, u64)], mode: Mode) {
    let Some(keys) = table.as_table_like_mut() else {
        return;
    };
    let sorted = keys.iter().is_sorted_by_key(|(key, _)| rank(key));
    put_lines(keys, lines, mode);
    if let Some(table) = table.as_table_mut().filter(|_| sorted) {
        table.sort_values_by(|a, _, b, _| rank(a).cmp(&rank(b)));
    }
}

fn put_lines(table: &mut dyn TableLike, lines: &[(String, u64)], mode: Mode) {
    if mode == Mode::Replace {
        let kept: BTreeSet<_> = lines.iter().map(|(key, _)| key.as_str()).collect();
        let keys = table.iter().map(|(key, _)| key);
        let gone: Vec<_> = keys
            .filter(|key| !kept.contains(key))
            .map(str::to_owned)
            .collect();
        // Removing in reverse order shifts the fewest entries.
        for key in gone.iter().rev() {
            table.remove(key);
        }
    }
    for (key, count) in lines {
        if let Some(old) = table.get_mut(key).and_then(Item::as_value_mut) {
            let before = if mode == Mode::Add { read(old) } else { 0 };
            let mut new = value(before.saturating_add(*count));
            *new.decor_mut() = old.decor().clone();
            *old = new;
        } else {
            table.insert(key, Item::Value(value(*count)));
        }
    }
}

/// The value of a count that the reader has accepted.
fn read(count: &Value) -> u64 {
    match count {
        Value::Integer(n) => n.value().unsigned_abs(),
        Value::Float(x) => *x.value() as u64,
        _ => count.as_str().and_then(parse_quoted).unwrap_or(0),
    }
}

/// A count as a TOML value. Above `i64::MAX`, the largest TOML integer, it is written as a string.
fn value(count: u64) -> Value {
    i64::try_from(count).map_or_else(|_| count.to_string().into(), Value::from)
}
