//! What the counting run found.

use std::collections::BTreeMap;
use std::path::Path;
use std::{fs, io};

use bcst_files::{Key, parse_hex};

/// One entry for each site.
pub struct Counts(pub Vec<Count>);

#[derive(Clone)]
pub enum Count {
    /// It is empty if the site never ran.
    Keys(BTreeMap<Key, u64>),
    /// Why the site could not be counted.
    Skipped(String),
}

impl Counts {
    /// Adds the counts in the files that the probe wrote to `folder`.
    pub fn read(&mut self, folder: &Path) -> io::Result<()> {
        for file in fs::read_dir(folder)? {
            for (site, key, count) in fs::read_to_string(file?.path())?.lines().filter_map(entry) {
                if let Some(Count::Keys(keys)) = self.0.get_mut(site) {
                    *keys.entry(key).or_default() += count;
                }
            }
        }
        Ok(())
    }

    pub fn keys(&self, site: usize) -> impl Iterator<Item = (Key, u64)> {
        match &self.0[site] {
            Count::Keys(keys) => keys.clone().into_iter(),
            Count::Skipped(_) => Default::default(),
        }
    }

    /// How often the site ran.
    pub fn dispatches(&self, site: usize) -> u64 {
        self.keys(site).map(|(_, count)| count).sum()
    }
}

fn entry(line: &str) -> Option<(usize, Key, u64)> {
    let [site, kind, key, count] = Vec::from_iter(line.split(' '))[..] else {
        return None;
    };
    let key = match kind {
        "integer" => Key::Text(key.into()),
        "char" => Key::from_char(char::from_u32(key.parse().ok()?)?),
        "length" => Key::Length(key.parse().ok()?),
        _ => Key::from_bytes(&parse_hex(key)?),
    };
    Some((site.parse().ok()?, key, count.parse().ok()?))
}
