//! Inlines a function into its hottest caller alone, where a hint would copy it into too many others.
//!
//! ```text
//!                                       #[inline(never)]
//! pub fn index(t: Table) -> Value {     pub fn index(t: Table) -> Value {
//!                                           index_inlined(t)
//!                                       }
//!
//!                                       #[cfg_attr(not(debug_assertions), inline(always))]
//!                                       fn index_inlined(t: Table) -> Value {
//!     …                                     …
//! }                                     }
//! fn run() { … index(t) … }             fn run() { … index_inlined(t) … }
//! ```
//!
//! # Why a twin is safe
//!
//! The function passes all [tests for a hint](super). Its body [stays where it is](super::super::extract)
//! under the same signature, and the old name forwards to it, so both names do the same. A body that
//! could print its own function's name gets no twin.
//!
//! A call is redirected only if its text shows what it calls: `self.f(…)` or `Self::f(…)` in a method of
//! the same type, `f(…)` in the same module, or `module::f(…)`. No other `f` of that kind may be defined
//! or imported by `as` under any `#[cfg]`. Dependants cannot name the twin, and the caller is not one
//! that they inline, so they compile it at most once for each redirected call.

use proc_macro2::TokenTree;

use super::attribute::Hints;
use super::outline::{Item, Outline, before, is_punct, is_word, tokens_of};
use super::plan::Plan;
use super::program::Program;
use super::stack;
use crate::candidates::candidate::{Candidate, Slot};
use crate::candidates::extract::ALWAYS;
use crate::candidates::heat::times;
use crate::kind::Kind;
use crate::source::{Callee, Edit, Function, FunctionId, Hint, Inlining, Match, layout, words};

/// The most bytes that the copies of a twin may add.
const MAX_GROWTH: u64 = 10_000;
/// The macros that a body may call. Another could expand to the name of its function.
const KNOWN_MACROS: [&str; 16] = [
    "assert",
    "assert_eq",
    "assert_ne",
    "cfg",
    "debug_assert",
    "debug_assert_eq",
    "debug_assert_ne",
    "format",
    "matches",
    "panic",
    "todo",
    "unimplemented",
    "unreachable",
    "vec",
    "write",
    "writeln",
];

/// A twin for each function that `plan` rejects only for the number of its copies, the hottest first.
pub fn candidates(program: &Program, plan: &Plan) -> Vec<Candidate> {
    let mut texts = program.heat.sources.files.iter().map(|it| &it.text);
    // The type name of a closure or a local type includes the name of the function around it.
    if texts.any(|it| it.contains("type_name::<") || it.contains("type_name_of_val")) {
        return Vec::new();
    }
    let rejected = plan.rejected.iter().filter(|it| it.1.is_about_copies());
    let twins = rejected.filter_map(|(id, _)| twin(program, &plan.all, *id));
    twins.collect()
}

fn twin(program: &Program, hints: &Hints, id: FunctionId) -> Option<Candidate> {
    let Program { heat, code, .. } = program;
    let (function, sources) = (heat.function(id), heat.sources);
    let (caller_id, saved) = heat.callers(id).max_by_key(|it| it.1)?;
    let (caller, body) = (heat.function(caller_id), function.forwardable.as_ref()?);
    let has_lookup = |site: &Match| {
        let lookup = site.lookup.as_ref();
        site.place.function == Some(id) && lookup.is_some_and(|it| it.whole_body.is_some())
    };
    let files = [function, caller].map(|it| &sources.files[it.place.file]);
    let is_allowed = function.hint == Hint::None
        && !hints.contains_key(&id)
        && 2 * saved >= program.calls_left(id)
        && !code[id].sites.iter().any(|it| it.decision.is_inlined())
        && stack::fits_callers(program, id)
        && has_only_known_macros(&tokens_of(heat.text_of(id)))
        && !sources.sites.matches.iter().any(has_lookup)
        && files[0].krate == files[1].krate
        && !files.iter().any(|it| it.is_shared)
        && code[caller_id].has_symbol
        && !code[caller_id].may_be_inlined_by_rustc
        && caller.inlining != Inlining::Always
        && !hints.contains_key(&caller_id);
    is_allowed.then_some(())?;

    let calls = caller
        .calls
        .iter()
        .filter(|it| is_call_of(program, it, id, caller_id));
    let names = Vec::from_iter(calls.filter_map(|it| Some(it.written.as_ref()?.name.clone())));
    let growth = code[id].size * names.len() as u64;
    (!names.is_empty() && growth <= MAX_GROWTH).then_some(())?;

    let name = sources.free_name(
        files[0].krate,
        &format!("{}_inlined", function.name.as_ref()?),
    );
    let is_same_file = function.place.file == caller.place.file;
    let head = format!(
        "{}{ALWAYS}\n{}{}fn {name}",
        String::from_iter(body.attributes.iter().map(|it| format!("{it}\n"))),
        if is_same_file { "" } else { "pub(crate) " },
        if body.is_const { "const " } else { "" },
    );
    let forwarding = format!(
        "\n    {}{name}({})\n}}\n\n/// The body of `{}`, which `{}` inlines.\n",
        body.prefix,
        body.arguments.join(", "),
        function.name.as_ref()?,
        caller.title()
    );
    let text = sources.text(function.place);
    let lines = |lines: &str| layout::lines_at(text, body.start, lines);
    // The signature's own lines are indented already.
    let head = format!("{}{} {{", lines(&head), body.signature);
    let redirect = |range| (caller.place.file, Edit::replace(range, &*name));
    Some(Candidate {
        what: format!(
            "`{}` inlined into `{}` alone",
            function.title(),
            caller.title()
        ),
        reason: format!("called {} from there", times(saved)),
        edits: vec![
            Edit::around(
                function.first_token.clone(),
                lines("#[inline(never)]\n"),
                "",
            )
            .outer(),
            Edit::after(body.open, lines(&forwarding) + &head),
        ],
        edits_elsewhere: names.into_iter().map(redirect).collect(),
        growth,
        ..Candidate::new(Kind::Inline, function.place, Slot::Function(id), saved)
    })
}

/// Whether `call`, in the body of `caller_id`, means the function `id` under every `#[cfg]`.
fn is_call_of(program: &Program, call: &Callee, id: FunctionId, caller_id: FunctionId) -> bool {
    let Program { heat, outline, .. } = program;
    let (function, caller) = (heat.function(id), heat.function(caller_id));
    let (Some(written), true) = (&call.written, function.name.as_ref() == Some(&call.name)) else {
        return false;
    };
    let is_same_module = function.place.file == caller.place.file
        && [function, caller]
            .iter()
            .all(|it| it.place.module_depth == 0);
    let is_same_type = is_same_module && function.owner.is_some() && function.owner == caller.owner;
    let is_unique = is_only_definition(outline, function, &call.name);
    is_unique
        && match &*written.prefix {
            "Self::" => is_same_type && caller.trait_name.is_none(),
            // With the same receiver, an inherent method comes before any trait's.
            "self." => {
                is_same_type && caller.trait_name.is_none() && function.receiver == caller.receiver
            }
            // A variable or an import in the caller could have the name, unless each mention is a call.
            "" => {
                let mentions = words(heat.text_of(caller_id)).filter(|it| *it == call.name);
                let calls = caller.calls.iter().filter(|it| it.name == call.name);
                is_same_module && function.owner.is_none() && mentions.count() == calls.count()
            }
            path => {
                let file = &heat.sources.files[function.place.file].path;
                let module = path
                    .trim_end_matches("::")
                    .rsplit("::")
                    .next()
                    .unwrap_or_default();
                function.owner.is_none()
                    && function.place.module_depth == 0
                    && file.file_stem().is_some_and(|it| it == module)
                    && outline.named(module, Item::Type).next().is_none()
            }
        }
}

/// Whether no other function of the same type, or no other free function, has `name` in any build.
fn is_only_definition(outline: &Outline, function: &Function, name: &str) -> bool {
    let namesakes = outline.named(name, Item::Function);
    namesakes.filter(|it| it.owner == function.owner).count() == 1
        && outline.named(name, Item::Type).next().is_none()
}

fn has_only_known_macros(tokens: &[TokenTree]) -> bool {
    const KEYWORDS: [&str; 6] = ["if", "while", "return", "match", "in", "break"];
    tokens.iter().enumerate().all(|(at, token)| {
        let TokenTree::Group(group) = token else {
            return true;
        };
        let name = before(tokens, at, 2).filter(|it| matches!(it, TokenTree::Ident(_)));
        let is_call =
            is_punct(before(tokens, at, 1), '!') && name.is_some() && !is_word(name, &KEYWORDS);
        (!is_call || is_word(name, &KNOWN_MACROS))
            && has_only_known_macros(&Vec::from_iter(group.stream()))
    })
}
