//! What all kinds of candidate ask of the profile.

use std::collections::BTreeMap;

use crate::profile::Profile;
use crate::source::{BranchId, Callee, ConditionalId, Function, FunctionId, Per, Sources};

pub struct Heat<'a> {
    pub sources: &'a Sources,
    pub profile: &'a Profile,
    /// The names and sizes of the functions in the untouched program's machine code.
    symbols: &'a [(String, u64)],
    /// How often each conditional ran.
    pub runs: Per<ConditionalId, u64>,
    /// For each function, how often it or its busiest conditional ran.
    pub of_function: Per<FunctionId, u64>,
    /// All calls and branches.
    pub work: u64,
    by_name: BTreeMap<&'a str, Vec<FunctionId>>,
    /// For each function, those that ran and seem to call it, with how often they may have.
    callers: Per<FunctionId, Vec<(FunctionId, u64)>>,
}

impl<'a> Heat<'a> {
    pub fn new(sources: &'a Sources, profile: &'a Profile, symbols: &'a [(String, u64)]) -> Self {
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
        for (at, function) in sites.functions.entries() {
            by_name
                .entry(function.name.as_deref().unwrap_or(""))
                .or_default()
                .push(at);
        }
        let mut heat = Self {
            sources,
            profile,
            symbols,
            runs,
            of_function,
            work,
            by_name,
            callers: Per::default(),
        };
        let mut callers = Per::from(vec![Vec::new(); sites.functions.len()]);
        for (caller, function) in sites
            .functions
            .entries()
            .filter(|(at, _)| profile.calls(*at) > 0)
        {
            for call in &function.calls {
                let times = heat.runs_at(Some(caller), call.branch);
                heat.named(&call.callee)
                    .for_each(|callee| callers[callee].push((caller, times)));
            }
        }
        heat.callers = callers;
        heat
    }

    pub fn function(&self, at: FunctionId) -> &'a Function {
        &self.sources.sites.functions[at]
    }

    /// About how often some code ran, by the innermost function and branch around it.
    pub fn runs_at(&self, function: Option<FunctionId>, branch: Option<BranchId>) -> u64 {
        let of_function = function.map_or(0, |at| self.of_function[at]);
        branch.map_or(of_function, |branch| self.profile.taken(branch))
    }

    /// The functions that a call may mean.
    pub fn named(&self, callee: &Callee) -> impl Iterator<Item = FunctionId> {
        let namesakes = self.by_name.get(callee.name.as_str()).into_iter().flatten();
        namesakes
            .copied()
            .filter(|at| self.function(*at).answers_to(callee))
    }

    pub fn is_named_uniquely(&self, function: FunctionId) -> bool {
        let name = self.function(function).name.as_deref();
        name.is_some_and(|name| self.by_name[name].len() == 1)
    }

    pub fn callers(&self, function: FunctionId) -> impl Iterator<Item = (FunctionId, u64)> {
        self.callers[function]
            .iter()
            .copied()
            .filter(move |(caller, _)| *caller != function)
    }

    /// Whether the untouched program may have machine code of its own for a function. If it has
    /// none, the compiler has inlined every call.
    pub fn has_symbol(&self, at: FunctionId) -> bool {
        self.code_size(at).is_some()
    }

    /// The bytes of that machine code, or 0 where they cannot be told.
    pub fn code_size(&self, at: FunctionId) -> Option<u64> {
        let function = self.function(at);
        let Some(name) = function
            .name
            .as_deref()
            .filter(|_| !self.symbols.is_empty())
        else {
            return Some(0);
        };
        let (end, generic) = (
            format!("::{}", name.trim_start_matches("r#")),
            format!("::{name}::<"),
        );
        let home = function.owner.as_deref().filter(|owner| *owner != "Self");
        let krate = &self.sources.crate_of(function.place).name;
        let own = self.symbols.iter().filter(|(symbol, _)| {
            (symbol.ends_with(&end) || (symbol.contains(&generic) && symbol.ends_with('>')))
                && symbol.contains(home.unwrap_or(krate))
        });
        own.map(|(_, size)| *size).max()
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

/// `part` of `whole`, with two digits that say something: "0.021%", "4.5%", "98%".
pub fn percent(part: u64, whole: u64) -> String {
    let percent = 100.0 * part as f64 / whole.max(1) as f64;
    let decimals = (1.0 - percent.max(1e-6).log10().floor()).max(0.0);
    format!("{percent:.*}%", decimals as usize)
}
