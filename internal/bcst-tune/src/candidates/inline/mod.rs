//! Inlining hints on hot functions, and the opposite on rare ones that hot code calls.
//!
//! ```text
//!                                   #[cfg_attr(not(debug_assertions), inline(always))]
//! fn next(&mut self) -> u8 {        fn next(&mut self) -> u8 {
//! ```
//!
//! # Why a hint is safe
//!
//! `#[inline]`, `#[inline(always)]`, `#[inline(never)]` and `#[cold]` are valid on any function with
//! a body, in every edition and on every target. They move no token and give no expression another
//! meaning, so results, panic locations and overflow checks stay as they are, whatever is later
//! written in the function. They change only where its machine code is and how often it is copied.
//! That can matter in four ways, and a function gets no hint where one of them may apply:
//!
//! 1. **Attributes.** `link_section` places the code, rustc refuses `inline(always)` beside
//!    `target_feature`, and a macro or a `cfg_attr` may add either under another feature. So all
//!    attributes on and around the function must be known to be harmless ([`Hint::Forbidden`]). A
//!    function with `asm!` is skipped too, since a copy would repeat its labels.
//! 2. **Addresses.** Each copy has its own address. So a function is skipped if it is used as a value,
//!    except as the argument of a function that takes a closure ([`addresses`]).
//! 3. **The stack.** An inlined function's frame joins its caller's, and a recursive caller pays for it
//!    at every level. Another feature, a dependant or a later edit may make any caller recursive. So,
//!    whoever calls it, a function is skipped if its frame is large in this build, or if a `#[cfg]` may
//!    give it, or what is inlined into it, a large array ([`buffers`]). Callers that may already be
//!    recursive get a tighter limit, which each build is checked against ([`stack`]). The `cfg_attr`
//!    leaves unoptimised builds, whose frames are far larger, unchanged.
//! 4. **Dependants' builds.** There is a limit on the code that all hints together add to a crate that
//!    uses this one, and a far lower one for each of its calls ([`dependants`]).
//!
//! A hint goes only on a function that this build compiled: it ran, or LLVM made a remark on it.
//! Small frames still add up, so a recursion that nearly fills its stack may overflow after any change
//! of inlining, as it may after a compiler upgrade.

mod addresses;
mod attribute;
mod buffers;
mod code;
mod dependants;
mod graph;
mod hint;
mod objection;
mod outline;
mod plan;
mod program;
mod rare;
mod stack;
mod twin;

use std::collections::BTreeMap;

use self::attribute::{Attribute, Hints};
use self::plan::Plan;
use self::program::Program;
use super::candidate::{CandidateId, Candidates, Set, Use};
use super::heat::{Heat, times};
use crate::source::{FunctionId, Hint};

/// The groups that a search may begin with. Each is (the share of the plan's estimated value to reach,
/// the most lines to use, priority).
const BASES: [(f64, usize, f64); 3] = [(0.95, 16, 1.0), (1.0, 32, 0.9), (0.7, 6, 0.6)];
/// This many of the best hints are also tried one by one.
const MAX_DETAILS: usize = 12;
const MAX_TWINS: usize = 4;

pub fn offer(heat: &Heat, candidates: &mut Candidates) {
    let program = Program::new(heat);
    let plan = Plan::new(&program);
    let mut offered = Offered {
        program: &program,
        plan: &plan,
        candidates,
        ids: BTreeMap::new(),
    };
    for (share, lines, priority) in BASES {
        offered.group(Use::Base, priority, plan.best(share, lines));
    }
    offered.group(Use::Base, 0.5, plan.mild(BASES[0].1));
    let costly = Vec::from_iter(plan.costly.iter().map(|id| (*id, Attribute::Always)));
    offered.group(Use::Extra, 0.55, plan.completed(&costly));
    for &(function, attribute) in plan.chosen.iter().take(MAX_DETAILS) {
        let priority = heat.share(program.worth(function) as f64).sqrt();
        offered.group(
            Use::PerFunction,
            priority,
            plan.completed(&[(function, attribute)]),
        );
    }
    for (attribute, priority) in [(Attribute::Cold, 0.2), (Attribute::Never, 0.08)] {
        offered.group(
            Use::Extra,
            priority,
            rare::hints(&program, &plan.all, attribute),
        );
    }
    let twins = twin::candidates(&program, &plan).into_iter();
    for (rank, twin) in twins.take(MAX_TWINS).enumerate() {
        let (name, text) = (twin.what.clone(), heat.sources.text(twin.place));
        let id = candidates.add(twin, text);
        candidates.group(&name, Use::Extra, 0.5 - 0.03 * rank as f64, [id]);
    }
    let left = plan.rejected.iter().map(|&(id, why)| {
        let (function, calls) = (heat.function(id), times(program.calls_left(id)));
        let (place, title) = (heat.sources.show(function.place), function.title());
        format!("{place}: `{title}` is called {calls}, but {}", why.text())
    });
    candidates.not_inlined = left.collect();
    candidates.frame_limits = stack::limits(&program, &plan.all);
}

/// The candidates that have been added so far. Groups share them.
struct Offered<'a> {
    program: &'a Program<'a>,
    plan: &'a Plan<'a>,
    candidates: &'a mut Candidates,
    ids: BTreeMap<(FunctionId, Attribute), CandidateId>,
}

impl Offered<'_> {
    fn group(&mut self, usage: Use, priority: f64, hints: Hints) {
        let name = hint::group_name(self.program, &hints);
        let members = Set::from_iter(
            hints
                .into_iter()
                .map(|(function, it)| self.id(function, it)),
        );
        self.candidates.group(&name, usage, priority, members);
    }

    fn id(&mut self, function: FunctionId, attribute: Attribute) -> CandidateId {
        if let Some(id) = self.ids.get(&(function, attribute)) {
            return *id;
        }
        let heat = self.program.heat;
        let mut new = hint::candidate(self.program, function, attribute);
        let Plan { chosen, costly, .. } = self.plan;
        if chosen.iter().all(|it| it.0 != function) && !costly.contains(&function) {
            new.reason += hint::purpose(attribute);
        }
        let may_be_milder = attribute == Attribute::Always
            && heat.function(function).hint == Hint::None
            && self.program.code[function].may_heed_inline();
        new.weaker = may_be_milder.then(|| self.id(function, Attribute::Inline));
        let text = heat.sources.text(new.place);
        let id = self.candidates.add(new, text);
        self.ids.insert((function, attribute), id);
        id
    }
}

#[cfg(test)]
mod tests;
