//! Counts on their way to a file.

use std::collections::BTreeMap;
use std::fmt;
use std::path::Path;

use toml_edit::DocumentMut;

use super::atomic;
use super::document::{self, Mode};
use crate::counts::{CountedKey, Counts};
use crate::error::Error;
use crate::order::Order;
use crate::source::{MAX_SIZE, Source};

/// Counts by table and key, which stop at `u64::MAX`. It displays as a counts file.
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

    /// Adds to what is known of the order of the table `name`. It is written with that table.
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

    fn write(&self, path: &Path, mode: Mode) -> Result<(), Error> {
        atomic::update(path, |exists| {
            let text = if exists {
                self.edit(path, mode)?
            } else {
                self.to_string()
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
        // Anything but a sound counts file is left as it is.
        Counts::parse(&source)?;
        let old = source
            .text()
            .parse()
            .map_err(|error| Error::new(path, error))?;
        let text = self.put_in(old, mode);
        Ok(if source.had_crlf {
            text.replace('\n', "\r\n")
        } else {
            text
        })
    }

    fn put_in(&self, mut file: DocumentMut, mode: Mode) -> String {
        document::begin(&mut file);
        for (name, counts) in &self.tables {
            document::put(&mut file, name, counts, mode);
            document::put_order(&mut file, name, self.orders.get(name), mode);
        }
        file.to_string()
    }
}

impl fmt::Display for Tally {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.put_in(DocumentMut::new(), Mode::Add))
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
