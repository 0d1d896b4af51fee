//! What the counted run found.

use std::collections::BTreeMap;

use bcst_files::{CountedKey, Order, Tally, parse_hex};

use crate::sampling::Breakdown;
use crate::source::{Place, Sites, Sources};

/// Each list has an entry for each site of its kind.
#[derive(Default)]
pub struct Profile {
    /// How often each function was called, if it could be counted.
    pub calls: Vec<Option<u64>>,
    /// How often each branch was taken. All those of a branch that was not counted have 0.
    pub branches: Vec<u64>,
    /// The keys of each `match` on literals.
    pub keys: Vec<Keys>,
    /// The `match` expressions that could not be counted, and why.
    pub skipped: BTreeMap<usize, String>,
    /// Where the untouched program spends its time.
    pub time: Breakdown,
}

#[derive(Clone, Default)]
pub struct Keys {
    /// Such as `u8`, `char` or `&str`.
    pub type_name: String,
    pub numbers: BTreeMap<i128, u64>,
    /// The same keys and any others, as a counts file has them.
    pub counted: Counted,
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
        self.order
            .into_iter()
            .for_each(|order| tally.add_order(name, order));
    }
}

impl Profile {
    pub fn empty(sites: &Sites) -> Self {
        Self {
            calls: vec![None; sites.functions.len()],
            branches: vec![0; sites.branches.len()],
            keys: vec![Keys::default(); sites.matches.len()],
            skipped: BTreeMap::new(),
            time: Breakdown::default(),
        }
    }

    /// Adds a line that the probe wrote. The branches are numbered after the functions.
    pub(super) fn add(&mut self, line: &str) -> Option<()> {
        match Vec::from_iter(line.split('\t'))[..] {
            [counter, times] => {
                let (counter, times): (usize, u64) = (counter.parse().ok()?, times.parse().ok()?);
                match counter.checked_sub(self.calls.len()) {
                    None => *self.calls[counter].get_or_insert(0) += times,
                    Some(branch) => *self.branches.get_mut(branch)? += times,
                }
            }
            [site, watched, foreseen] => {
                let order = &mut self
                    .keys
                    .get_mut(site.parse::<usize>().ok()?)?
                    .counted
                    .order;
                let more = Order {
                    watched: watched.parse().ok()?,
                    foreseen: foreseen.parse().ok()?,
                };
                *order = Some(order.unwrap_or_default().plus(more));
            }
            [site, type_name, kind, key, times] => {
                let (keys, times) = (
                    self.keys.get_mut(site.parse::<usize>().ok()?)?,
                    times.parse::<u64>().ok()?,
                );
                let counted = match (kind, type_name.ends_with("char")) {
                    ("number", false) => CountedKey::Text(key.into()),
                    ("number", true) => CountedKey::from_char(char::from_u32(key.parse().ok()?)?),
                    ("length", _) => CountedKey::Length(key.parse().ok()?),
                    _ => CountedKey::from_bytes(&parse_hex(key)?),
                };
                keys.type_name = type_name.into();
                *keys.counted.keys.entry(counted).or_default() += times;
                *keys
                    .numbers
                    .entry(key.parse().ok().filter(|_| kind == "number")?)
                    .or_default() += times;
            }
            _ => {}
        }
        Some(())
    }

    pub fn calls(&self, function: usize) -> u64 {
        self.calls[function].unwrap_or(0)
    }

    /// How often each branch of a branch was taken.
    pub fn branches_of(&self, sites: &Sites, conditional: usize) -> &[u64] {
        &self.branches[sites.conditionals[conditional].branches.clone()]
    }

    /// How often a `match` ran.
    pub fn dispatches(&self, sites: &Sites, site: usize) -> u64 {
        let by_arm = sites.matches[site]
            .conditional
            .map(|it| self.branches_of(sites, it).iter().sum());
        by_arm
            .unwrap_or(0)
            .max(self.keys[site].counted.keys.values().sum())
    }

    /// The number of calls and branches in each crate.
    pub fn work_by_crate(&self, sources: &Sources) -> Vec<u64> {
        let (sites, mut work) = (&sources.sites, vec![0; sources.crates.len()]);
        let mut add = |place: Place, times: u64| work[sources.files[place.file].krate] += times;
        for (at, function) in sites.functions.iter().enumerate() {
            add(function.place, self.calls(at));
        }
        for (at, conditional) in sites.conditionals.iter().enumerate() {
            add(conditional.place, self.branches_of(sites, at).iter().sum());
        }
        work
    }

    /// Forgets all that happened in a crate, so that it gets no edits.
    pub fn forget(&mut self, sources: &Sources, krate: usize) {
        let (sites, is_its) = (&sources.sites, |place: Place| {
            sources.files[place.file].krate == krate
        });
        for (calls, _) in self
            .calls
            .iter_mut()
            .zip(&sites.functions)
            .filter(|(_, it)| is_its(it.place))
        {
            *calls = None;
        }
        for conditional in sites.conditionals.iter().filter(|it| is_its(it.place)) {
            self.branches[conditional.branches.clone()].fill(0);
        }
        for (at, _) in sites
            .matches
            .iter()
            .enumerate()
            .filter(|(_, it)| is_its(it.place))
        {
            self.keys[at] = Keys::default();
            self.skipped.remove(&at);
        }
    }
}
