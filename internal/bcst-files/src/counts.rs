//! Reads a counts file.

use std::collections::BTreeMap;

use crate::error::Error;
use crate::memory::Footprint;
use crate::number::{parse_bare, parse_quoted, parse_u64};
use crate::order::Order;
use crate::source::Source;
use crate::spelling::{did_you_mean, parse_hex};
use crate::syntax::{self, Item, Table, Value};

/// The memory needed for the syntax tree, and for the entries that are made from it.
const FOOTPRINT: Footprint = Footprint {
    byte: 3,
    token: 0,
    value: 370,
    table: 1200,
};

/// The tables of a counts file, by name.
#[derive(Clone, Debug, Default)]
pub struct Counts {
    tables: BTreeMap<String, Vec<Entry>>,
    orders: BTreeMap<String, Order>,
}

/// One line of a counts file.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Entry {
    /// What was asked for.
    pub key: CountedKey,
    /// How often.
    pub count: u64,
    /// Where the key stands in the text of the file.
    pub offset: usize,
}

/// A key of a counts file. The file does not say its type; the table that uses it does.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum CountedKey {
    /// From `[counts.NAME]`: an integer, a character, a string or a pattern, as written.
    Text(String),
    /// From `[hex.NAME]`: bytes that need not be UTF-8.
    Bytes(Vec<u8>),
    /// From `[lengths.NAME]`: any missed string of this many bytes.
    Length(u64),
}

impl Counts {
    /// Reads the counts in `source`.
    pub fn parse(source: &Source) -> Result<Self, Error> {
        FOOTPRINT.check(source)?;
        let document = syntax::parse(source.text()).map_err(|error| source.explain(error))?;
        // Check the version first: if the file is from a newer bcst, that explains any other error.
        if let Some(version) = document.items.get("version") {
            source.check_version_number(whole_number(source, version), version.span.start)?;
        }
        let mut tables = BTreeMap::<String, Vec<Entry>>::new();
        let mut orders = BTreeMap::new();
        for (section, names) in &document.items {
            if section == "version" {
                continue;
            } else if section == "order" {
                for (name, fields) in &as_table(source, names, section)?.items {
                    orders.insert(name.clone(), read_order(source, fields)?);
                }
                continue;
            } else if !matches!(section.as_str(), "counts" | "hex" | "lengths") {
                return Err(source.error(names.key_offset, unknown_section(section, names)));
            }
            for (name, keys) in &as_table(source, names, section)?.items {
                let entries = tables.entry(name.clone()).or_default();
                for (key, count) in &as_table(source, keys, section)?.items {
                    let offset = count.key_offset;
                    let count = read_count(source, key, count)?;
                    let key = CountedKey::read(section, key);
                    let key = key.map_err(|cause| source.error(offset, cause))?;
                    entries.push(Entry { key, count, offset });
                }
            }
        }
        for entries in tables.values_mut() {
            entries.sort_by(|a, b| (&a.key, a.offset).cmp(&(&b.key, b.offset)));
        }
        Ok(Self { tables, orders })
    }

    /// The entries of the table `name`, in the order of their keys.
    pub fn table(&self, name: &str) -> Option<&[Entry]> {
        self.tables.get(name).map(Vec::as_slice)
    }

    /// How predictable the queries of the table `name` were, if the file says.
    pub fn order(&self, name: &str) -> Option<Order> {
        self.orders.get(name).copied()
    }

    /// The names of the tables, sorted.
    pub fn names(&self) -> impl Iterator<Item = &str> {
        self.tables.keys().map(String::as_str)
    }
}

impl CountedKey {
    /// Reads the key `text` of `section`.
    fn read(section: &str, text: &str) -> Result<Self, String> {
        let shown = text.escape_debug();
        match section {
            "hex" => parse_hex(text).map(Self::Bytes).ok_or_else(|| {
                format!("`{shown}` is not hex; write two digits for each byte, as in `ff00`")
            }),
            "lengths" => parse_u64(text).map(Self::Length).ok_or_else(|| {
                format!("`{shown}` is not a length; write a number of bytes, as in `12`")
            }),
            _ => Ok(Self::Text(text.to_owned())),
        }
    }
}

fn unknown_section(section: &str, item: &Item) -> String {
    let advice = did_you_mean(section, &["version", "counts", "hex", "lengths", "order"]);
    let shown = section.escape_debug();
    if section == "dispatch" {
        "`dispatch` belongs in a dispatch file, and a counts file is expected here".to_owned()
    } else if advice.ends_with('?') {
        format!("unknown field `{shown}`; {advice}")
    } else if item.as_table().is_some() {
        format!("unknown section `{shown}`; a table's counts go under `[counts.NAME]`")
    } else {
        format!("unknown field `{shown}`; counts go under a `[counts.NAME]` header")
    }
}

fn as_table<'a>(source: &Source, item: &'a Item, section: &str) -> Result<&'a Table, Error> {
    item.as_table().ok_or_else(|| {
        let cause =
            format!("expected `key = count` lines under `[{section}.NAME]`, with the table's name");
        source.error(item.span.start, cause)
    })
}

fn read_order(source: &Source, item: &Item) -> Result<Order, Error> {
    const REMEDY: &str = "record it again, or delete this section";
    let mut values = [None; 2];
    for (field, value) in &as_table(source, item, "order")?.items {
        let Some(index) = Order::FIELDS.iter().position(|known| known == field) else {
            let (shown, advice) = (field.escape_debug(), did_you_mean(field, &Order::FIELDS));
            let cause = format!("unknown field `{shown}` in an order; {advice}");
            return Err(source.error(value.key_offset, cause));
        };
        values[index] = Some(read_count(source, field, value)?);
    }
    let cause = match values {
        [Some(foreseen), Some(watched)] if foreseen <= watched => {
            return Ok(Order { watched, foreseen });
        }
        [Some(_), Some(_)] => "this order has more queries `foreseen` than `watched`",
        _ => "an order needs both `foreseen` and `watched`",
    };
    Err(source.error(item.key_offset, format!("{cause}; {REMEDY}")))
}

fn read_count(source: &Source, key: &str, count: &Item) -> Result<u64, Error> {
    whole_number(source, count).ok_or_else(|| {
        let key = key.escape_debug();
        let cause = if count.as_table().is_some() {
            format!("`{key}` holds a table, not a count; put a key or a name with a dot in quotes")
        } else {
            let found = source
                .text()
                .get(count.span.clone())
                .and_then(|text| text.lines().next());
            format!(
                "the count of `{key}` is {:.40}; write a whole number from 0 to {}, with no \
                 separator but `_`, and in quotes from 2^63 up",
                found.unwrap_or_default(),
                u64::MAX
            )
        };
        source.error(count.span.start, cause)
    })
}

fn whole_number(source: &Source, item: &Item) -> Option<u64> {
    match &item.value {
        Value::String(text) => parse_quoted(text),
        Value::Other => parse_bare(&source.text()[item.span.clone()]),
        Value::Table(_) => None,
    }
}
