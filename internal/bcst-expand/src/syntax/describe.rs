//! Reads the calls of `dispatch!` in a Rust file for the command.

use std::path::{Path, PathBuf};

use bcst_files::{Error, Source};
use proc_macro2::{Span, TokenStream};

use super::calls::{self, Call};
use super::context::Context;
use super::form::{self, Form};
use super::head::Head;
use super::match_form::{self, ReadCounts, bodies, labels};
use super::tokens::Errors;
use crate::compat::Rewrite;
use crate::described::{Described, Search, Visit};
use crate::emit::{Analysis, Names};
use crate::explain::Labels;
use crate::memory::{check_room_to_lex, check_room_to_parse};
use crate::model::{Bodies, KeyInfo, PerArm, Table, counts_of};
use crate::source::tokens::{has_token, is_punct};
use crate::source::{CallSite, Match, MatchArm, value};

/// The most errors that are reported. Finding the line of each one takes a pass over the file.
const MAX_ERRORS: usize = 50;

/// Visits the calls that `search` wants.
///
/// # Errors
///
/// With the mistakes of all those calls, of which there is at least one.
pub fn each_call(
    source: &Source,
    search: &mut Search<'_>,
    visit: &mut Visit<'_>,
) -> Result<(), Vec<Error>> {
    let at =
        |span: Span, cause: &dyn std::fmt::Display| source.error(span.byte_range().start, cause);
    let locate = |error: syn::Error| {
        let first = error.into_iter().take(MAX_ERRORS);
        Vec::from_iter(first.map(|error| at(error.span(), &error)))
    };
    check_room_to_lex(source.text()).map_err(|cause| vec![Error::new(source.path(), cause)])?;
    let context = Context::of_package(package_of(source.path()));
    let mut errors = Errors::default();
    for call in calls::find(source.text()).map_err(locate)? {
        let input = source.text().get(call.input.span().byte_range());
        check_room_to_parse(input).map_err(|cause| vec![at(call.input.span(), &cause)])?;
        match read(&call, &context, search, visit) {
            Err(error) if call.surroundings.is_in_macro_rules => {
                let cause = format!("this call in `macro_rules!` is not explained: {error}");
                search
                    .skipped
                    .push(at(call.input.span(), &cause).to_string());
            }
            read => drop(errors.keep(read)),
        }
    }
    errors.check().map_err(locate)
}

/// The nearest folder above a file that has a `Cargo.toml`, or else the current one.
fn package_of(file: &Path) -> PathBuf {
    let file = std::path::absolute(file).unwrap_or_default();
    let package = file
        .ancestors()
        .find(|folder| folder.join("Cargo.toml").is_file());
    package.map(Path::to_owned).unwrap_or_default()
}

fn read(
    call: &Call,
    context: &Context,
    search: &mut Search<'_>,
    visit: &mut Visit<'_>,
) -> syn::Result<()> {
    let mut errors = Errors::default();
    let (head, form) = form::parse(call.input.stream(), &mut errors)?;
    let span = call.input.span();
    let name = head.name.clone();
    let name = name.unwrap_or_else(|| format!("line {}", span.start().line));
    if !search.wants(&name) {
        return Ok(());
    }
    errors.check()?;
    let newer_counts = |key_type| match search.newer.filter(|_| head.name.is_some()) {
        Some(newer) => {
            counts_of(newer, &name, key_type, true).map_err(|error| syn::Error::new(span, error))
        }
        None => Ok(None),
    };
    let source = match form {
        Form::Match(source) => source,
        Form::Table(mut form) => match form.literals(&head, context)? {
            Some(literals) => {
                let table = literals.table.clone();
                let described = Described {
                    newer: newer_counts(table.key_type)?.map(|counts| Table {
                        counts: Some(counts.into()),
                        ..table.clone()
                    }),
                    alternatives: Vec::new(),
                    labels: Labels::of(&name, &table),
                    table,
                };
                let span_of = |place| literals.span_of(place);
                return visit(described).map_err(|errors| head.report(&errors, span_of));
            }
            None => form.take_match(&head, &Names::avoiding(""))?,
        },
    };
    let is_variable =
        |arm: &&MatchArm| has_token(arm.pattern.clone(), |token| is_punct(token, '$'));
    if source.arms.iter().any(|arm| is_variable(&arm)) {
        return Err(syn::Error::new(
            span,
            "its patterns come from the macro's arguments",
        ));
    }
    let described = describe(&name, &source, &head, context, &newer_counts)?;
    visit(described).map_err(|errors| head.report(&errors, |_| span))
}

fn describe(
    name: &str,
    source: &Match,
    head: &Head,
    context: &Context,
    newer_counts: &ReadCounts<'_>,
) -> syn::Result<Described> {
    let read = |head: &Head, counts: &ReadCounts<'_>| {
        let mut analysis = match_form::read(source, head, counts)?;
        // No code is generated here, but `choose` may forbid keeping the `match`, which affects the
        // plan.
        Rewrite::choose(source, &mut analysis, &CallSite::Unknown);
        syn::Result::Ok(analysis)
    };
    let counts = |key_type| head.counts(key_type, context);
    let analysis = read(head, &counts)?;
    let is_seen = analysis.table.key_info == KeyInfo::Literals;
    let mut alternatives = Vec::from_iter(with_values(source, &analysis));
    if !is_seen && !analysis.wrappers().is_empty() {
        let mut head = head.clone();
        head.unwrap = true;
        let unwrapped = read(&head, &counts)?;
        if unwrapped.table.key_info == KeyInfo::Literals {
            alternatives.extend(with_values(source, &unwrapped));
            alternatives.push(("unwrap", unwrapped.table));
        }
    }
    let table = analysis.table;
    let is_by_label = (!is_seen || table.is_wrapped) && analysis.key_counts.is_none();
    let key_type = match analysis.key_counts {
        Some(key_type) => key_type,
        None if is_by_label => labels::KEY_TYPE,
        None => table.key_type,
    };
    let has_newer = newer_counts(key_type)?.is_some();
    let mut unmatched = Vec::new();
    if is_by_label {
        for counts in [head.counts(key_type, context)?, newer_counts(key_type)?]
            .iter()
            .flatten()
        {
            unmatched.extend(labels::unmatched(source, counts));
        }
    }
    let arms: PerArm<_> = source
        .arms
        .iter()
        .map(|arm| written(&arm.pattern))
        .collect();
    let labels = Labels {
        name: name.into(),
        has_byte_literals: arms.iter().any(|arm| arm.contains("b'")),
        arms,
        keys: analysis
            .order
            .map(|order| order.labels())
            .unwrap_or_default(),
        may_be_ordered: !is_seen && !head.ordered && !source.arms.iter().any(MatchArm::has_fields),
        unmatched,
    };
    let newer = has_newer.then(|| read(head, newer_counts));
    Ok(Described {
        table,
        newer: newer.transpose()?.map(|analysis| analysis.table),
        alternatives,
        labels,
    })
}

fn with_values(source: &Match, analysis: &Analysis) -> Option<(&'static str, Table)> {
    if analysis.table.key_info != KeyInfo::Literals || analysis.const_results.is_some() {
        return None;
    }
    let const_results = bodies::const_results(source, &analysis.roles, true)?;
    let may_be_constant = |result: &TokenStream| {
        syn::parse2(result.clone()).is_ok_and(|it| value::may_be_constant(&it))
    };
    let mut table = analysis.table.clone();
    table.options.values = true;
    table.bodies = Bodies::Values;
    table.constants = Some(const_results.constants());
    const_results
        .arms
        .iter()
        .flatten()
        .all(may_be_constant)
        .then_some(("values", table))
}

/// A pattern as it stands in the file.
fn written(pattern: &TokenStream) -> String {
    let text = syn::spanned::Spanned::span(pattern).source_text();
    text.unwrap_or_else(|| pattern.to_string())
}
