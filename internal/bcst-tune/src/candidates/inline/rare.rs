//! `#[cold]` and `#[inline(never)]`, for functions that hot code seldom calls.

use std::cmp::Reverse;

use super::attribute::{Attribute, Hints};
use super::program::Program;
use crate::source::{FunctionId, Hint, words};

/// A function is rare if its caller's busiest branch runs this many times as often.
const RARITY: u64 = 200;
/// Only callers with at least this share of all calls and branches count as hot.
const HOT_CALLER_SHARE: f64 = 0.01;
/// A function of fewer bytes costs less to inline than to call.
const SMALLEST: u64 = 100;
const MAX_HINTS: usize = 8;

/// `attribute` on the largest rare functions, except those that have a hint in `taken`.
pub fn hints(program: &Program, taken: &Hints, attribute: Attribute) -> Hints {
    // `#[no_panic]` fails to link unless the optimiser sees, by inlining, that nothing panics.
    let files = program.heat.sources.files.iter();
    let mut texts = files
        .map(|it| &it.text)
        .filter(|it| it.contains("no_panic"));
    if texts.any(|it| words(it).any(|word| word == "no_panic")) {
        return Hints::new();
    }
    // A function that stops being inlined would add a frame to each level of a recursion.
    let is_free = |id: &FunctionId| !taken.contains_key(id) && !program.recursive.contains(id);
    let mut rare =
        Vec::from_iter(program.code.ids().filter(|id| {
            program.is_editable(*id) && is_free(id) && is_rare(program, *id, attribute)
        }));
    rare.sort_by_key(|id| Reverse(program.code[*id].size));
    rare.into_iter()
        .take(MAX_HINTS)
        .map(|id| (id, attribute))
        .collect()
}

/// The function that runs most among those that LLVM saw calling `id`.
pub fn hottest_caller(program: &Program, id: FunctionId) -> Option<FunctionId> {
    let callers = program.code[id].sites.iter().filter_map(|it| it.caller);
    callers
        .filter(|it| *it != id)
        .max_by_key(|it| program.heat.of_function[*it])
}

/// Whether a hot function calls `id` only seldom, and neither `id` nor its callees do much work.
fn is_rare(program: &Program, id: FunctionId, attribute: Attribute) -> bool {
    let (heat, code) = (program.heat, &program.code[id]);
    let Some(caller) = hottest_caller(program, id) else {
        return false;
    };
    let hottest = heat.of_function[caller];
    let is_seldom = |times: u64| times.saturating_mul(RARITY) <= hottest;
    // It may be called once, and start a loop in which all the work is done.
    let starts_work = |callee: &FunctionId| {
        let is_called = heat.callers(*callee).any(|(from, _)| from == id);
        is_called && !is_seldom(heat.of_function[*callee]) && is_seldom(heat.profile.calls(*callee))
    };
    heat.function(id).hint == Hint::None
        // An exported function that this run never called may still be hot in other crates.
        && (heat.profile.calls(id) > 0 || !program.exported.contains(&id))
        && heat.share(hottest as f64) >= HOT_CALLER_SHARE
        && is_seldom(heat.of_function[id])
        && code.size >= SMALLEST
        && (attribute == Attribute::Cold || code.is_inlined_into(caller))
        && !program.graph.callees[id].iter().any(starts_work)
}
