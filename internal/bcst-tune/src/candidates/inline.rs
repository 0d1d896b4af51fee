//! Inlining hints on hot functions, and the opposite on rare ones that hot code calls.
//!
//! ```text
//!                                   #[cfg_attr(not(debug_assertions), inline(always))]
//! fn next(&mut self) -> u8 {        fn next(&mut self) -> u8 {
//! ```
//!
//! Without the `cfg_attr`, an unoptimised build would inline too, and its stack frames would swell.

use std::cmp::Reverse;
use std::collections::{BTreeMap, BTreeSet};

use super::candidate::{Candidate, CandidateId, Candidates, Set, Slot, Use};
use super::heat::{Heat, times};
use crate::kind::Kind;
use crate::source::{Call, Edit, FunctionId, Hint, layout};

const ALWAYS: &str = "#[cfg_attr(not(debug_assertions), inline(always))]";
/// What a public function keeps of its `#[inline]`, for optimised builds with debug assertions.
const OTHERWISE: &str = "#[cfg_attr(debug_assertions, inline)]";
/// A function with a smaller share of all calls and branches gets no hint to inline it.
const LEAST_SHARE: f64 = 0.0001;
/// A hint is this many times less likely to matter on a function that the compiler inlines anyway.
const INLINED_DISCOUNT: u64 = 1000;
/// A function is large beyond these bytes of machine code, and loops if a branch of it runs this
/// many times a call.
const LARGE: u64 = 1500;
const LOOPING: u64 = 8;
/// The most bytes that the copies of one function should take.
const MOST_COPIED: u64 = 24_000;
/// A function is rare if its caller's busiest branch runs this many times as often.
const RARITY: u64 = 200;
/// Only a caller with this share of all calls and branches makes a function's rarity matter.
const HOT_CALLER_SHARE: f64 = 0.01;
/// A function of fewer lines costs less to inline than to call.
const FEWEST_RARE_LINES: usize = 5;
/// So many of the most-called functions are also tried one by one.
const MOST_DETAILS: usize = 12;

pub fn offer(heat: &Heat, candidates: &mut Candidates) {
    let mut called = Vec::from_iter(heat.sources.sites.functions.ids());
    called.retain(|at| heat.share(heat.profile.calls(*at) as f64) >= LEAST_SHARE);
    called.sort_by_key(|at| Reverse(heat.profile.calls(*at)));
    let (mut always, mut mild) = (BTreeMap::new(), BTreeMap::new());
    for &at in &called {
        let weaker =
            (heat.function(at).hint == Hint::None).then(|| add(heat, candidates, at, "#[inline]"));
        mild.extend(weaker.map(|id| (at, id)));
        if heat.function(at).hint != Hint::Settled {
            let id = add(heat, candidates, at, ALWAYS);
            candidates.all[id.0].weaker = weaker;
            always.insert(at, id);
        }
    }
    let outlined = Vec::from_iter(
        called
            .iter()
            .copied()
            .filter(|at| heat.has_symbol(*at) && !is_bulky(heat, *at)),
    );
    let hints = |functions: BTreeSet<FunctionId>, hints: &BTreeMap<FunctionId, CandidateId>| {
        Set::from_iter(functions.iter().filter_map(|at| hints.get(at).copied()))
    };
    // The shortest patch that has the compiler inline these functions, and all that it does now.
    let inlining = |functions: BTreeSet<FunctionId>| {
        let functions = with_inlined_callers(heat, functions, &called);
        let callees = inlined_callees(heat, &functions, &called);
        &hints(functions, &always) | &hints(callees, &mild)
    };
    let remaining = |share| inlining(most_called(heat, &outlined, share));
    let of_all = |share, kind| hints(most_called(heat, &called, share), kind);
    for (name, priority, members) in [
        (
            "inlining 99% of the calls that the compiler left",
            0.9,
            remaining(0.99),
        ),
        ("inlining 99% of all calls", 0.8, of_all(0.99, &always)),
        ("#[inline] on the hot functions", 0.7, of_all(0.999, &mild)),
        (
            "inlining 80% of the calls that the compiler left",
            0.6,
            remaining(0.8),
        ),
        ("inlining all hot calls", 0.05, of_all(1.0, &always)),
    ] {
        candidates.group(name, Use::Base, priority, members);
    }
    let left = called.iter().filter(|at| heat.has_symbol(**at));
    for &at in left.take(MOST_DETAILS) {
        let (name, share) = (
            heat.function(at).title(),
            heat.share(heat.profile.calls(at) as f64),
        );
        candidates.group(
            &format!("inlining `{name}`"),
            Use::Detail,
            share.sqrt(),
            inlining([at].into()),
        );
    }

    let rare = Vec::from_iter(
        heat.sources
            .sites
            .functions
            .ids()
            .filter(|at| !called.contains(at) && is_rare(heat, *at)),
    );
    let cold = Vec::from_iter(rare.iter().map(|at| add(heat, candidates, *at, "#[cold]")));
    candidates.group("#[cold] on rare functions", Use::Extra, 0.2, cold);
    let inlined = rare.iter().filter(|at| !heat.has_symbol(**at));
    let never = Vec::from_iter(inlined.map(|at| add(heat, candidates, *at, "#[inline(never)]")));
    candidates.group(
        "#[inline(never)] on rare functions",
        Use::Extra,
        0.08,
        never,
    );
}

/// Whether a function is large, and either does much in each call or would be copied many times.
/// Inlining it seldom pays, and slows the build.
fn is_bulky(heat: &Heat, at: FunctionId) -> bool {
    let size = heat.code_size(at).unwrap_or(0);
    let loops = heat.of_function[at] > LOOPING * heat.profile.calls(at);
    (size > LARGE && loops) || size * heat.callers(at).count() as u64 > MOST_COPIED
}

/// The first of `sorted` that together have this share of its calls.
fn most_called(heat: &Heat, sorted: &[FunctionId], share: f64) -> BTreeSet<FunctionId> {
    let calls = |at: &FunctionId| heat.profile.calls(*at) as f64;
    let mut left = sorted.iter().map(calls).sum::<f64>() * share;
    let is_needed = |at: &FunctionId| {
        left -= calls(at);
        left + calls(at) > 0.0
    };
    sorted.iter().copied().take_while(is_needed).collect()
}

/// Adds the hot callers that the compiler inlines now, since it may stop once they have grown.
fn with_inlined_callers(
    heat: &Heat,
    mut functions: BTreeSet<FunctionId>,
    hot: &[FunctionId],
) -> BTreeSet<FunctionId> {
    let mut waiting = Vec::from_iter(functions.iter().copied());
    while let Some(callee) = waiting.pop() {
        for (caller, _) in heat.callers(callee) {
            if hot.contains(&caller) && !heat.has_symbol(caller) && functions.insert(caller) {
                waiting.push(caller);
            }
        }
    }
    functions
}

/// The hot functions that are inlined now, into one of `functions` that a hint would take into
/// another crate. They need `#[inline]` to follow it, unless they are generic.
fn inlined_callees(
    heat: &Heat,
    functions: &BTreeSet<FunctionId>,
    hot: &[FunctionId],
) -> BTreeSet<FunctionId> {
    let krate = |at: FunctionId| heat.sources.files[heat.function(at).place.file].krate;
    let is_entry = |at: &FunctionId| {
        let (function, mut callers) = (heat.function(*at), heat.callers(*at).peekable());
        let has_unseen_caller = callers.peek().is_none();
        function.is_public
            && !heat.sources.crate_of(function.place).is_linked
            && (has_unseen_caller || callers.any(|(caller, _)| krate(caller) != krate(*at)))
    };
    let travels = |at: &FunctionId| {
        let function = heat.function(*at);
        functions.contains(at) || function.is_generic || function.hint != Hint::None
    };
    // Each function that is compiled in its caller's crate, and whether a new hint is the cause.
    let entries = heat
        .sources
        .sites
        .functions
        .ids()
        .filter(|at| heat.profile.calls(*at) > 0);
    let mut waiting = Vec::from_iter(
        entries
            .filter(|at| is_entry(at) && travels(at))
            .map(|at| (at, false)),
    );
    let (mut seen, mut found) = (BTreeSet::new(), BTreeSet::new());
    while let Some((caller, is_new)) = waiting.pop() {
        let is_new = is_new || functions.contains(&caller);
        if !seen.insert((caller, is_new)) {
            continue;
        }
        for callee in heat
            .function(caller)
            .calls
            .iter()
            .flat_map(|it| heat.named(&it.callee))
        {
            let must_follow =
                is_new && !travels(&callee) && hot.contains(&callee) && !heat.has_symbol(callee);
            found.extend(must_follow.then_some(callee));
            waiting.extend((must_follow || travels(&callee)).then_some((callee, is_new)));
        }
    }
    found
}

/// Whether hot code calls a function, but seldom, and little happens under it.
fn is_rare(heat: &Heat, at: FunctionId) -> bool {
    let function = heat.function(at);
    let callers = heat.callers(at).map(|(caller, _)| heat.of_function[caller]);
    let (Some(calls), Some(hottest)) = (heat.profile.calls.get(&at).copied(), callers.max()) else {
        return false;
    };
    let is_seldom = |times: u64| times.saturating_mul(RARITY) <= hottest;
    let leads_to_work = |call: &Call| {
        heat.named(&call.callee).any(|callee| {
            !is_seldom(heat.of_function[callee]) && is_seldom(heat.profile.calls(callee))
        })
    };
    function.hint == Hint::None
        // Its name may be all that it has in common with what is called, and others may need it fast.
        && (calls > 0 || !function.is_public)
        && heat.share(hottest as f64) >= HOT_CALLER_SHARE
        && is_seldom(heat.of_function[at])
        && heat.sources.text(function.place)[function.range.clone()].lines().count() >= FEWEST_RARE_LINES
        && !(calls > 0 && function.calls.iter().any(leads_to_work))
}

fn add(heat: &Heat, candidates: &mut Candidates, at: FunctionId, attribute: &str) -> CandidateId {
    let (function, calls) = (heat.function(at), heat.profile.calls(at));
    let text = heat.sources.text(function.place);
    let gap = |offset| match text[layout::line_start(text, offset)..offset]
        .trim()
        .is_empty()
    {
        true => layout::new_line(text, offset),
        false => " ".into(),
    };
    let edit = match &function.hint {
        Hint::Inline(old) if function.is_public => Edit::replace(
            old.clone(),
            format!("{OTHERWISE}{}{attribute}", gap(old.start)),
        ),
        Hint::Inline(old) => Edit::replace(old.clone(), attribute),
        _ => Edit::around(
            function.first_token.clone(),
            format!("{attribute}{}", gap(function.range.start)),
            "",
        )
        .outer(),
    };
    let caller = heat
        .callers(at)
        .max_by_key(|(caller, times)| ((*times).min(calls), heat.of_function[*caller]));
    // Calls are known by name alone, so only a unique name and a fitting count leave no doubt.
    let is_sure = caller.is_some_and(|(_, times)| times == calls) && heat.is_named_uniquely(at);
    let from = if is_sure { "from" } else { "probably from" };
    let caller = caller.map(|(caller, _)| heat.function(caller).title());
    let shown = if attribute == ALWAYS {
        "#[inline(always)]"
    } else {
        attribute
    };
    let weight = if heat.has_symbol(at) {
        calls
    } else {
        calls / INLINED_DISCOUNT
    };
    let new = Candidate {
        what: format!("`{shown}` on `{}`", function.title()),
        reason: match (calls, caller) {
            (0, Some(caller)) => format!("never called, but named in `{caller}`"),
            (_, Some(caller)) => format!("called {}, {from} `{caller}`", times(calls)),
            (_, None) => format!("called {}", times(calls)),
        },
        edits: vec![edit],
        ..Candidate::new(Kind::Inline, function.place, Slot::Function(at), weight)
    };
    candidates.add(new, text)
}
