//! The profile: the counts from the instrumented run.

use std::collections::BTreeMap;

use bcst_files::{CountedKey, Order, Tally, parse_hex};
use serde::{Deserialize, Serialize};

use crate::sampling::Breakdown;
use crate::source::{
    BranchId, ConditionalId, CrateId, FunctionId, Id, MatchId, Per, Place, SearchId, Sites, Sources,
};

#[derive(Clone, Default, Deserialize, Serialize)]
pub struct Profile {
    /// How often each function was called. One that could not be counted has no entry.
    pub calls: BTreeMap<FunctionId, u64>,
    /// For each function, how often each other one called it. The call may go through code that is not
    /// instrumented, such as `Iterator::map`.
    pub callers: BTreeMap<FunctionId, BTreeMap<FunctionId, u64>>,
    /// How often each branch was taken.
    pub branches: BTreeMap<BranchId, u64>,
    /// The keys of each `match` on literals.
    pub keys: BTreeMap<MatchId, Keys>,
    /// For each binary search, the tables that it searched, by a hash of their entries.
    pub searches: BTreeMap<SearchId, BTreeMap<u64, Searched>>,
    /// The `match` expressions that could not be counted, and why.
    pub skipped: BTreeMap<MatchId, String>,
    /// Where the untouched program spends its time.
    pub time: Breakdown,
}

/// How often a `match` got each key.
#[derive(Clone, Default, Deserialize, Serialize)]
pub struct Keys {
    /// Such as `u8`, `char` or `&str`.
    type_name: String,
    /// Integers and characters, in decimal.
    numbers: BTreeMap<String, u64>,
    /// The strings that have an arm, in hexadecimal, and the lengths of the other strings.
    strings: BTreeMap<String, u64>,
    lengths: BTreeMap<u64, u64>,
    /// The fields of an [`Order`]: how many keys were checked against a prediction, and how many
    /// matched it.
    watched: u64,
    foreseen: u64,
}

/// The searches of one site in one table.
#[derive(Clone, Default, Deserialize, Serialize)]
pub struct Searched {
    pub length: usize,
    /// Above 0 if the table was found to be unsorted, or to have equal entries.
    pub disorders: u64,
    /// `Err(i)` is counted as `2 * i`, and `Ok(i)` as `2 * i + 1`.
    pub outcomes: BTreeMap<usize, u64>,
}

/// One table of a counts file.
#[derive(Clone, Default)]
pub struct Counted {
    pub keys: BTreeMap<CountedKey, u64>,
    pub order: Option<Order>,
}

impl Counted {
    pub fn add_to(&self, tally: &mut Tally, name: &str) {
        tally.add(name, self.keys.clone());
        if let Some(order) = self.order {
            tally.add_order(name, order);
        }
    }
}

impl Keys {
    /// The keys that are integers or characters.
    pub fn numbers(&self) -> BTreeMap<i128, u64> {
        let parse = |(key, times): (&String, &u64)| Some((key.parse().ok()?, *times));
        self.numbers.iter().filter_map(parse).collect()
    }

    fn total(&self) -> u64 {
        let texts = self.numbers.values().chain(self.strings.values());
        texts.chain(self.lengths.values()).sum()
    }

    /// The counts as a counts file has them.
    pub fn counted(&self) -> Counted {
        let number = |key: &String| match self.type_name.ends_with("char") {
            true => Some(CountedKey::from_char(char::from_u32(key.parse().ok()?)?)),
            false => Some(CountedKey::Text(key.clone())),
        };
        let string = |key: &String| Some(CountedKey::from_bytes(&parse_hex(key)?));
        let numbers = self.numbers.iter().map(|(key, it)| (number(key), it));
        let strings = self.strings.iter().map(|(key, it)| (string(key), it));
        let lengths = self.lengths.iter();
        let lengths = lengths.map(|(length, it)| (Some(CountedKey::Length(*length)), it));
        let all = numbers.chain(strings).chain(lengths);
        let (watched, foreseen) = (self.watched, self.foreseen);
        Counted {
            keys: all.filter_map(|(key, it)| Some((key?, *it))).collect(),
            order: (watched > 0).then_some(Order { watched, foreseen }),
        }
    }
}

impl Profile {
    /// Adds a line that the probe wrote. `probe.rs` describes them.
    pub fn add(&mut self, line: &str) -> Option<()> {
        fn id<I: Id>(field: &str) -> Option<I> {
            field.parse().ok().map(I::new)
        }
        let (fields, times) = line.rsplit_once('\t')?;
        let count = match Vec::from_iter(fields.split('\t'))[..] {
            ["calls", function] => self.calls.entry(id(function)?).or_default(),
            ["branch", branch] => self.branches.entry(id(branch)?).or_default(),
            ["caller", callee, caller] => {
                let callers = self.callers.entry(id(callee)?).or_default();
                callers.entry(id(caller)?).or_default()
            }
            ["watched", site] => &mut self.keys.entry(id(site)?).or_default().watched,
            ["foreseen", site] => &mut self.keys.entry(id(site)?).or_default().foreseen,
            ["key", site, type_name, kind, key] => {
                let keys = self.keys.entry(id(site)?).or_default();
                keys.type_name = type_name.into();
                match kind {
                    "number" => keys.numbers.entry(key.into()).or_default(),
                    "length" => keys.lengths.entry(key.parse().ok()?).or_default(),
                    _ => keys.strings.entry(key.into()).or_default(),
                }
            }
            [kind @ ("outcome" | "disorder"), site, hash, number] => {
                let tables = self.searches.entry(id(site)?).or_default();
                let (table, number) = (
                    tables.entry(hash.parse().ok()?).or_default(),
                    number.parse().ok()?,
                );
                if kind == "outcome" {
                    table.outcomes.entry(number).or_default()
                } else {
                    table.length = number;
                    &mut table.disorders
                }
            }
            _ => return None,
        };
        *count += times.parse::<u64>().ok()?;
        Some(())
    }

    /// Adds the counts of another run, multiplied by `scale`. They are rounded up, so that none becomes 0.
    pub fn merge(&mut self, other: &Self, scale: f64) {
        fn add<K: Clone + Ord>(sums: &mut BTreeMap<K, u64>, more: &BTreeMap<K, u64>, scale: f64) {
            for (key, times) in more {
                *sums.entry(key.clone()).or_default() += (*times as f64 * scale).ceil() as u64;
            }
        }
        add(&mut self.calls, &other.calls, scale);
        add(&mut self.branches, &other.branches, scale);
        for (callee, callers) in &other.callers {
            add(self.callers.entry(*callee).or_default(), callers, scale);
        }
        for (site, more) in &other.keys {
            let keys = self.keys.entry(*site).or_default();
            keys.type_name.clone_from(&more.type_name);
            add(&mut keys.numbers, &more.numbers, scale);
            add(&mut keys.strings, &more.strings, scale);
            add(&mut keys.lengths, &more.lengths, scale);
            keys.watched += more.watched;
            keys.foreseen += more.foreseen;
        }
        for (site, tables) in &other.searches {
            for (hash, more) in tables {
                let table = self
                    .searches
                    .entry(*site)
                    .or_default()
                    .entry(*hash)
                    .or_default();
                (table.length, table.disorders) = (more.length, table.disorders + more.disorders);
                add(&mut table.outcomes, &more.outcomes, scale);
            }
        }
        self.skipped.extend(other.skipped.clone());
    }

    pub fn calls(&self, function: FunctionId) -> u64 {
        self.calls.get(&function).copied().unwrap_or(0)
    }

    pub fn taken(&self, branch: BranchId) -> u64 {
        self.branches.get(&branch).copied().unwrap_or(0)
    }

    /// How often each branch of a conditional was taken.
    pub fn branches_of(&self, sites: &Sites, conditional: ConditionalId) -> Vec<u64> {
        let branches = sites.conditionals[conditional].branches.iter();
        branches.map(|branch| self.taken(*branch)).collect()
    }

    /// How often a conditional ran.
    pub fn runs(&self, sites: &Sites, conditional: ConditionalId) -> u64 {
        self.branches_of(sites, conditional).iter().sum()
    }

    /// How often a `match` ran.
    pub fn dispatches(&self, sites: &Sites, site: MatchId) -> u64 {
        let conditional = sites.matches[site].conditional;
        let by_arm = conditional.map_or(0, |it| self.runs(sites, it));
        by_arm.max(self.keys.get(&site).map_or(0, Keys::total))
    }

    /// The number of calls and branches in each crate.
    pub fn work_by_crate(&self, sources: &Sources) -> Per<CrateId, u64> {
        let (sites, mut work) = (&sources.sites, Per::from(vec![0; sources.crates.len()]));
        let mut add = |place: Place, times: u64| work[sources.files[place.file].krate] += times;
        for (id, function) in sites.functions.entries() {
            add(function.place, self.calls(id));
        }
        for (id, conditional) in sites.conditionals.entries() {
            add(conditional.place, self.runs(sites, id));
        }
        work
    }

    /// Forgets what happened in a crate, so that it gets no edits. Who called whom is kept.
    pub fn forget(&mut self, sources: &Sources, krate: CrateId) {
        let sites = &sources.sites;
        let stays = |place: Place| sources.files[place.file].krate != krate;
        self.calls.retain(|id, _| stays(sites.functions[*id].place));
        self.keys.retain(|id, _| stays(sites.matches[*id].place));
        self.searches
            .retain(|id, _| stays(sites.searches[*id].place));
        self.skipped.retain(|id, _| stays(sites.matches[*id].place));
        let conditionals = sites.conditionals.iter().filter(|it| !stays(it.place));
        for branch in conditionals.flat_map(|it| &it.branches) {
            self.branches.remove(branch);
        }
    }
}
