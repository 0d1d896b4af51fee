//! What the compiler did with each function of the source, from its symbols and LLVM's remarks.

use std::collections::{BTreeMap, BTreeSet};

use crate::candidates::heat::Heat;
use crate::machine_code::SymbolPath;
use crate::machine_code::remarks::Decision;
use crate::source::{FunctionId, Per};

/// What LLVM subtracts from the inlining cost of the only call of a private function.
const LAST_CALL_BONUS: i64 = 15_000;
/// The highest cost at which LLVM inlines an `#[inline]` function of one basic block.
pub const HINT_THRESHOLD: i64 = 487;

/// rustc's MIR inliner takes functions of up to about four calls or twenty statements. These limits
/// approximate that in characters of the body: the first for a function that LLVM saw, and the second
/// for one that it did not.
const SHORT_BODIES: (u64, u64) = (200, 600);

/// The machine code of one function.
#[derive(Clone, Default)]
pub struct Code {
    /// Whether it has machine code of its own. If not, every call was inlined, or none was compiled.
    pub has_symbol: bool,
    /// Its size in bytes, with all that is inlined into it. A byte is about one unit of LLVM's inlining
    /// cost.
    pub size: u64,
    /// The bytes of its stack frame, or 0 if it has no symbol.
    pub frame: u64,
    /// The calls of it that LLVM decided on. rustc inlines the smallest functions before LLVM sees them.
    pub sites: Vec<Sites>,
    /// Whether rustc itself may inline it, wherever its body is available.
    pub may_be_inlined_by_rustc: bool,
}

/// The calls of a function from one other.
#[derive(Clone)]
pub struct Sites {
    /// The calling function, or the one around the calling closure. It is `None` outside the tuned source.
    pub caller: Option<FunctionId>,
    pub is_in_closure: bool,
    pub caller_symbol: String,
    pub caller_has_symbol: bool,
    pub count: u64,
    pub decision: Decision,
    /// Whether the caller was compiled in another crate, which could not see the callee's body.
    pub is_across_crates: bool,
}

impl Sites {
    /// Whether these calls are also listed under the functions that the caller was inlined into. LLVM
    /// decides again there, unless the callee's body is unavailable.
    fn are_repeated(&self) -> bool {
        !self.caller_has_symbol && self.decision != Decision::Unavailable
    }
}

impl Code {
    /// The calls that are still in the machine code.
    pub fn calls_left(&self) -> impl Iterator<Item = &Sites> + Clone {
        let is_left = |it: &&Sites| {
            matches!(
                it.decision,
                Decision::TooCostly { .. } | Decision::Unavailable
            )
        };
        self.sites
            .iter()
            .filter(is_left)
            .filter(|_| self.has_symbol)
    }

    /// The number of copies that `#[inline(always)]` would make.
    pub fn copies(&self) -> u64 {
        let real = self.calls_left().filter(|it| !it.are_repeated());
        real.map(|it| it.count).sum()
    }

    /// Whether a plain `#[inline]` may get one of the remaining calls inlined.
    pub fn may_heed_inline(&self) -> bool {
        let is_only_call = self.copies() == 1;
        self.calls_left().any(|it| match it.decision {
            Decision::TooCostly { cost, .. } => cost <= HINT_THRESHOLD || is_only_call,
            _ => true,
        })
    }

    /// Whether LLVM inlined every call from `caller`.
    pub fn is_inlined_into(&self, caller: FunctionId) -> bool {
        let mut own = self
            .sites
            .iter()
            .filter(|it| it.caller == Some(caller))
            .peekable();
        own.peek().is_some() && own.all(|it| it.decision.is_inlined())
    }
}

pub fn of_functions(heat: &Heat) -> Per<FunctionId, Code> {
    let (machine, functions) = (heat.machine_code, &heat.sources.sites.functions);
    if machine.calls.is_empty() && machine.frames.is_empty() {
        return functions.ids().map(|id| guess(heat, id)).collect();
    }
    let mut all = Per::from(vec![Code::default(); functions.len()]);
    let mut known = BTreeMap::<&str, (Vec<FunctionId>, bool)>::new();
    let mut look_up = |symbol| {
        let find = || {
            (
                functions_of(heat, symbol),
                SymbolPath::parse(symbol).is_closure,
            )
        };
        known.entry(symbol).or_insert_with(find).clone()
    };
    // Prefer the binary's symbols, since the linker drops unused functions. If it is stripped, use the
    // list of stack frames.
    let symbols = match machine.sizes.is_empty() {
        true => &machine.frames,
        false => &machine.sizes,
    };
    for symbol in symbols.keys() {
        let (ids, is_closure) = look_up(symbol);
        for id in ids.into_iter().filter(|_| !is_closure) {
            let code = &mut all[id];
            code.has_symbol = true;
            code.size = code.size.max(*machine.sizes.get(symbol).unwrap_or(&0));
            code.frame = code.frame.max(*machine.frames.get(symbol).unwrap_or(&0));
        }
    }
    // With link-time optimisation, the program's crate decides again on the calls in its libraries.
    let linked = heat.sources.crates.iter().filter(|it| it.is_linked);
    let linked = Vec::from_iter(linked.map(|it| &it.name));
    let last = machine
        .calls
        .iter()
        .filter(|it| linked.contains(&&it.compiled_in));
    let decided_last = BTreeSet::from_iter(last.map(|it| (&it.caller, &it.callee)));
    for calls in &machine.calls {
        let (callees, is_closure) = look_up(&calls.callee);
        let is_outdated = !linked.contains(&&calls.compiled_in)
            && decided_last.contains(&(&calls.caller, &calls.callee));
        for callee in callees.into_iter().filter(|_| !is_closure && !is_outdated) {
            let krate = heat.sources.crate_of(functions[callee].place);
            let (callers, is_in_closure) = look_up(&calls.caller);
            let caller = callers.first().copied();
            // rustc prints equal remarks only once, so the caller's text may show more calls.
            let named = caller.map_or(0, |caller| times_named(heat, caller, callee));
            all[callee].sites.push(Sites {
                caller,
                is_in_closure,
                caller_symbol: calls.caller.clone(),
                caller_has_symbol: symbols.contains_key(&calls.caller),
                count: calls.sites.max(named),
                decision: calls.decision,
                is_across_crates: calls.decision == Decision::Unavailable
                    && calls.compiled_in != krate.name,
            });
        }
    }
    for id in functions.ids() {
        if all[id].size == 0 {
            let costs = all[id].sites.iter().filter_map(|it| cost(it.decision));
            all[id].size = costs.max().unwrap_or_else(|| size_by_text(heat, id));
        }
        all[id].may_be_inlined_by_rustc = may_be_inlined_by_rustc(heat, id, &all[id]);
    }
    all
}

/// How many calls in the text of `caller` can only mean `callee`.
fn times_named(heat: &Heat, caller: FunctionId, callee: FunctionId) -> u64 {
    let calls = heat.function(caller).calls.iter();
    calls.filter(|call| heat.named(call).eq([callee])).count() as u64
}

fn may_be_inlined_by_rustc(heat: &Heat, id: FunctionId, code: &Code) -> bool {
    let characters = size_by_text(heat, id);
    if !code.has_symbol && code.sites.is_empty() {
        return heat.profile.calls(id) > 0 || characters <= SHORT_BODIES.1;
    }
    // LLVM saw it, so rustc did not inline it here. But that may only be because its body was
    // unavailable or its types were not yet known.
    let is_only_too_costly = code
        .sites
        .iter()
        .all(|it| it.decision != Decision::Unavailable);
    let hides_code = heat.text_of(id).contains("!(") && code.size > HINT_THRESHOLD as u64;
    characters <= SHORT_BODIES.0 && !(hides_code && is_only_too_costly)
}

fn cost(decision: Decision) -> Option<u64> {
    let (Decision::Inlined { cost, .. } | Decision::TooCostly { cost, .. }) = decision else {
        return None;
    };
    // Undo the last-call bonus. Only that can bring a cost this far below zero.
    let bonus = if cost < -500 { LAST_CALL_BONUS } else { 0 };
    Some((cost + bonus).max(1) as u64)
}

/// A guess for a build without remarks, such as an unoptimised one. It assumes that no call was inlined.
fn guess(heat: &Heat, id: FunctionId) -> Code {
    let sites = |caller| Sites {
        caller,
        is_in_closure: false,
        caller_symbol: String::new(),
        caller_has_symbol: true,
        count: 1,
        decision: Decision::Unavailable,
        is_across_crates: false,
    };
    let counted = heat.profile.callers.get(&id).into_iter().flatten();
    let callers = counted.map(|(caller, _)| Some(*caller));
    let has_run = heat.profile.calls(id) > 0;
    let mut callers = Vec::from_iter(callers);
    callers.extend((has_run && callers.is_empty()).then_some(None));
    Code {
        has_symbol: has_run,
        size: size_by_text(heat, id),
        frame: 0,
        may_be_inlined_by_rustc: size_by_text(heat, id) <= SHORT_BODIES.1,
        sites: callers.into_iter().map(sites).collect(),
    }
}

/// About a byte of machine code for each character of the body that is not a space or in a comment.
fn size_by_text(heat: &Heat, id: FunctionId) -> u64 {
    let function = heat.function(id);
    let body = &heat.text_of(id)[function.opening.start - function.range.start..];
    let lines = body
        .lines()
        .map(|line| line.split("//").next().unwrap_or(line));
    lines
        .flat_map(str::split_whitespace)
        .map(str::len)
        .sum::<usize>() as u64
}

/// The source functions that best match a symbol. There are several if their paths differ only in
/// generic arguments, or if a `#[cfg]` chooses between them and none ran.
pub fn functions_of(heat: &Heat, symbol: &str) -> Vec<FunctionId> {
    let path = SymbolPath::parse(symbol);
    let has = |word: &str| path.scope.contains(&word);
    let fit = |id: FunctionId| {
        let function = heat.function(id);
        let owner = function.owner.as_deref();
        let is_owned = owner.is_some_and(has);
        // The `impl`'s type is unknown in a macro, and in a blanket impl such as `impl<R> Source for R`.
        let is_anonymous = owner.is_some_and(|it| it == "Self" || it.len() == 1);
        let has_trait = function.trait_name.as_deref().is_some_and(has);
        let is_possible = has(&heat.sources.crate_of(function.place).name)
            && owner.is_some() == path.is_method
            && (owner.is_none() || is_owned || is_anonymous);
        let file = &heat.sources.files[function.place.file].path;
        let module = match file.file_stem().is_some_and(|it| it == "mod") {
            true => file.parent().and_then(|it| it.file_name()),
            false => file.file_stem(),
        };
        let is_in_module = module.and_then(|it| it.to_str()).is_some_and(has);
        // A type may have an inherent method and a trait method of the same name.
        let is_same_kind =
            function.trait_name.is_none() != (symbol.contains(" as ") || symbol.contains(" for "));
        is_possible.then_some((
            is_owned,
            has_trait,
            is_same_kind,
            is_in_module,
            heat.profile.calls(id) > 0,
        ))
    };
    let namesakes = heat.namesakes(path.name).iter();
    let fits = Vec::from_iter(namesakes.filter_map(|id| Some((fit(*id)?, *id))));
    let best = fits.iter().map(|(fit, _)| *fit).max();
    Vec::from_iter(fits.iter().filter(|it| Some(it.0) == best).map(|it| it.1))
}
