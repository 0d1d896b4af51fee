//! Reads a table's observed queries from a counts file.

use std::ops::Deref;
use std::path::Path;

use bcst_files::{
    CountedKey, Counts, Entry, Error, Int, Order, Source, check_memory, did_you_mean, parse_char,
};

use super::key::KeyType;

/// What a counts file says of one table. It derefs to the counts.
pub struct Profile {
    counts: Vec<Count>,
    order: Option<Order>,
}

impl Profile {
    /// The misprediction rate of the queries, relative to a random order, if the file records their
    /// order. It is 0 for a fixed pattern, and 1 if no guess does better than the commonest query.
    pub fn misprediction_rate(&self) -> Option<f64> {
        let order = self.order.filter(|order| order.watched > 0)?;
        let (mut total, mut commonest) = (0, 0);
        for count in &self.counts {
            total += u128::from(count.times);
            commonest = count.times.max(commonest);
        }
        let wrong_at_random = (total - u128::from(commonest)) as f64 / total.max(1) as f64;
        let wrong = (order.watched - order.foreseen) as f64 / order.watched as f64;
        Some(if wrong < wrong_at_random {
            wrong / wrong_at_random
        } else {
            1.0
        })
    }
}

impl Deref for Profile {
    type Target = [Count];

    fn deref(&self) -> &[Count] {
        &self.counts
    }
}

/// How often one query came.
pub struct Count {
    pub query: Query,
    pub times: u64,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Query {
    Int(Int),
    Bytes(Vec<u8>),
    /// A missed string of which only the length was kept.
    Length(usize),
}

/// The memory that checking and planning a table take for each of its counts.
const STRING_BYTES: u64 = 600;
const NUMBER_BYTES: u64 = 250;

const HOW_TO_RECORD: &str = "to record counts, run your program or its tests with \
    `--features bcst/record`, or make them from a log with `bcst count`";

const HOW_TO_PACKAGE: &str = "if it was never committed, commit it; if `cargo package` left it out, add it to `include` in Cargo.toml";

fn how_to_go_without(name: &str) -> String {
    format!("if the table gets no queries, or is in a `const fn`, add the line `[counts.{name:?}]`")
}

/// Reads the counts of the table `name`. If `recording`, a missing file or table gives `Ok(None)`.
pub fn read_profile(
    path: &Path,
    name: &str,
    key_type: KeyType,
    recording: bool,
) -> Result<Option<Profile>, Error> {
    let source = match Source::read(path) {
        Err(error) if error.is_not_found() && recording => return Ok(None),
        Err(error) if error.is_not_found() => {
            let cause = format!(
                "there is no such counts file; {HOW_TO_RECORD}; {}; {HOW_TO_PACKAGE}",
                how_to_go_without(name)
            );
            return Err(error.reworded(cause));
        }
        source => source?,
    };
    counts_of(&source, name, key_type, recording)
}

/// Finds the table `name` in a counts file and reads its keys as `key_type`.
pub fn counts_of(
    source: &Source,
    name: &str,
    key_type: KeyType,
    may_be_absent: bool,
) -> Result<Option<Profile>, Error> {
    let counts = Counts::parse(source)?;
    let Some(entries) = counts.table(name) else {
        if may_be_absent {
            return Ok(None);
        }
        let names: Vec<_> = counts.names().collect();
        let hint = did_you_mean(name, &names);
        let hint = if hint.ends_with('?') {
            format!(" ({hint})")
        } else {
            String::new()
        };
        let cause = format!(
            "no counts for the table {name:?}{hint}; {HOW_TO_RECORD}; {}",
            how_to_go_without(name)
        );
        return Err(source.error(0, cause));
    };
    let each = if key_type.is_string() {
        STRING_BYTES
    } else {
        NUMBER_BYTES
    };
    check_memory(entries.len() as u64 * each).map_err(|cause| Error::new(source.path(), cause))?;
    let read = |entry: &Entry| match query(&entry.key, key_type) {
        Ok(query) => Ok(Count {
            query,
            times: entry.count,
        }),
        Err(cause) => Err(source.error(
            entry.offset,
            format!("{cause}; if another table is also called {name:?}, rename one"),
        )),
    };
    Ok(Some(Profile {
        counts: entries.iter().map(read).collect::<Result<_, _>>()?,
        order: counts.order(name),
    }))
}

fn query(key: &CountedKey, key_type: KeyType) -> Result<Query, String> {
    match key {
        CountedKey::Text(text) if key_type.is_string() => {
            Ok(Query::Bytes(text.clone().into_bytes()))
        }
        CountedKey::Bytes(bytes) if key_type.is_string() => Ok(Query::Bytes(bytes.clone())),
        CountedKey::Length(length) if key_type.is_string() => {
            Ok(Query::Length((*length).min(u32::MAX.into()) as usize))
        }
        CountedKey::Text(text) => key_type.parse(text).map(Query::Int),
        CountedKey::Bytes(_) | CountedKey::Length(_) => Err(format!(
            "these are counts of strings, but the table's keys are of type `{}`; \
             remove them and record again",
            key_type.name()
        )),
    }
}

impl KeyType {
    /// Reads an integer or `char` key from the text of a TOML file.
    pub fn parse(self, text: &str) -> Result<Int, String> {
        if self == Self::Char {
            let usage = "write one character, or its code point as in \"U+00E9\"";
            let key =
                parse_char(text).ok_or_else(|| format!("{text:?} is not a `char`; {usage}"))?;
            return Ok(Int::from(u32::from(key)));
        }
        let usage = "the table's keys are integers, written as in 42, -7 or 0x2A";
        self.admit(Int::parse(text).ok_or_else(|| format!("{text:?} is not an integer; {usage}"))?)
    }
}
