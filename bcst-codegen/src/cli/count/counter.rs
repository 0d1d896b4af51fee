//! Counts keys in bounded memory.

use std::cmp::Reverse;
use std::collections::{BTreeMap, HashMap};

use bcst_files::probe::OrderWatch;
use bcst_files::{CountedKey, Int, Order, parse_char};
use bcst_plan::model::KeyType;

use super::key_syntax;

/// The room for distinct keys, of which each takes its length and `OVERHEAD`.
const ROOM: usize = 8 << 20;
const OVERHEAD: usize = 64;

pub struct Counter {
    key_type: KeyType,
    trim: bool,
    /// By the key's spelling in the log, so that each spelling is parsed once.
    counts: HashMap<Vec<u8>, (CountedKey, u64)>,
    used: usize,
    /// Strings that lost their room, by length.
    lengths: BTreeMap<u64, u64>,
    pooled: bool,
    trimmed: u64,
    empty: u64,
    watch: OrderWatch,
    /// The last key that came without a count, and whether one has come back after another key.
    previous: Vec<u8>,
    has_returned: bool,
}

impl Counter {
    pub fn new(key_type: KeyType, trim: bool) -> Self {
        let (counts, lengths) = Default::default();
        Self {
            key_type,
            trim,
            counts,
            used: 0,
            lengths,
            pooled: false,
            trimmed: 0,
            empty: 0,
            watch: OrderWatch::default(),
            previous: Vec::new(),
            has_returned: false,
        }
    }

    /// Counts a key as the log has it, or says what is wrong with it. A key without a count is one
    /// query, in the order in which they came.
    pub fn add(&mut self, written: &[u8], count: Option<u64>) -> Result<(), String> {
        let (is_query, count) = (count.is_none(), count.unwrap_or(1));
        let raw = if self.trim {
            key_syntax::trim(self.key_type, written)
        } else {
            written
        };
        if self.trim && raw.is_empty() {
            add(&mut self.empty, count);
            return Ok(());
        }
        if raw.len() < written.len() {
            add(&mut self.trimmed, count);
        }
        if is_query {
            self.watch(raw);
        }
        if let Some((_, total)) = self.counts.get_mut(raw) {
            add(total, count);
            return Ok(());
        }
        let key = key_syntax::read(self.key_type, raw)?;
        if self.used > ROOM {
            self.pool_rare_keys();
        }
        self.keep(raw.to_owned(), key, count);
        Ok(())
    }

    fn watch(&mut self, raw: &[u8]) {
        self.watch.see_bytes(raw);
        if !self.has_returned && raw != self.previous {
            self.has_returned = self.counts.contains_key(raw);
            raw.clone_into(&mut self.previous);
        }
    }

    /// A log in which no key comes back after another has been sorted, and has lost its order.
    pub fn take_order(&mut self) -> Option<Order> {
        self.watch.take().filter(|_| self.has_returned)
    }

    fn keep(&mut self, raw: Vec<u8>, key: CountedKey, count: u64) {
        self.used += raw.len() + OVERHEAD;
        self.counts.insert(raw, (key, count));
    }

    /// Frees about half of the room, and keeps the total.
    ///
    /// The hottest keys stay. Rare numbers are pooled with their neighbours, never across a hot
    /// key, and rare strings by their length.
    fn pool_rare_keys(&mut self) {
        /// Short runs keep a pool near the numbers that went into it.
        const RUN: usize = 8;
        let mut entries: Vec<_> = self.counts.drain().collect();
        entries.sort_unstable_by(|(a, (_, m)), (b, (_, n))| (Reverse(m), a).cmp(&(Reverse(n), b)));
        (self.used, self.pooled) = (0, true);
        let mut numbers = Vec::new();
        for (raw, (key, count)) in entries {
            let hot = self.used < ROOM / 4;
            let number = self.number(&key);
            if hot {
                numbers.extend(number.map(|number| (number, None)));
                self.keep(raw, key, count);
            } else if let Some(number) = number {
                numbers.push((number, Some((raw, key, count))));
            } else {
                add(self.lengths.entry(raw.len() as u64).or_default(), count);
            }
        }
        numbers.sort_unstable();
        for between_hot in numbers.split(|(_, rare)| rare.is_none()) {
            for run in between_hot.chunks(RUN) {
                let mut run = run.iter().filter_map(|(_, rare)| rare.as_ref());
                let Some((raw, key, first)) = run.next() else {
                    continue;
                };
                let count = run.fold(*first, |sum, (.., count)| sum.saturating_add(*count));
                self.keep(raw.clone(), key.clone(), count);
            }
        }
    }

    fn number(&self, key: &CountedKey) -> Option<Int> {
        match (self.key_type, key) {
            (KeyType::Char, CountedKey::Text(text)) => {
                parse_char(text).map(|c| u32::from(c).into())
            }
            (KeyType::Int(_), CountedKey::Text(text)) => Int::parse(text),
            // Longer text, such as a run of zeros, would not free its room.
            (KeyType::Str, CountedKey::Text(text)) if text.len() <= OVERHEAD => Int::parse(text),
            _ => None,
        }
    }

    pub fn is_empty(&self) -> bool {
        self.counts.is_empty()
    }

    /// Whether the keys seem to be whole lines of a log: many, with spaces, and hardly any twice.
    fn has_whole_lines(&self) -> bool {
        let is_line =
            |(raw, (_, count)): &(&Vec<u8>, &(CountedKey, u64))| *count == 1 && raw.contains(&b' ');
        let lines = self.counts.iter().filter(is_line).count();
        lines >= 20 && lines * 10 > self.counts.len() * 9
    }

    /// What was done to the keys, beyond counting them.
    pub fn notes(&self) -> impl Iterator<Item = String> {
        let (trimmed, empty) = (self.trimmed, self.empty);
        let spaces_matter = !matches!(self.key_type, KeyType::Int(_));
        [
            (trimmed > 0 && spaces_matter).then(|| {
                format!("trimmed the white space around keys ({trimmed}); --no-trim keeps it")
            }),
            (empty > 0 && spaces_matter)
                .then(|| format!("skipped blank keys ({empty}); --no-trim counts them")),
            self.pooled.then(|| {
                "there are too many distinct keys to count each; the rarest are pooled".to_owned()
            }),
            self.has_whole_lines().then(|| {
                "hardly a line came twice, and each is kept whole; if the key is one field of a \
                 line, pick it with --column and --delimiter"
                    .to_owned()
            }),
            self.is_empty().then(|| "the logs have no keys".to_owned()),
        ]
        .into_iter()
        .flatten()
    }

    pub fn into_counts(self) -> impl Iterator<Item = (CountedKey, u64)> {
        let lengths = self
            .lengths
            .into_iter()
            .map(|(length, count)| (CountedKey::Length(length), count));
        self.counts.into_values().chain(lengths)
    }
}

fn add(total: &mut u64, count: u64) {
    *total = total.saturating_add(count);
}
