//! Counts on their way to a file.

use std::collections::BTreeMap;
use std::fmt;
use std::path::Path;

use toml_edit::DocumentMut;

use super::atomic;
use super::document::{self, Mode};
use crate::counts::{CountedKey, Counts};
use crate::error::Error;
use crate::memory::{Footprint, check_memory};
use crate::order::Order;
use crate::source::{MAX_SIZE, Source};

/// The memory needed for a `toml_edit` document, which keeps every comment and space.
const FOOTPRINT: Footprint = Footprint {
    byte: 4,
    token: 0,
    value: 1000,
    table: 1000,
};

/// The bytes that it takes to sort and print a line of a new file, besides its text.
const LINE_BYTES: u64 = 100;

/// Counts by table and key, saturating at `u64::MAX`. `Display` prints them as a counts file.
#[derive(Clone, Debug, Default)]
pub struct Tally {
    tables: BTreeMap<String, BTreeMap<CountedKey, u64>>,
    orders: BTreeMap<String, Order>,
}

impl Tally {
    /// Adds counts to the table `name`, which is written even if it gets none.
    pub fn add(&mut self, name: &str, counts: impl IntoIterator<Item = (CountedKey, u64)>) {
        let table = self.tables.entry(name.to_owned()).or_default();
        for (key, count) in counts {
            let total = table.entry(key).or_default();
            *total = total.saturating_add(count);
        }
    }

    /// Adds prediction statistics for the table `name`. They are written only if `add` added that table.
    pub fn add_order(&mut self, name: &str, order: Order) {
        let total = self.orders.entry(name.to_owned()).or_default();
        *total = total.plus(order);
    }

    /// The sum of all counts.
    pub fn total(&self) -> u128 {
        let counts = self.tables.values().flat_map(BTreeMap::values);
        counts.map(|&count| u128::from(count)).sum()
    }

    /// Adds these counts to those in the file at `path`. Its other tables and comments stay.
    pub fn add_to(&self, path: &Path) -> Result<(), Error> {
        self.write(path, Mode::Add)
    }

    /// Puts these tables in place of their namesakes in the file at `path`. The others stay.
    pub fn replace_in(&self, path: &Path) -> Result<(), Error> {
        self.write(path, Mode::Replace)
    }

    /// The text of a new counts file, or an error about `path` if there is no room to make it.
    pub fn to_text(&self, path: &Path) -> Result<String, Error> {
        self.check_memory(path, 0, LINE_BYTES)?;
        Ok(self.to_string())
    }

    /// Checks that there is enough memory to write these counts: their text, `each` bytes per line
    /// and per table, and `other` bytes more.
    fn check_memory(&self, path: &Path, other: u64, each: u64) -> Result<(), Error> {
        let text = |key: &CountedKey| match key {
            CountedKey::Text(text) => text.len(),
            CountedKey::Bytes(bytes) => 2 * bytes.len(),
            CountedKey::Length(_) => 0,
        };
        let keys = self.tables.values().flat_map(BTreeMap::keys);
        let lengths = keys.map(text).chain(self.tables.keys().map(String::len));
        // The text is copied once, and the output's buffer may be twice its length.
        let bytes: u64 = lengths.map(|length| each + 3 * length as u64).sum();
        check_memory(other + bytes).map_err(|cause| Error::new(path, cause))
    }

    fn write(&self, path: &Path, mode: Mode) -> Result<(), Error> {
        atomic::update(path, |exists| {
            let text = if exists {
                self.edit(path, mode)?
            } else {
                self.to_text(path)?
            };
            if text.len() > MAX_SIZE {
                let cause = format!("the file would pass the limit of {} MiB", MAX_SIZE >> 20);
                return Err(Error::new(path, cause));
            }
            Ok(text)
        })
    }

    fn edit(&self, path: &Path, mode: Mode) -> Result<String, Error> {
        let source = Source::read(path)?;
        // Anything but a valid counts file is left as it is.
        Counts::parse(&source)?;
        self.check_memory(path, FOOTPRINT.estimate(&source)?, FOOTPRINT.value)?;
        let mut file: DocumentMut = source
            .text()
            .parse()
            .map_err(|error| Error::new(path, error))?;
        document::begin(&mut file);
        for (name, counts) in &self.tables {
            document::put(&mut file, name, counts, mode);
            document::put_order(&mut file, name, self.orders.get(name), mode);
        }
        let text = file.to_string();
        Ok(if source.had_crlf {
            text.replace('\n', "\r\n")
        } else {
            text
        })
    }
}

impl fmt::Display for Tally {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        document::write_new(f, &self.tables, &self.orders)
    }
}

impl CountedKey {
    /// The key of a character: itself where it is plain to see, else `U+XXXX`.
    pub fn from_char(c: char) -> Self {
        let plain = c.is_ascii_graphic() || matches!(c, ' ' | 'À'..='ɏ');
        Self::Text(if plain {
            c.into()
        } else {
            format!("U+{:04X}", u32::from(c))
        })
    }

    /// The key of a string: text where it is UTF-8.
    pub fn from_bytes(bytes: &[u8]) -> Self {
        str::from_utf8(bytes).map_or_else(|_| Self::Bytes(bytes.into()), |s| Self::Text(s.into()))
    }
}
