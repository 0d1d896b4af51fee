//! The phrases and numbers that text and pictures share.

use crate::report::{ArmUse, Report};

/// A cost more than this many times its lower bound says more about the bound than the tree.
const TELLING_BOUND: f64 = 1.25;

/// `part / whole`, or 0 where nothing has weight.
pub fn ratio(part: f64, whole: f64) -> f64 {
    if whole > 0.0 { part / whole } else { 0.0 }
}

/// A share, which is rounded neither to nothing nor to everything.
pub fn percent(share: f64) -> String {
    match share * 100.0 {
        0.0 => "0%".into(),
        100.0 => "100%".into(),
        ..0.05 => "<0.1%".into(),
        99.95..100.0 => ">99.9%".into(),
        percent => format!("{percent:.1}%"),
    }
}

/// The report in one line, without its name.
fn headline(report: &Report) -> String {
    if let Some(help) = &report.unchanged {
        return format!("no tree, and the `match` is left just as it was; {help}");
    }
    if report.keeps_match {
        let count = |has: fn(&ArmUse) -> bool| report.arm_uses.iter().filter(|it| has(it)).count();
        let (all, hot, cold) = (
            report.arms.len(),
            count(|it| it.is_tested_first),
            count(|it| it.is_cold),
        );
        return format!(
            "no tree; the plain `match` picks among {all} arms, with {hot} tested first and {cold} marked cold"
        );
    }
    if let (Some(then), 0) = (report.then, report.depth) {
        return format!("no tests, only {then}");
    }
    if report.weight == 0.0 {
        return format!("no query has any weight; tests at worst: {}", report.depth);
    }
    let mean = ratio(report.cost, report.weight);
    if let Some(then) = report.then {
        let depth = report.depth;
        return format!("{mean:.3} tests a query, {depth} at worst, and then {then}");
    }
    let verdict = if report.optimal {
        "optimal".to_owned()
    } else if report.cost <= report.lower_bound * TELLING_BOUND {
        // A bound is rounded up, though not for the error of the division.
        let excess = ((report.cost / report.lower_bound - 1.0) * 1000.0 - 1e-9)
            .ceil()
            .max(1.0)
            / 10.0;
        format!("at most {excess:.1}% above the optimum")
    } else {
        "not proved optimal".to_owned()
    };
    format!(
        "{mean:.3} tests a query ({verdict}), {} at worst",
        report.depth
    )
}

/// How the tree fares under newer counts.
fn loss(report: &Report) -> Option<String> {
    let newer = report.newer.as_ref()?;
    let [present, rebuilt] = [newer.cost, newer.rebuilt].map(|cost| ratio(cost, newer.weight));
    let lost = percent(ratio(newer.cost - newer.rebuilt, newer.rebuilt).max(0.0));
    Some(format!(
        "Under the newer counts: {present:.3} tests a query, {lost} more than a rebuilt tree's {rebuilt:.3}"
    ))
}

/// The lines that stand between a report's name and its tree.
pub fn caption(report: &Report) -> impl Iterator<Item = String> {
    [headline(report)].into_iter().chain(loss(report))
}

/// The table's name, after its file if there are several.
pub fn title(report: &Report) -> String {
    match &report.file {
        Some(file) => format!("{file}, {}", report.name),
        None => report.name.clone(),
    }
}

/// `text` on one line, with escapes for the characters that cannot be seen or that XML forbids.
pub fn visible(text: &str) -> String {
    let show = |c: char| {
        if matches!(c, '"' | '\'' | '\\') {
            c.to_string()
        } else {
            c.escape_debug().to_string()
        }
    };
    text.chars().map(show).collect()
}

/// As [`visible`], with lines joined and the middle cut from long text, since long keys tend to
/// differ at their ends.
pub fn short(text: &str) -> String {
    const HALF: usize = 20;
    let joined = text.lines().map(str::trim).collect::<Vec<_>>().join(" ");
    let chars: Vec<char> = visible(&joined).chars().collect();
    if chars.len() <= 2 * HALF + 1 {
        return chars.iter().collect();
    }
    chars[..HALF]
        .iter()
        .chain(&['…'])
        .chain(&chars[chars.len() - HALF..])
        .collect()
}
