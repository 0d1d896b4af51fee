//! How far stack frames may grow.

use std::cmp::Reverse;
use std::collections::{BTreeMap, BTreeSet};

use super::attribute::Hints;
use super::code::functions_of;
use super::program::Program;
use crate::candidates::frames::{FrameLimits, Limit};
use crate::machine_code::SymbolPath;
use crate::source::FunctionId;

/// The frame of a recursive function may grow by half, or by this many bytes. One that could only recurse
/// through a function pointer, and did not in the counted run, may double or grow by this many bytes.
const RECURSIVE_GROWTH: u64 = 128;
/// Any other frame may double, or grow by this many bytes. It needs a limit too, since the call graph
/// misses some recursion, as through `Drop`.
const OTHER_GROWTH: u64 = 1024;
/// The part of a frame that holds saved registers, which an inlined function does not need.
const SAVED_REGISTERS: u64 = 56;

/// The limits for builds that have some of these hints.
pub fn limits(program: &Program, hints: &Hints) -> FrameLimits {
    let machine = program.heat.machine_code;
    let mut frames = machine.frames.clone();
    // A function that is inlined everywhere has no frame, but may get one. Start it from its callers'
    // largest frame, which includes its own.
    for calls in machine
        .calls
        .iter()
        .filter(|it| !machine.frames.contains_key(&it.callee))
    {
        if let Some(of_caller) = machine.frames.get(&calls.caller) {
            let frame = frames.entry(calls.callee.clone()).or_default();
            *frame = (*of_caller).max(*frame);
        }
    }
    let limit = |(symbol, untouched): (String, u64)| {
        let most = untouched + allowed_growth(program, &symbol, untouched);
        (
            symbol,
            Limit {
                untouched,
                most,
                suspects: Vec::new(),
            },
        )
    };
    let mut limits = BTreeMap::from_iter(frames.into_iter().map(limit));
    let mut hinted = Vec::from_iter(hints.keys().copied());
    hinted.sort_by_key(|id| Reverse(program.code[*id].frame));
    for id in hinted {
        for symbol in containing_symbols(program, id, hints) {
            if let Some(limit) = limits.get_mut(symbol) {
                limit.suspects.push(id);
            }
        }
    }
    FrameLimits(limits)
}

/// Whether inlining a function is likely to keep its callers' frames within their limits. They can
/// share stack slots with it, so only half of its frame is counted. Each build is checked for the real
/// sizes.
pub fn fits_callers(program: &Program, id: FunctionId) -> bool {
    let added = program.code[id].frame.saturating_sub(SAVED_REGISTERS) / 2;
    added <= RECURSIVE_GROWTH
        || program.code[id].calls_left().all(|sites| {
            let frame = program.heat.machine_code.frames.get(&sites.caller_symbol);
            frame.is_none_or(|frame| added <= allowed_growth(program, &sites.caller_symbol, *frame))
        })
}

fn allowed_growth(program: &Program, symbol: &str, frame: u64) -> u64 {
    let functions = functions_of(program.heat, symbol);
    let (graph, is_closure) = (&program.graph, SymbolPath::parse(symbol).is_closure);
    // A closure may be in a cycle that the function around it is not in.
    let leads_to_cycle = |id: &FunctionId| {
        graph.pointer_callers.contains(id) || !graph.callees[*id].is_disjoint(&program.recursive)
    };
    let any = |holds: &dyn Fn(&FunctionId) -> bool| functions.iter().any(holds);
    if any(&|id| program.plainly_recursive.contains(id) || (is_closure && leads_to_cycle(id))) {
        RECURSIVE_GROWTH.max(frame / 2)
    } else if any(&|id| program.recursive.contains(id)) {
        RECURSIVE_GROWTH.max(frame)
    } else {
        OTHER_GROWTH.max(frame)
    }
}

/// The symbols that a function may end up in, if it and the `hinted` ones are inlined.
fn containing_symbols<'a>(
    program: &'a Program,
    id: FunctionId,
    hinted: &Hints,
) -> BTreeSet<&'a str> {
    let (mut waiting, mut symbols) = (vec![id], BTreeSet::new());
    while let Some(id) = waiting.pop() {
        for sites in &program.code[id].sites {
            if symbols.insert(&*sites.caller_symbol) {
                waiting.extend(
                    sites
                        .caller
                        .filter(|it| hinted.contains_key(it) || !sites.caller_has_symbol),
                );
            }
        }
    }
    symbols
}
