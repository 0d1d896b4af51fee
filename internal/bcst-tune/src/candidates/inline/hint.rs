//! One hint as a candidate: its edit, and the reason that the report gives.

use super::attribute::{Attribute, Hints};
use super::code::HINT_THRESHOLD;
use super::program::Program;
use super::rare::hottest_caller;
use crate::candidates::candidate::{Candidate, Slot};
use crate::candidates::heat::times;
use crate::kind::Kind;
use crate::source::{Edit, FunctionId, Hint, layout};

/// Keeps an exported function's `#[inline]` in builds with debug assertions, which may be optimised too.
const OTHERWISE: &str = "#[cfg_attr(debug_assertions, inline)]";
/// A hint that only keeps a function inlined is credited with its inlined calls divided by this.
const KEEPING_DISCOUNT: u64 = 2;

pub fn candidate(program: &Program, id: FunctionId, attribute: Attribute) -> Candidate {
    let (heat, function) = (program.heat, program.heat.function(id));
    let inlined = heat.profile.calls(id) - program.calls_left(id);
    let saved = program.worth(id).max(inlined / KEEPING_DISCOUNT);
    let (weight, growth) = match attribute {
        Attribute::Cold | Attribute::Never => (0, 0),
        Attribute::Inline if program.code[id].size > HINT_THRESHOLD as u64 => (saved, 0),
        Attribute::Inline | Attribute::Always => (saved, program.growth(id)),
    };
    Candidate {
        what: format!("`{}` on `{}`", attribute.short(), function.title()),
        reason: reason(program, id, attribute),
        edits: vec![edit(program, id, attribute)],
        growth,
        ..Candidate::new(Kind::Inline, function.place, Slot::Function(id), weight)
    }
}

/// How many lines a hint adds.
pub fn lines(program: &Program, id: FunctionId) -> usize {
    let has_hint = program.heat.function(id).hint != Hint::None;
    1 + usize::from(has_hint && program.exported.contains(&id))
}

/// What is added to the reason for a hint that is there only because another one needs it.
pub fn purpose(attribute: Attribute) -> &'static str {
    match attribute {
        Attribute::Always => "; keeps it inlined as it grows",
        Attribute::Inline => "; lets it follow its caller into other crates",
        Attribute::Cold | Attribute::Never => "",
    }
}

/// Such as "inline `Lexer::bump`" or "mark 3 functions `#[cold]`".
pub fn group_name(program: &Program, hints: &Hints) -> String {
    let functions = match hints.first_key_value() {
        Some((only, _)) if hints.len() == 1 => {
            format!("`{}`", program.heat.function(*only).title())
        }
        _ => format!("{} functions", hints.len()),
    };
    match hints.values().max() {
        Some(Attribute::Always) | None => format!("inline {functions}"),
        Some(other) => format!("mark {functions} `{}`", other.short()),
    }
}

fn edit(program: &Program, id: FunctionId, attribute: Attribute) -> Edit {
    let (function, attribute) = (program.heat.function(id), attribute.text());
    let text = program.heat.sources.text(function.place);
    let gap = |offset| match text[layout::line_start(text, offset)..offset]
        .trim()
        .is_empty()
    {
        true => layout::new_line(text, offset),
        false => " ".into(),
    };
    match &function.hint {
        Hint::Inline(old) if program.exported.contains(&id) => Edit::replace(
            old.clone(),
            format!("{OTHERWISE}{}{attribute}", gap(old.start)),
        ),
        Hint::Inline(old) => Edit::replace(old.clone(), attribute),
        _ => {
            let before = format!("{attribute}{}", gap(function.range.start));
            Edit::around(function.first_token.clone(), before, "").outer()
        }
    }
}

/// The reason for the report. It names a caller only if the counts or LLVM's remarks show that call.
fn reason(program: &Program, id: FunctionId, attribute: Attribute) -> String {
    let heat = program.heat;
    let (calls, title) = (heat.profile.calls(id), |id| heat.function(id).title());
    if !attribute.inlines()
        && let Some(caller) = hottest_caller(program, id)
    {
        let how_often = if calls == 0 {
            "never called".into()
        } else {
            format!("called only {}", times(calls))
        };
        let relation = if program.code[id].is_inlined_into(caller) {
            "inlined into"
        } else {
            "named in"
        };
        return format!("{how_often}, but {relation} the hot `{}`", title(caller));
    }
    // A counted caller may have reached it through a closure argument, so skip callers that do not call
    // it directly.
    let names_it = |caller: FunctionId| {
        let is_compiled = program.code[id]
            .sites
            .iter()
            .any(|it| it.caller == Some(caller));
        is_compiled
            || heat
                .function(caller)
                .calls
                .iter()
                .any(|it| heat.function(id).answers_to(it))
    };
    let callers = heat.callers(id).filter(|(caller, _)| names_it(*caller));
    let from = match callers.max_by_key(|(_, calls)| *calls) {
        Some((caller, own)) if own == calls => format!(", from `{}`", title(caller)),
        Some((caller, own)) if own > calls / 2 => format!(", mostly from `{}`", title(caller)),
        Some((caller, _)) => format!(", from `{}` and others", title(caller)),
        None => String::new(),
    };
    format!("called {}{from}", times(calls))
}
