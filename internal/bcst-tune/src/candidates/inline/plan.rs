//! Chooses the functions to inline: the most calls saved first, for as long as the limits allow.
//!
//! The limits are checked for all chosen hints together, so the search may take any subset of them.

use std::cmp::Reverse;
use std::collections::BTreeSet;

use super::attribute::{Attribute, Hints};
use super::dependants::Dependants;
use super::hint;
use super::objection::Objection;
use super::program::Program;
use super::stack;
use crate::machine_code::remarks::Decision;
use crate::source::{FunctionId, Hint};

/// A function with a smaller share of all calls and branches gets no hint to inline it.
const MIN_SHARE: f64 = 0.0002;
/// Only so many functions are considered.
const MAX_CONSIDERED: usize = 80;
/// A function of this many bytes ranks like a small one that saves half as many calls.
const HALVING_SIZE: u64 = 4000;
/// The copies of a function may add this many bytes for each percent of all calls and branches that
/// inlining it saves. That allowance is clamped to `GROWTH_LIMITS`.
const BYTES_PER_PERCENT: f64 = 8000.0;
const GROWTH_LIMITS: (u64, u64) = (4000, 32_000);
/// Once all that fit that allowance are chosen, up to `MAX_COSTLY` others may take this many times as
/// much. Such a function often has a short common path, and so gains more than its size suggests.
const COSTLY_FACTOR: u64 = 6;
const MAX_COSTLY: usize = 4;
/// A function gets no hint if it has over `LARGE` bytes and also a branch that runs over `LOOPING`
/// times per call.
const LARGE: u64 = 1500;
const LOOPING: u64 = 8;
/// Inlining into a caller may stop that caller from being inlined. It gets a hint too if it runs at
/// least once for this many calls saved.
const CALLER_RATIO: u64 = 10;

pub struct Plan<'a> {
    program: &'a Program<'a>,
    /// The hints that save calls, the best first.
    pub chosen: Vec<(FunctionId, Attribute)>,
    /// The functions that may get `#[inline(always)]` too, though their copies are large.
    pub costly: Vec<FunctionId>,
    /// The `chosen` and the `costly` hints, plus the supporting hints that they need.
    pub all: Hints,
    /// The hot functions that get no hint, the hottest first.
    pub rejected: Vec<(FunctionId, Objection)>,
}

impl<'a> Plan<'a> {
    pub fn new(program: &'a Program) -> Self {
        let mut plan = Self {
            program,
            chosen: Vec::new(),
            costly: Vec::new(),
            all: Hints::new(),
            rejected: Vec::new(),
        };
        let dependants = Dependants::new(program);
        let mut ranked = Vec::from_iter(
            program
                .code
                .ids()
                .map(|id| (Reverse(program.worth(id)), id)),
        );
        ranked.retain(|(worth, _)| program.heat.share(worth.0 as f64) >= MIN_SHARE);
        ranked.sort();
        ranked.truncate(MAX_CONSIDERED);
        // Of two functions that save as many calls, the smaller gets the room under the limits first.
        ranked.sort_by_key(|(worth, id)| {
            Reverse(worth.0 / (1 + program.code[*id].size / HALVING_SIZE))
        });
        let check = |hints: &Hints| match forces_a_cycle(program, hints) {
            true => Err(Objection::Cycle),
            false if dependants.can_afford(hints) => Ok(()),
            false => Err(Objection::Dependants),
        };
        for (_, id) in ranked {
            let with = |attribute| {
                may_help(program, id, attribute, 1)?;
                Ok((attribute, plan.all_with(id, attribute, check)?))
            };
            match with(Attribute::Always).or_else(|why| with(Attribute::Inline).or(Err(why))) {
                Ok((attribute, all)) => {
                    plan.chosen.push((id, attribute));
                    plan.all = all;
                }
                Err(why) => plan.rejected.push((id, why)),
            }
        }
        plan.chosen
            .sort_by_key(|(id, _)| Reverse(program.worth(*id)));
        plan.rejected
            .sort_by_key(|(id, _)| Reverse(program.worth(*id)));
        for (id, why) in std::mem::take(&mut plan.rejected) {
            let all = match why {
                Objection::Size if plan.costly.len() < MAX_COSTLY => {
                    may_help(program, id, Attribute::Always, COSTLY_FACTOR)
                        .and_then(|()| plan.all_with(id, Attribute::Always, check))
                }
                _ => Err(why),
            };
            match all {
                Ok(all) => {
                    plan.costly.push(id);
                    plan.all = all;
                }
                Err(why) => plan.rejected.push((id, why)),
            }
        }
        plan
    }

    /// The best hints that reach `share` of the plan's estimated value, in at most `lines` lines.
    pub fn best(&self, share: f64, lines: usize) -> Hints {
        let worth = |(id, _): &(FunctionId, Attribute)| self.program.worth(*id) as f64;
        let mut wanted = share * self.chosen.iter().map(worth).sum::<f64>();
        let mut taken = Vec::new();
        for hint in &self.chosen {
            taken.push(*hint);
            if wanted <= 0.0 || (taken.len() > 1 && self.lines(&self.completed(&taken)) > lines) {
                taken.pop();
            } else {
                wanted -= worth(hint);
            }
        }
        self.completed(&taken)
    }

    /// The best hints that may work as a plain `#[inline]`, which leaves each call to the compiler.
    pub fn mild(&self, count: usize) -> Hints {
        let chosen = self.chosen.iter().map(|(id, _)| (*id, Attribute::Inline));
        let mild = chosen.filter(|(id, mild)| may_help(self.program, *id, *mild, 1).is_ok());
        self.completed(&Vec::from_iter(mild.take(count)))
    }

    /// `chosen`, plus the supporting hints that keep already inlined callers and callees inlined.
    pub fn completed(&self, chosen: &[(FunctionId, Attribute)]) -> Hints {
        let mut hints = Hints::from_iter(chosen.iter().copied());
        for (id, _) in chosen.iter().filter(|(_, it)| *it == Attribute::Always) {
            let callers = self.callers_at_risk(*id).into_iter();
            hints.extend(callers.filter_map(|it| Some((it, *self.all.get(&it)?))));
        }
        let callees = self.callees_left_behind(&hints).into_iter();
        hints.extend(
            callees
                .filter(|it| self.all.contains_key(it))
                .map(|it| (it, Attribute::Inline)),
        );
        hints
    }

    /// `self.all`, plus a hint on `id` and its supporting hints. Fails if `check` rejects them.
    fn all_with(
        &self,
        id: FunctionId,
        attribute: Attribute,
        check: impl Fn(&Hints) -> Result<(), Objection>,
    ) -> Result<Hints, Objection> {
        let with = |hints: &Hints, id, attribute: Attribute| {
            let mut hints = hints.clone();
            let own = hints.entry(id).or_insert(attribute);
            *own = attribute.max(*own);
            let callees = self.callees_left_behind(&hints);
            hints.extend(callees.into_iter().map(|it| (it, Attribute::Inline)));
            check(&hints).map(|()| hints)
        };
        let mut hints = with(&self.all, id, attribute)?;
        // If a caller cannot be kept inlined, one call replaces another, and little is lost.
        for caller in self
            .callers_at_risk(id)
            .into_iter()
            .filter(|_| attribute == Attribute::Always)
        {
            hints = with(&hints, caller, Attribute::Always).unwrap_or(hints);
        }
        Ok(hints)
    }

    /// The hot callers that LLVM inlines, but would find too costly once `id` is inlined into them.
    fn callers_at_risk(&self, id: FunctionId) -> BTreeSet<FunctionId> {
        let Program { heat, code, .. } = self.program;
        let least = self.program.calls_left(id) / CALLER_RATIO;
        let (mut waiting, mut found) = (Vec::new(), BTreeSet::new());
        for sites in code[id].calls_left() {
            waiting.extend(
                sites
                    .caller
                    .map(|caller| (caller, code[id].size * sites.count)),
            );
        }
        let mut seen = BTreeSet::from([id]);
        while let Some((caller, added)) = waiting.pop() {
            if heat.profile.calls(caller) < least || !seen.insert(caller) {
                continue;
            }
            for sites in &code[caller].sites {
                if let Decision::Inlined { cost, threshold } = sites.decision {
                    let may_force = self.program.is_inlinable(caller)
                        && is_worth_its_size(self.program, caller, least * CALLER_RATIO, added);
                    found.extend((cost + added as i64 >= threshold && may_force).then_some(caller));
                    waiting.extend(sites.caller.map(|outer| (outer, added)));
                }
            }
        }
        found
    }

    /// The hot callees that are inlined into a function which `hints` would inline into another crate.
    /// They need `#[inline]` to stay inlined there.
    fn callees_left_behind(&self, hints: &Hints) -> BTreeSet<FunctionId> {
        let Program {
            heat, code, graph, ..
        } = self.program;
        let crosses = |id: &FunctionId| code[*id].calls_left().any(|it| it.is_across_crates);
        let mut waiting = Vec::from_iter(hints.keys().copied().filter(crosses));
        let (mut seen, mut found) = (BTreeSet::new(), BTreeSet::new());
        while let Some(caller) = waiting.pop() {
            if !seen.insert(caller) {
                continue;
            }
            for &callee in &graph.callees[caller] {
                let calls = heat
                    .callers(callee)
                    .find(|it| it.0 == caller)
                    .map_or(0, |it| it.1);
                if heat.share(calls as f64) < MIN_SHARE {
                    continue;
                }
                // A callee without remarks was inlined by rustc, and needs no hint to cross crates.
                let follows = hints.contains_key(&callee)
                    || heat.function(callee).is_compiled_by_callers()
                    || code[callee].sites.is_empty();
                let is_inlined = code[callee].sites.iter().any(|it| it.decision.is_inlined());
                let must_follow = !follows && is_inlined && self.program.is_inlinable(callee);
                found.extend(must_follow.then_some(callee));
                waiting.extend((follows || must_follow).then_some(callee));
            }
        }
        found
    }

    fn lines(&self, hints: &Hints) -> usize {
        hints.keys().map(|id| hint::lines(self.program, *id)).sum()
    }
}

/// Checks that a hint is allowed, would change the machine code, and saves enough calls for its size.
/// `factor` multiplies the allowance for that size.
fn may_help(
    program: &Program,
    id: FunctionId,
    attribute: Attribute,
    factor: u64,
) -> Result<(), Objection> {
    program.objections[id].map_or(Ok(()), Err)?;
    let (heat, code) = (program.heat, &program.code[id]);
    let is_bulky = code.size > LARGE && heat.of_function[id] > LOOPING * heat.profile.calls(id);
    let has_effect = match attribute {
        Attribute::Always => program.growth(id) <= factor * allowance(program, program.worth(id)),
        _ => heat.function(id).hint == Hint::None && code.may_heed_inline(),
    };
    match has_effect && !is_bulky {
        true if stack::fits_callers(program, id) => Ok(()),
        true => Err(Objection::CallersFrame),
        false => Err(Objection::Size),
    }
}

/// Whether saving `calls` calls justifies the copies of a function, once it has grown by `added` bytes.
fn is_worth_its_size(program: &Program, id: FunctionId, calls: u64, added: u64) -> bool {
    let inlined = program.code[id]
        .sites
        .iter()
        .filter(|it| it.decision.is_inlined());
    let copies: u64 = inlined.map(|it| it.count).sum();
    program.growth(id) + added * copies.saturating_sub(1) <= allowance(program, calls)
}

/// The bytes that may be added to save `calls` calls.
fn allowance(program: &Program, calls: u64) -> u64 {
    let bytes = (program.heat.share(calls as f64) * 100.0 * BYTES_PER_PERCENT) as u64;
    bytes.clamp(GROWTH_LIMITS.0, GROWTH_LIMITS.1)
}

/// Whether some function would have to be inlined into itself.
fn forces_a_cycle(program: &Program, hints: &Hints) -> bool {
    let is_forced = |id: &FunctionId| hints.get(id) == Some(&Attribute::Always);
    hints.keys().filter(|id| is_forced(id)).any(|id| {
        let (mut waiting, mut seen) = (vec![*id], BTreeSet::new());
        while let Some(callee) = waiting.pop() {
            let direct = program.code[callee]
                .sites
                .iter()
                .filter(|it| !it.is_in_closure);
            let callers = direct.filter_map(|it| it.caller);
            waiting.extend(callers.filter(|it| is_forced(it) && seen.insert(*it)));
        }
        seen.contains(id)
    })
}
