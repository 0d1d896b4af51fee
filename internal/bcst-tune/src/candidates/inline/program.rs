//! All that is known of the program's functions: which may take a hint, and what each is worth.

use std::collections::BTreeSet;

use super::addresses::Addresses;
use super::buffers::{Buffer, Buffers};
use super::code::{self, Code, HINT_THRESHOLD};
use super::graph::Graph;
use super::objection::Objection;
use super::outline::{Outline, tokens_of};
use crate::candidates::heat::Heat;
use crate::source::{FunctionId, Hint, Per, Within, words};

/// A function with a larger frame gets no hint to inline it, whoever calls it.
const LARGEST_FRAME: u64 = 512;
/// A function's calls are divided by `IDLE_DISCOUNT` if it and its callers have under `IDLE_SHARE` of
/// the sampled time. The discount is all or nothing, so that two runs rank the functions alike.
const IDLE_DISCOUNT: u64 = 4;
const IDLE_SHARE: f64 = 0.005;

pub struct Program<'a> {
    pub heat: &'a Heat<'a>,
    pub code: Per<FunctionId, Code>,
    pub graph: Graph,
    pub outline: Outline,
    /// The functions that may be recursive, and those of them whose cycle needs no guess at the target
    /// of a function pointer.
    pub recursive: BTreeSet<FunctionId>,
    pub plainly_recursive: BTreeSet<FunctionId>,
    /// The functions that crates outside the workspace may call.
    pub exported: BTreeSet<FunctionId>,
    /// For each function, why it may not be inlined, whoever calls it.
    pub objections: Per<FunctionId, Option<Objection>>,
    /// Each function's share of the sampled time. It is empty if there are no samples.
    time: Per<FunctionId, f64>,
}

impl<'a> Program<'a> {
    pub fn new(heat: &'a Heat<'a>) -> Self {
        let (sources, functions) = (heat.sources, &heat.sources.sites.functions);
        let (code, outline) = (code::of_functions(heat), Outline::new(sources));
        let (addresses, buffers) = (Addresses::new(&outline), Buffers::new(&outline));
        let graph = Graph::new(heat, &code, &outline, &addresses);
        let is_exported = |id: &FunctionId| {
            let function = &functions[*id];
            // A private type's methods can still be called through a public trait.
            let gate = function.trait_name.as_ref().or(function.owner.as_ref());
            function.is_public
                && !sources.crate_of(function.place).is_linked
                && !gate.is_some_and(|it| outline.is_private(it))
        };
        let is_measured = !heat.machine_code.frames.is_empty();
        let own_buffer =
            |id| buffers.of(&tokens_of(heat.text_of(id)), functions[id].owner.as_deref());
        let own_buffers = Per::from_iter(functions.ids().map(own_buffer));
        let may_hold_buffer = |id: FunctionId| {
            let callees = graph.reach_in_build(id, |it| may_be_inlined(&code[it]));
            callees
                .into_iter()
                .chain([id])
                .any(|it| match own_buffers[it] {
                    Buffer::None => false,
                    Buffer::Generic if is_exported(&id) && functions[id].is_generic => true,
                    Buffer::Fixed | Buffer::Generic => {
                        !is_measured || code[it].frame > LARGEST_FRAME
                    }
                    Buffer::Varying => true,
                })
        };
        let objection = |id: FunctionId| {
            let (function, text) = (&functions[id], heat.text_of(id));
            let is_compiled = heat.profile.calls(id) > 0 || !code[id].sites.is_empty();
            let may_edit = heat.profile.calls.contains_key(&id)
                && is_compiled
                && function.place.within <= Within::Macro;
            if !may_edit {
                Some(Objection::Unseen)
            } else if function.hint == Hint::Forbidden || words(text).any(|it| it == "asm") {
                Some(Objection::Attributes)
            } else if addresses.may_be_taken(function) {
                Some(Objection::Address)
            } else if code[id].frame > LARGEST_FRAME {
                Some(Objection::Frame)
            } else {
                may_hold_buffer(id).then_some(Objection::Buffer)
            }
        };
        Self {
            recursive: graph.recursive(true),
            plainly_recursive: graph.recursive(false),
            exported: functions.ids().filter(is_exported).collect(),
            objections: functions.ids().map(objection).collect(),
            time: time_shares(heat),
            heat,
            code,
            graph,
            outline,
        }
    }

    /// Whether it may take `#[cold]` or `#[inline(never)]`.
    pub fn is_editable(&self, id: FunctionId) -> bool {
        matches!(
            self.objections[id],
            None | Some(Objection::Frame | Objection::Buffer)
        )
    }

    /// Whether it ran, and may take a hint to inline it.
    pub fn is_inlinable(&self, id: FunctionId) -> bool {
        self.objections[id].is_none() && self.heat.profile.calls(id) > 0
    }

    /// How often the function was called without being inlined.
    pub fn calls_left(&self, id: FunctionId) -> u64 {
        let (heat, code) = (self.heat, &self.code[id]);
        // If only code that never ran calls it directly, the hot calls are through `dyn` or a pointer.
        let may_have_run = |caller: FunctionId| heat.profile.calls.get(&caller) != Some(&0);
        if !code
            .calls_left()
            .any(|it| it.caller.is_none_or(may_have_run))
        {
            return 0;
        }
        let inlined = heat
            .callers(id)
            .filter(|(caller, _)| code.is_inlined_into(*caller));
        heat.profile
            .calls(id)
            .saturating_sub(inlined.map(|(_, calls)| calls).sum())
    }

    /// About how many calls inlining the function would save, discounted if little time is spent there.
    pub fn worth(&self, id: FunctionId) -> u64 {
        let callers = self.code[id].calls_left().map(|it| it.caller);
        // A function without a symbol has no samples of its own, so assume that it is hot.
        let time_of = |id: Option<FunctionId>| {
            id.filter(|id| self.code[*id].has_symbol && !self.time.is_empty())
                .map_or(1.0, |id| self.time[id])
        };
        let time: f64 = callers.chain([Some(id)]).map(time_of).sum();
        self.calls_left(id) / if time < IDLE_SHARE { IDLE_DISCOUNT } else { 1 }
    }

    /// About how many bytes of machine code `#[inline(always)]` would add.
    pub fn growth(&self, id: FunctionId) -> u64 {
        let code = &self.code[id];
        code.size * code.copies().saturating_sub(1)
    }
}

/// Whether some build, such as one with LTO, may inline a function that has no hint: it is short, or
/// has only one caller.
fn may_be_inlined(code: &Code) -> bool {
    code.size <= 2 * HINT_THRESHOLD as u64 || code.copies() <= 1
}

fn time_shares(heat: &Heat) -> Per<FunctionId, f64> {
    let sampled = &heat.profile.time.functions;
    let count = if sampled.is_empty() {
        0
    } else {
        heat.sources.sites.functions.len()
    };
    let mut shares = Per::from(vec![0.0; count]);
    for (symbol, share) in sampled {
        for id in code::functions_of(heat, symbol) {
            shares[id] += share;
        }
    }
    shares
}
