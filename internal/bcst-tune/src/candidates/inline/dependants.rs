//! What hints cost a crate that depends on the tuned one.
//!
//! A dependant compiles each generic or `#[inline]` function that it reaches once. But it copies an
//! `#[inline(always)]` function into every call site. That also happens through small wrappers, since
//! rustc inlines those before LLVM runs:
//!
//! ```text
//! #[inline] pub fn read(&mut self) { self.step() }   // each call of this becomes one of `step`,
//! #[inline(always)] fn step(&mut self) { … }         // and then a copy of it
//! ```

use std::collections::{BTreeMap, BTreeSet};

use super::attribute::{Attribute, Hints};
use super::program::Program;
use crate::source::{FunctionId, Inlining};

/// The most bytes of machine code that all hints may add to one call site in a dependant. The first
/// limit is for a function that the counted run mostly called from another crate, as dependants will.
/// The second is for any other.
const MAX_PER_USUAL_CALL: u64 = 512;
const MAX_PER_CALL: u64 = 2048;
/// The most bytes that all hints may add to the code that a dependant compiles once: if it uses any one
/// function, and if it uses the whole API. LLVM optimises about 40,000 bytes a second.
const MAX_PER_FUNCTION: u64 = 10_000;
const MAX_PER_CRATE: u64 = 30_000;

pub struct Dependants<'a> {
    program: &'a Program<'a>,
    /// The functions that dependants compile without any new hint.
    compiled: BTreeSet<FunctionId>,
}

impl<'a> Dependants<'a> {
    pub fn new(program: &'a Program) -> Self {
        let compiled = compiled_for(program, program.exported.iter().copied(), &Hints::new());
        Self { program, compiled }
    }

    /// Whether these hints stay within all limits. Any subset of them then does too.
    pub fn can_afford(&self, hints: &Hints) -> bool {
        let (program, mut known) = (self.program, BTreeMap::new());
        let all = compiled_for(program, program.exported.iter().copied(), hints);
        let in_all = self.compiled_once(&all, hints);
        let for_one = |id| self.compiled_once(&compiled_for(program, [id], hints), hints);
        in_all <= MAX_PER_CRATE
            && program.exported.intersection(&all).all(|id| {
                self.per_call(*id, hints, &mut known) <= most_per_call(program, *id)
                    && (in_all <= MAX_PER_FUNCTION || for_one(*id) <= MAX_PER_FUNCTION)
            })
    }

    /// The bytes that `hints` add to each call of a function. `known` memoises the results.
    fn per_call(
        &self,
        id: FunctionId,
        hints: &Hints,
        known: &mut BTreeMap<FunctionId, u64>,
    ) -> u64 {
        let Program {
            heat, code, graph, ..
        } = self.program;
        let is_new = hints.get(&id) == Some(&Attribute::Always);
        if !is_new
            && heat.function(id).inlining != Inlining::Always
            && !code[id].may_be_inlined_by_rustc
        {
            return 0;
        }
        if let Some(bytes) = known.get(&id) {
            return *bytes;
        }
        known.insert(id, 0);
        // A name may match several functions, but a call reaches only one, so take the largest.
        let mut by_name = BTreeMap::<_, u64>::new();
        for &callee in &graph.callees[id] {
            let calls = heat.function(id).calls.iter();
            let named = calls
                .filter(|it| heat.function(callee).answers_to(it))
                .count();
            let compiled = code[callee]
                .sites
                .iter()
                .filter(|it| it.caller == Some(id) && !it.is_in_closure);
            // If the body neither names the callee nor has a macro, the call comes from a closure
            // argument, and does not count.
            let is_own = named > 0 || heat.text_of(id).contains("!(");
            let copies = compiled
                .map(|it| it.count * u64::from(is_own))
                .max()
                .unwrap_or(named as u64);
            let added = copies.saturating_mul(self.per_call(callee, hints, known));
            let most = by_name.entry(&heat.function(callee).name).or_default();
            *most = added.max(*most);
        }
        let own = if is_new { code[id].size } else { 0 };
        let bytes = by_name.into_values().fold(own, u64::saturating_add);
        known.insert(id, bytes);
        bytes
    }

    /// The bytes that `hints` add to a dependant that compiles these functions.
    fn compiled_once(&self, compiled: &BTreeSet<FunctionId>, hints: &Hints) -> u64 {
        let added = |id: &FunctionId| {
            let code = &self.program.code[*id];
            // A function without a symbol is already counted in its callers' sizes.
            let is_new = !self.compiled.contains(id) && code.has_symbol;
            let copies = match hints.get(id) {
                Some(Attribute::Always) => self.copies(*id, hints, compiled, &mut BTreeMap::new()),
                _ => 1,
            };
            code.size * (copies.max(1) - 1 + u64::from(is_new))
        };
        compiled.iter().map(added).sum()
    }

    /// How many copies of a function there are among the `compiled` ones.
    fn copies(
        &self,
        id: FunctionId,
        hints: &Hints,
        compiled: &BTreeSet<FunctionId>,
        known: &mut BTreeMap<FunctionId, u64>,
    ) -> u64 {
        if hints.get(&id) != Some(&Attribute::Always) {
            return 1;
        }
        if let Some(copies) = known.get(&id) {
            return *copies;
        }
        known.insert(id, 1);
        // A generic caller is listed once for each of its instances, and a dependant may need just one.
        let mut by_caller = BTreeMap::<FunctionId, u64>::new();
        for sites in self.program.code[id].calls_left() {
            if let Some(caller) = sites.caller.filter(|it| compiled.contains(it)) {
                let count = by_caller.entry(caller).or_default();
                *count = sites.count.max(*count);
            }
        }
        let each = by_caller
            .into_iter()
            .map(|(caller, count)| count * self.copies(caller, hints, compiled, known));
        let copies = each.sum::<u64>().clamp(1, MAX_PER_CRATE);
        known.insert(id, copies);
        copies
    }
}

fn most_per_call(program: &Program, id: FunctionId) -> u64 {
    let heat = program.heat;
    let crate_of = |id| heat.sources.files[heat.function(id).place.file].krate;
    let callers = heat.profile.callers.get(&id).into_iter().flatten();
    let own = callers.filter(|(caller, _)| crate_of(**caller) == crate_of(id));
    match own.map(|(_, calls)| calls).sum::<u64>() < heat.profile.calls(id).div_ceil(2) {
        true => MAX_PER_USUAL_CALL,
        false => MAX_PER_CALL,
    }
}

/// The functions that a dependant compiles if it calls `used`.
fn compiled_for(
    program: &Program,
    used: impl IntoIterator<Item = FunctionId>,
    hints: &Hints,
) -> BTreeSet<FunctionId> {
    program.graph.reach(used, |id| {
        let function = program.heat.function(id);
        let is_in_library = !program.heat.sources.crate_of(function.place).is_linked;
        is_in_library && (hints.contains_key(&id) || function.is_compiled_by_callers())
    })
}
