//! Prints the time estimate before the search starts, and the candidates for `--list`.

use serde_json::json;

use super::report::reach;
use crate::args::Args;
use crate::candidates::{Candidate, Editor, Group, Use};
use crate::profile::Profile;
use crate::progress::{Progress, roughly};
use crate::search::{Estimate, Job};

/// Without `--verbose`, `--list` shows only this many edits of each group, the hottest first.
const MAX_EDITS_SHOWN: usize = 3;

/// Says how long the search will take, and what budget it needs if it has too little.
pub fn announce(progress: &Progress, editor: &Editor, job: &Job, estimate: &Estimate) {
    let (candidates, left) = (editor.candidates, progress.balance());
    if candidates.all.is_empty() {
        return;
    }
    let spent = job.budget - left;
    if job.screened.0.len() < job.workloads.len() {
        let names = Vec::from_iter(
            job.screened
                .ids()
                .into_iter()
                .map(|id| job.workloads[id.0].as_str()),
        );
        progress.say(
            "Choosing",
            &format!(
                "to stand for all {}: {}",
                job.workloads.len(),
                names.join(", ")
            ),
        );
    }
    let (edits, groups) = (candidates.all.len(), candidates.groups.len());
    let (builds, time) = (estimate.builds, roughly(estimate.seconds));
    progress.say(
        "Planning",
        &format!("{edits} candidates in {groups} groups: up to {builds} builds, and about {time}"),
    );
    let all = roughly(spent + estimate.seconds);
    if left < estimate.least_seconds {
        let least = roughly(1.25 * (spent + estimate.least_seconds));
        let text = format!(
            "the budget is too small to decide; raise --budget to {least} for one trial, or to {all} for all"
        );
        progress.say("warning:", &text);
    } else if left < estimate.seconds {
        let text = format!(
            "after {}, with the likeliest tried first; `--budget {all}` would do for all",
            roughly(job.budget)
        );
        progress.say("Stopping", &text);
    }
}

/// What `--list` prints.
pub fn list(args: &Args, editor: &Editor, profile: &Profile) -> String {
    let (sources, candidates) = (editor.sources, editor.candidates);
    let members = |group: &Group| {
        let mut members = Vec::from_iter(group.members.iter().map(|id| &candidates[*id]));
        members.sort_by_key(|edit| std::cmp::Reverse(edit.weight));
        members
    };
    if args.json {
        let group = |group: &Group| {
            let edits = members(group)
                .into_iter()
                .map(|edit| super::json::edit(sources, edit, json!({})));
            json!({ "name": group.name, "edits": Vec::from_iter(edits) })
        };
        let groups = Vec::from_iter(candidates.groups.iter().map(group));
        return format!(
            "{:#}\n",
            json!({ "time": profile.time.to_json(), "candidates": groups })
        );
    }
    let mut text = format!("{}\n{}\n\n", profile.time.text(), reach(profile));
    text += &match candidates.groups.len() {
        0 => "There are no candidates: no hot code was found that an edit could help.\n".into(),
        groups => format!("{} candidates in {groups} groups:\n", candidates.all.len()),
    };
    let most = if args.verbose {
        usize::MAX
    } else {
        MAX_EDITS_SHOWN
    };
    for group in &candidates.groups {
        let advice = if group.usage == Use::Advice {
            " (as advice only)"
        } else {
            ""
        };
        let line = |edit: &Candidate| {
            format!(
                "{}: {}; {}",
                sources.show(edit.place),
                edit.what,
                edit.reason
            )
        };
        let lines = Vec::from_iter(members(group).into_iter().map(line));
        text += &section(&format!("{}{advice}", group.name), &lines, most);
    }
    text + &section(
        "Hot functions that get no hint:",
        &candidates.not_inlined,
        most,
    )
}

/// A heading and at most `most` of its lines, or nothing if there are no lines.
fn section(heading: &str, lines: &[String], most: usize) -> String {
    let mut text = String::from_iter(lines.iter().take(most).map(|line| format!("  {line}\n")));
    if lines.len() > most {
        text += &format!("  and {} more, which --verbose lists\n", lines.len() - most);
    }
    if lines.is_empty() {
        text
    } else {
        format!("\n{heading}\n{text}")
    }
}
