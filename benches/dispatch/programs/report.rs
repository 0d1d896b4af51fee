//! The whole programs' speeds, as a table and as a chart.

use super::contender::Contender;
use super::measure::Outcome;
use super::subject::Subject;
use super::tuning::Tuning;
use crate::chart::{Chart, Group};
use crate::markdown::{DASH, figure, mean_cell, print_table, speed_cell};
use crate::options::Options;
use crate::scratch::read_text;
use anyhow::Result;
use bcst_timing::Speed;
use serde_json::Value;
use std::collections::BTreeSet;

const RANGE_TABLE: &str = "§ A large table of ranges, in a `match` or a sorted slice.";

pub fn print(outcomes: &[Outcome], contenders: &[Contender], options: &Options) {
    let columns = || contenders.iter().filter(|one| **one != Contender::Plain);
    let line = |label: String, time: String, cell: &dyn Fn(&Contender) -> String| {
        Vec::from_iter([label, time].into_iter().chain(columns().map(cell)))
    };
    let mut lines = Vec::new();
    for outcome in outcomes {
        let time = outcome.timings.cost(&Contender::Plain);
        let time = time.map_or(DASH.into(), |nanoseconds| figure(nanoseconds / 1e6));
        lines.push(line(label(outcome), time, &|contender| {
            speed(outcome, contender).map_or(DASH.into(), speed_cell)
        }));
    }
    let all: Vec<_> = outcomes.iter().collect();
    let usual: Vec<_> = outcomes.iter().filter(|one| !one.is_range_table).collect();
    for (label, outcomes) in [("mean", &all), ("mean without §", &usual)] {
        lines.push(line(label.into(), String::new(), &|contender| {
            // A crate without sites has no wrapped contenders, and is left out of their means.
            let applies = |one: &&&Outcome| one.has_sites || contender.options().is_none();
            mean_cell(
                outcomes
                    .iter()
                    .filter(applies)
                    .map(|one| speedup(one, contender)),
            )
        }));
    }
    let header = line("crate".into(), "plain, ms".into(), &|one| one.name().into());
    print_table("Speed against the untouched crate", 1, &header, &lines);
    println!(
        "{RANGE_TABLE}\n\nMeans are geometric. Link orders: {}. Rounds in each: {}. \
         In brackets: the 95% interval, given {} orders or more.",
        options.orders,
        options.rounds(),
        Speed::MIN_ORDERS
    );
}

/// What `bcst tune` said of each patch.
pub fn print_patches(subjects: &[Subject], options: &Options) -> Result<()> {
    let mut lines = Vec::new();
    for subject in subjects {
        let Some(tuning) = Tuning::of(subject, options) else {
            return Ok(());
        };
        let report: Value = serde_json::from_str(&read_text(&tuning.report())?)?;
        let ratio = |value: &Value| {
            value
                .as_f64()
                .map_or(DASH.into(), |ratio| format!("{ratio:.2}x"))
        };
        let edits = report["edits"].as_array().into_iter().flatten();
        let kinds = BTreeSet::from_iter(edits.filter_map(|edit| edit["kind"].as_str()));
        lines.push(vec![
            subject.name.clone(),
            Vec::from_iter(kinds).join(", "),
            report["lines_added"].to_string(),
            ratio(&report["speed"]["ratio"]),
            ratio(&report["size"]),
            ratio(&report["build_time"]),
        ]);
    }
    let header = [
        "crate",
        "edits",
        "lines added",
        "on the training input",
        "size",
        "build time",
    ];
    println!();
    print_table("The patches", 2, &header, &lines);
    Ok(())
}

pub fn chart(outcomes: &[Outcome], contenders: &[Contender]) -> Chart {
    let wrapped = |strategy: &str| Contender::Wrapped(strategy.to_owned());
    let mut series = if contenders.contains(&Contender::Tuned) {
        vec![Contender::Tuned, wrapped("fastest"), Contender::Pgo]
    } else {
        vec![wrapped("fastest"), wrapped("tree"), Contender::Pgo]
    };
    series.retain(|contender| contenders.contains(contender));
    let row = |outcome: &Outcome| {
        let speedups = series.iter().map(|one| speedup(outcome, one)).collect();
        let note = String::new();
        (label(outcome), vec![Group { note, speedups }])
    };
    let legend = |one: &Contender| match one {
        Contender::Tuned => "bcst tune".to_owned(),
        _ => one.options().unwrap_or("PGO, without bcst".to_owned()),
    };
    let has_ranges = outcomes.iter().any(|one| one.is_range_table);
    Chart {
        title: "Speed of whole programs against the untouched crate",
        legend: series.iter().map(legend).collect(),
        panels: vec!["Published crates"],
        rows: outcomes.iter().map(row).collect(),
        footnotes: Vec::from_iter(has_ranges.then_some(RANGE_TABLE)),
    }
}

fn label(outcome: &Outcome) -> String {
    outcome.name.to_owned() + if outcome.is_range_table { " §" } else { "" }
}

fn speed(outcome: &Outcome, contender: &Contender) -> Option<Speed> {
    outcome.timings.speed(contender, &Contender::Plain)
}

fn speedup(outcome: &Outcome, contender: &Contender) -> Option<f64> {
    speed(outcome, contender).map(|speed| speed.ratio)
}
