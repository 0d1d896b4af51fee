//! A report as text.

use std::fmt::{self, Write};

use crate::report::Report;

use super::outline::{Outline, Role};
use super::wording::{caption, percent, ratio, short, title, visible};

pub fn render(reports: &[Report], leaves: usize) -> Result<String, fmt::Error> {
    let sections = reports.iter().map(|report| section(report, leaves));
    Ok(sections.collect::<Result<Vec<_>, _>>()?.join("\n"))
}

fn section(report: &Report, leaves: usize) -> Result<String, fmt::Error> {
    let caption = caption(report).collect::<Vec<_>>().join("\n");
    let mut out = format!("{}: {caption}\n\n", visible(&title(report)));
    if report.keeps_match {
        arms(&mut out, report, leaves)?;
    } else {
        branches(&mut out, &Outline::new(report, leaves), "")?;
    }

    if !report.yardsticks.is_empty() {
        yardsticks(&mut out, report)?;
    }
    writeln!(out, "\nThe shape is \"{}\": {}.", report.shape, report.why)?;
    for note in &report.notes {
        writeln!(out, "{}", visible(note))?;
    }
    Ok(out)
}

/// Lists up to `most` arms with their shares of the queries, hottest first.
fn arms(out: &mut String, report: &Report, most: usize) -> fmt::Result {
    let mut arms: Vec<_> = report.arm_uses.iter().enumerate().collect();
    arms.sort_by(|(_, one), (_, other)| other.weight.total_cmp(&one.weight));
    let (shown, folded) = arms.split_at(arms.len().min(most));
    let share = |weight| percent(ratio(weight, report.weight));
    for (at, arm) in shown {
        let mark = match (arm.is_tested_first, arm.is_cold) {
            (true, _) => " (tested first)",
            (_, true) => " (cold)",
            _ => "",
        };
        let pattern = short(&report.arms[*at]);
        writeln!(out, "{:>8}  arm {at}: {pattern}{mark}", share(arm.weight))?;
    }
    if !folded.is_empty() {
        let weight = folded.iter().map(|(_, arm)| arm.weight).sum();
        writeln!(out, "{:>8}  {} more, folded", share(weight), folded.len())?;
    }
    Ok(())
}

fn yardsticks(out: &mut String, report: &Report) -> fmt::Result {
    writeln!(out, "\nTests a query, over a weight of {}:", report.weight)?;
    let bound = (!report.optimal && report.lower_bound > 0.0)
        .then_some(("lower bound", report.lower_bound));
    for (name, cost) in [("this tree", report.cost)]
        .iter()
        .chain(&report.yardsticks)
        .chain(&bound)
    {
        writeln!(out, "{:8.3}  {name}", ratio(*cost, report.weight))?;
    }
    Ok(())
}

/// Writes a chain of `if` and `else if`, with a line for each branch.
fn branches(out: &mut String, mut node: &Outline, indent: &str) -> fmt::Result {
    let mut word = "";
    while let Role::Test(children) = &node.role {
        let [yes, no] = &**children;
        write!(
            out,
            "{:>8}  {indent}{word}if {}",
            percent(yes.share),
            node.label
        )?;
        if let Role::Test(_) = yes.role {
            writeln!(out)?;
            branches(out, yes, &format!("{indent}|   "))?;
        } else {
            writeln!(out, " => {}", yes.label)?;
        }
        (node, word) = (no, "else ");
    }
    writeln!(
        out,
        "{:>8}  {indent}{word}=> {}",
        percent(node.share),
        node.label
    )
}
