//! Finds the calls of `dispatch!` in a Rust file, and reports on each.

use std::path::{Path, PathBuf};

use bcst_files::Source;
use proc_macro2::{Group, Span, TokenStream, TokenTree};
use quote::ToTokens;

use super::head::Head;
use super::match_form::{Match, Route, has_fields, hot_first, labels};
use super::tokens::{Errors, is_punct, is_word};
use super::{Context, Form, parse};
use crate::Error;
use crate::emit::Names;
use crate::model::{Count, KeyType, counts_of};
use crate::plan::Bodies;
use crate::report::{Described, Kind, Newer, Node, Report, Value};

/// syn recurses on nested brackets, and on operators such as `-` and `&`.
const DEEPEST: usize = 500;
const LONGEST_RUN: usize = 20_000;

pub(crate) fn explain(
    source: &Source,
    is_wanted: &mut dyn FnMut(&str) -> bool,
    newer: Option<&Source>,
) -> Result<Vec<Report>, Error> {
    let locate = |error: syn::Error| {
        Error::join(
            error
                .into_iter()
                .map(|error| source.error(error.span().byte_range().start, error).into()),
        )
    };
    let file = source.text().parse::<TokenStream>().map_err(|error| {
        locate(syn::Error::new(
            error.span(),
            "this is not Rust: a bracket, quote or comment is not closed",
        ))
    })?;
    let mut calls = Vec::new();
    find_calls(file, 0, &mut calls).map_err(locate)?;
    let context = Context::of_package(package_of(source.path()));
    let reports = calls.into_iter().map(|call| {
        let mut errors = Errors::default();
        let (head, form) = parse(call.stream(), &mut errors).map_err(locate)?;
        let name = head
            .name
            .clone()
            .unwrap_or_else(|| format!("line {}", call.span().start().line));
        if !is_wanted(&name) {
            return Ok(None);
        }
        let call = Call {
            span: call.span(),
            newer: newer.filter(|_| head.name.is_some()),
            head: &head,
            context: &context,
            name,
        };
        errors
            .check()
            .and_then(|()| call.report(form))
            .map(Some)
            .map_err(locate)
    });
    Ok(Error::gather(reports)?.into_iter().flatten().collect())
}

fn find_calls(tokens: TokenStream, depth: usize, calls: &mut Vec<Group>) -> syn::Result<()> {
    let tokens: Vec<_> = tokens.into_iter().collect();
    let ends_run = |token: &TokenTree| {
        matches!(token, TokenTree::Literal(_)) || is_punct(token, ',') || is_punct(token, ';')
    };
    let mut runs = tokens.split(ends_run).filter(|_| !calls.is_empty());
    if let Some(token) = runs.find_map(|run| run.get(LONGEST_RUN)) {
        let message = format!(
            "an expression or pattern has more than {LONGEST_RUN} operators in a row; shorten it"
        );
        return Err(syn::Error::new(token.span(), message));
    }
    for (at, token) in tokens.iter().enumerate() {
        let TokenTree::Group(group) = token else {
            continue;
        };
        if depth > DEEPEST {
            return Err(syn::Error::new(
                group.span(),
                format!("brackets are nested more than {DEEPEST} deep"),
            ));
        }
        match &tokens[..at] {
            // A call there has no keys until that macro is expanded.
            [.., rules, bang, _] if is_word(rules, "macro_rules") && is_punct(bang, '!') => {
                continue;
            }
            [before @ .., name, bang] if is_word(name, "dispatch") && is_punct(bang, '!') => {
                // Other crates have macros of this name too.
                let is_named = matches!(before, [.., path, _, _] if is_word(path, "bcst"));
                if is_named || group.to_string().contains("=>") {
                    calls.push(group.clone());
                }
            }
            _ => {}
        }
        find_calls(group.stream(), depth + 1, calls)?;
    }
    Ok(())
}

/// The nearest folder above a file that has a `Cargo.toml`, or else the current one.
fn package_of(file: &Path) -> PathBuf {
    let file = std::path::absolute(file).unwrap_or_default();
    let package = file
        .ancestors()
        .find(|folder| folder.join("Cargo.toml").is_file());
    package.map(Path::to_owned).unwrap_or_default()
}

struct Call<'a> {
    name: String,
    span: Span,
    head: &'a Head,
    context: &'a Context,
    newer: Option<&'a Source>,
}

impl Call<'_> {
    fn report(&self, form: Form) -> syn::Result<Report> {
        let mut source = match form {
            Form::Match(source) => source,
            Form::Table(mut form) => match form.literals(self.head, self.context)? {
                Some(literals) => {
                    crate::check::check(&literals.table).map_err(|faults| {
                        self.head.report(&faults, |place| literals.span_of(place))
                    })?;
                    return self.by_key(Described::new(
                        self.name.clone(),
                        literals.table,
                        Bodies::Values,
                    ));
                }
                None => form.take_match(self.head, &Names::avoiding(""))?,
            },
        };
        let keyed = match Route::of(&mut source, self.head, self.context)? {
            Route::Planned(keyed) => *keyed,
            Route::HotFirst(hot) => return self.hot_first(source, &hot),
        };
        let unseen = keyed.unseen_arms();
        let mut described = Described::new(self.name.clone(), keyed.table, source.bodies());
        described.arms = Some(patterns(&source));
        if !unseen.is_empty() {
            described.notes.push("The tree cannot see the keys of some arms. `match` tries them in their turn, which the cost leaves out.".into());
        }
        described.unseen = unseen;
        let Some(order) = keyed.order else {
            return self.by_key(described);
        };
        described.labels = order.labels();
        let mut report = described
            .report()
            .map_err(|faults| self.head.report(&faults, |_| self.span))?;
        if let Some(counts) = self.newer_counts(labels::KEY_TYPE)? {
            labels::weigh(&mut source, counts);
            if let Route::Planned(newer) =
                Route::of(&mut source, &self.head.without_profile(), self.context)?
            {
                report.newer = described.under(|table| *table = newer.table).ok();
            }
        }
        Ok(report)
    }

    fn by_key(&self, mut described: Described) -> syn::Result<Report> {
        let error = |faults: Vec<_>| self.head.report(&faults, |_| self.span);
        let mut report = described.report().map_err(error)?;
        if let Some(counts) = self.newer_counts(described.table.key_type)? {
            report.newer = Some(
                described
                    .under(|table| table.counts = Some(counts))
                    .map_err(error)?,
            );
        }
        Ok(report)
    }

    fn newer_counts(&self, key_type: KeyType) -> syn::Result<Option<Vec<Count>>> {
        let counts = self.newer.map_or(Ok(None), |newer| {
            counts_of(newer, &self.name, key_type, true)
        });
        counts.map_err(|error| syn::Error::new(self.span, error))
    }

    fn hot_first(&self, mut source: Match, hot: &[usize]) -> syn::Result<Report> {
        let arms = patterns(&source);
        let (tree, cost) = chain(&source, hot, &arms);
        let mut newer = None;
        if let Some(counts) = self.newer_counts(labels::KEY_TYPE)? {
            labels::weigh(&mut source, counts);
            let (present, cost) = chain(&source, hot, &arms);
            let (_, rebuilt) = chain(&source, &hot_first::choose(&source), &arms);
            newer = Some(Newer {
                weight: present.weight,
                cost,
                rebuilt,
            });
        }
        let mut notes = vec![
            "The tests only steer: guards still run, and an earlier arm that matches too still wins.".into(),
            "The cost counts the `match` as one test.".into(),
        ];
        if !source.arms.iter().any(has_fields) {
            notes.push("For constants or fieldless variants in ascending order, `#[bcst(ordered)]` gives the whole tree.".into());
        }
        Ok(Report {
            name: self.name.clone(),
            weight: tree.weight,
            cost,
            optimal: false,
            lower_bound: 0.0,
            depth: tree.depth(),
            yardsticks: Vec::new(),
            shape: "match",
            why: "the order of the keys is unknown, so the hot arms are tested first and the rest is left to `match`".into(),
            notes,
            newer,
            arms,
            tree,
        })
    }
}

/// The tests of the hot arms in turn, and their cost.
fn chain(source: &Match, hot: &[usize], patterns: &[String]) -> (Node, f64) {
    let (weights, scale) = hot_first::weights(source);
    let node = |weight, kind| Node {
        weight: scale.restore(weight),
        kind,
    };
    let mut weight =
        weights.iter().sum::<u128>() - hot.iter().map(|arm| weights[*arm]).sum::<u128>();
    let (mut tree, mut cost) = (node(weight, Kind::Rest), weight);
    for arm in hot.iter().rev() {
        weight += weights[*arm];
        cost += weight;
        let kind = Kind::Test {
            on: "key".into(),
            test: "is",
            key: Value::Text(patterns[*arm].clone()),
            yes: Box::new(node(
                weights[*arm],
                Kind::Arm {
                    tried: Vec::new(),
                    arm: Some(*arm),
                },
            )),
            no: Box::new(tree),
        };
        tree = node(weight, kind);
    }
    (tree, scale.restore(cost))
}

/// Each arm's pattern as it stands in the file.
fn patterns(source: &Match) -> Vec<String> {
    let text = |pattern: &TokenStream| {
        let written = syn::spanned::Spanned::span(pattern).source_text();
        written.unwrap_or_else(|| pattern.to_token_stream().to_string())
    };
    source.arms.iter().map(|arm| text(&arm.pattern)).collect()
}
