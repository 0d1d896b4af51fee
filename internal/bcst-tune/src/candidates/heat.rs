//! How hot each function and branch is: the questions that every kind of candidate asks of the profile.

use std::collections::BTreeMap;

use crate::machine_code::{MachineCode, SymbolPath};
use crate::profile::Profile;
use crate::source::{BranchId, Callee, ConditionalId, Function, FunctionId, Per, Sources};

pub struct Heat<'a> {
    pub sources: &'a Sources,
    pub profile: &'a Profile,
    /// What the compiler made of the untouched program.
    pub machine_code: &'a MachineCode,
    /// How often each conditional ran.
    pub runs: Per<ConditionalId, u64>,
    /// For each function, how often it or its busiest conditional ran.
    pub of_function: Per<FunctionId, u64>,
    /// All calls and branches.
    pub work: u64,
    by_name: BTreeMap<&'a str, Vec<FunctionId>>,
}

impl<'a> Heat<'a> {
    pub fn new(sources: &'a Sources, profile: &'a Profile, machine_code: &'a MachineCode) -> Self {
        let sites = &sources.sites;
        let runs = Per::from_iter(sites.conditionals.ids().map(|id| profile.runs(sites, id)));
        let mut of_function: Per<FunctionId, _> =
            sites.functions.ids().map(|id| profile.calls(id)).collect();
        let work = runs.iter().chain(of_function.iter()).sum::<u64>().max(1);
        for (conditional, runs) in sites.conditionals.iter().zip(runs.iter()) {
            if let Some(function) = conditional.place.function {
                of_function[function] = of_function[function].max(*runs);
            }
        }
        let mut by_name = BTreeMap::<_, Vec<_>>::new();
        for (id, function) in sites.functions.entries() {
            let name = function.name.as_deref().unwrap_or_default();
            by_name
                .entry(name.trim_start_matches("r#"))
                .or_default()
                .push(id);
        }
        Self {
            sources,
            profile,
            machine_code,
            runs,
            of_function,
            work,
            by_name,
        }
    }

    pub fn function(&self, at: FunctionId) -> &'a Function {
        &self.sources.sites.functions[at]
    }

    /// About how often some code ran, by the innermost function and branch around it.
    pub fn runs_at(&self, function: Option<FunctionId>, branch: Option<BranchId>) -> u64 {
        let of_function = function.map_or(0, |at| self.of_function[at]);
        branch.map_or(of_function, |branch| self.profile.taken(branch))
    }

    /// The source of a function, without its attributes.
    pub fn text_of(&self, id: FunctionId) -> &'a str {
        let function = self.function(id);
        &self.sources.text(function.place)[function.range.clone()]
    }

    /// All functions of this name.
    pub fn namesakes(&self, name: &str) -> &[FunctionId] {
        let found = self.by_name.get(name.trim_start_matches("r#"));
        found.map_or(&[], Vec::as_slice)
    }

    /// The functions that a call may mean.
    pub fn named(&self, callee: &Callee) -> impl Iterator<Item = FunctionId> {
        let namesakes = self.namesakes(&callee.name).iter().copied();
        namesakes.filter(|id| self.function(*id).answers_to(callee))
    }

    /// The other functions that called this one in the counted run, and how often.
    pub fn callers(&self, function: FunctionId) -> impl Iterator<Item = (FunctionId, u64)> {
        let all = self.profile.callers.get(&function).into_iter().flatten();
        all.map(|(caller, calls)| (*caller, *calls))
            .filter(move |(caller, _)| *caller != function)
    }

    /// The share of the sampled time in the symbols that have this function's name.
    pub fn time_in(&self, id: FunctionId) -> f64 {
        let name = self.function(id).name.as_deref();
        let symbols = self.profile.time.functions.iter();
        let own = symbols.filter(|(symbol, _)| Some(SymbolPath::parse(symbol).name) == name);
        own.map(|(_, share)| share).sum()
    }

    /// `times` as a share of all calls and branches.
    pub fn share(&self, times: f64) -> f64 {
        (times / self.work as f64).min(1.0)
    }
}

/// Such as "once", "950 times" and "4.1 million times".
pub fn times(count: u64) -> String {
    let units = [(1e9, "billion"), (1e6, "million"), (1e3, "thousand")];
    match units.iter().find(|(unit, _)| count as f64 >= *unit) {
        Some((unit, name)) => {
            let number = count as f64 / unit;
            format!("{number:.*} {name} times", usize::from(number < 10.0))
        }
        None if count == 1 => "once".into(),
        None => format!("{count} times"),
    }
}

/// `part` as a percentage of `whole`, with two significant digits: "0.021%", "4.5%", "98%".
pub fn percent(part: u64, whole: u64) -> String {
    let percent = 100.0 * part as f64 / whole.max(1) as f64;
    let decimals = (1.0 - percent.max(1e-6).log10().floor()).max(0.0);
    format!("{percent:.*}%", decimals as usize)
}
