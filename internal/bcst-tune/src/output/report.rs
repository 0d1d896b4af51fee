//! The report, in Markdown that can be pasted into a pull request: the verdict, then the edits, and
//! then the details and caveats.

use std::path::PathBuf;

use bcst_timing::Speed;

use super::command_line::with_budget;
use crate::args::Args;
use crate::candidates::{Candidate, Candidates};
use crate::profile::Profile;
use crate::progress::roughly;
use crate::search::{Alternative, Confirmation, Doubt, Found, Verdict};
use crate::source::Sources;

/// Without `--verbose`, only this many edits and refused edits are listed.
const MAX_EDITS: usize = 12;
const MAX_REFUSED: usize = 2;

pub struct Report<'a> {
    pub args: &'a Args,
    pub sources: &'a Sources,
    pub profile: &'a Profile,
    pub candidates: &'a Candidates,
    pub found: &'a Found,
    pub patch: &'a str,
    /// The lines that the patch adds.
    pub lines: usize,
    pub saved: Vec<Saved<'a>>,
    pub run: Run,
    pub applied: bool,
}

/// How the measurements were made.
pub struct Run {
    /// The name of each workload.
    pub workloads: Vec<String>,
    /// Whether the linker could vary the order of functions.
    pub has_link_orders: bool,
    /// The name of Cargo's profile.
    pub cargo_profile: String,
    /// Caveats about the measurements.
    pub notes: Vec<String>,
    /// How much of the budget was spent.
    pub seconds: f64,
    /// How many builds of candidates were made, and how many saved link orders were used.
    pub builds: usize,
    pub reused_orders: usize,
}

/// A faster patch that was not chosen.
pub struct Saved<'a> {
    /// `longer` or `larger`.
    pub name: &'static str,
    pub path: PathBuf,
    pub alternative: &'a Alternative,
}

impl Report<'_> {
    pub fn text(&self) -> String {
        let notes = self
            .notes()
            .into_iter()
            .map(|note| format!("- Note: {}.\n", note.trim_end_matches('.')));
        let sections = [
            self.verdict(),
            self.edit_table(),
            self.workloads(),
            self.other_choices(),
            self.profile.time.text(),
            format!(
                "- {}\n{}{}",
                reach(self.profile),
                self.refused(),
                String::from_iter(notes)
            ),
            self.details(),
        ];
        sections
            .iter()
            .filter(|it| !it.is_empty())
            .map(|it| format!("\n{it}"))
            .collect()
    }

    fn verdict(&self) -> String {
        let found = self.found;
        let figures = found
            .confirmation
            .as_ref()
            .map(|Confirmation { speed, control, .. }| {
                let orders = orders(speed, self.run.has_link_orders);
                format!("{speed} in {orders}. The untouched build against itself: {control}.")
            });
        let afresh = figures
            .as_ref()
            .map(|figures| format!(" Timed afresh, the best set came to {figures}"));
        match found.verdict {
            Verdict::Gain => format!("Confirmed: {}\n", figures.unwrap_or_default()),
            Verdict::NoGain if self.candidates.all.is_empty() => {
                "No gain was found, and nothing is changed: no hot code was found that an edit could help.\n".into()
            }
            Verdict::NoGain => format!(
                "No gain was found, and nothing is changed. Every group of edits was tried.{}\n",
                afresh.unwrap_or_default()
            ),
            Verdict::Undecided(doubt, _) => {
                let seen = found.chosen.as_ref().map(|best| {
                    format!(" The best so far seemed to give {:.2}x in {} lines.", best.speed, best.build.lines)
                });
                let best = afresh.or(seen).unwrap_or(" No set has gained so far.".into());
                let (why, how) = match doubt {
                    Doubt::OutOfTime => ("the time ran out", "With a larger --budget, tune goes on where it stopped"),
                    Doubt::Noise => ("the timings are too noisy", "Keep the machine idle, and run it with a larger --budget"),
                };
                let command = self.next_command().unwrap_or_default();
                format!("Undecided: {why}, and nothing is changed.{best} {how}:\n\n    {command}\n")
            }
        }
    }

    /// The command that would decide an undecided run.
    pub(super) fn next_command(&self) -> Option<String> {
        let Verdict::Undecided(doubt, budget) = self.found.verdict else {
            return None;
        };
        let words = std::env::args_os().map(|word| word.to_string_lossy().into_owned());
        Some(with_budget(words, &roughly(budget), doubt == Doubt::Noise))
    }

    fn edit_table(&self) -> String {
        let (edits, Some(chosen)) = (self.edits(), &self.found.chosen) else {
            return String::new();
        };
        if edits.is_empty() {
            return String::new();
        }
        let shown = if self.args.verbose {
            usize::MAX
        } else {
            MAX_EDITS
        };
        let mut text = String::from("| where | edit | worth | why |\n| --- | --- | --- | --- |\n");
        for (edit, worth) in edits.iter().take(shown) {
            let worth = worth
                .map(|worth| format!("{worth:.2}x"))
                .unwrap_or_default();
            let cells = [
                &self.sources.show(edit.place),
                &edit.what,
                &worth,
                &edit.reason,
            ];
            text += &format!(
                "| {} |\n",
                cells.map(|cell| cell.replace('|', "\\|")).join(" | ")
            );
        }
        if edits.len() > shown {
            text += &format!(
                "| | and {} more, which --verbose lists | | |\n",
                edits.len() - shown
            );
        }
        let (size, time) = (change(chosen.build.size), change(chosen.build.build_time));
        text += &format!(
            "\nLines added: {}. Size of the binary: {size}. Build time: {time}.\n",
            self.lines
        );
        match (
            self.applied,
            edits.iter().any(|(edit, _)| edit.counts.is_some()),
        ) {
            (true, true) => text + "The files are edited. Commit the counts too.\n",
            (true, false) => text + "The files are edited.\n",
            (false, _) => text,
        }
    }

    /// The speed of each workload. The benchmarks of one group share a line.
    fn workloads(&self) -> String {
        let speeds = self.found.confirmation.iter().flat_map(|it| &it.workloads);
        let speeds = Vec::from_iter(
            speeds.map(|(id, speed)| (self.run.workloads[id.0].as_str(), speed.ratio)),
        );
        if speeds.len() < 2 || self.found.verdict != Verdict::Gain {
            return String::new();
        }
        let mut groups = Vec::<(&str, Vec<String>)>::new();
        for (name, speed) in &speeds {
            // Group `parse/small` under `parse`. A command line may have a slash too, but usually has a
            // space before it.
            let parts = name
                .rsplit_once("::")
                .or(name.split_once('/'))
                .filter(|(group, _)| !group.is_empty() && !group.contains(' '));
            let (group, own) = parts
                .filter(|_| speeds.len() > MAX_EDITS)
                .unwrap_or(("", name));
            match groups.last_mut().filter(|(last, _)| *last == group) {
                Some((_, members)) => members.push(format!("`{own}` {speed:.2}x")),
                None => groups.push((group, vec![format!("`{own}` {speed:.2}x")])),
            }
        }
        let line = |(group, members): &(&str, Vec<String>)| match *group {
            "" => format!("- {}\n", members.join(", ")),
            group => format!("- {group}: {}\n", members.join(", ")),
        };
        let lines = String::from_iter(groups.iter().map(line));
        format!(
            "That is the geometric mean of {} workloads, of which none is shown to lose over 3%:\n\n{lines}",
            speeds.len()
        )
    }

    /// The other options: a longer or a larger patch, a call of `dispatch!`, and LTO.
    fn other_choices(&self) -> String {
        let mut lines = Vec::new();
        for Saved {
            name,
            path,
            alternative,
        } in &self.saved
        {
            let Alternative { build, speed, .. } = alternative;
            let patch = self
                .found
                .chosen
                .as_ref()
                .filter(|_| self.found.verdict == Verdict::Gain);
            let against = patch.map(|it| format!(", against {:.2}x for this one", it.speed));
            lines.push(format!(
                "A {name} patch is in `{}`: {} lines, and a size of {}. In the trials it gave {speed:.2}x{}. It is neither confirmed nor checked.\n",
                path.display(),
                build.lines,
                change(build.size),
                against.unwrap_or_default()
            ));
        }
        if let Some((id, speed)) = self.found.advice {
            let (edit, place) = (&self.candidates[id], self.candidates[id].place);
            let package = self.sources.crate_of(place).package.display();
            lines.push(format!(
                "At {}, {} would gain a further {speed}. To get it, run `cargo add bcst` in {package}, and tune again.\n",
                self.sources.show(place),
                edit.what
            ));
        }
        if let Some(speed) = self.found.lto {
            let further = if self.found.kept().is_empty() {
                ""
            } else {
                "a further "
            };
            let settings = self.lto_settings();
            lines.push(format!("These lines in the workspace's Cargo.toml would gain {further}{speed}:\n\n```toml\n{settings}```\n"));
        }
        lines.join("\n")
    }

    pub(super) fn lto_settings(&self) -> String {
        format!(
            "[profile.{}]\nlto = \"fat\"\ncodegen-units = 1\n",
            self.run.cargo_profile
        )
    }

    fn refused(&self) -> String {
        let shown = if self.args.verbose {
            usize::MAX
        } else {
            MAX_REFUSED
        };
        let refused = self
            .found
            .refused
            .iter()
            .map(|(id, why)| (&self.candidates[*id], why));
        let line = |(edit, why): (&Candidate, _)| {
            format!(
                "- Left out at {}: {} {why}\n",
                self.sources.show(edit.place),
                edit.what
            )
        };
        let more = self.found.refused.len().saturating_sub(shown);
        let more = (more > 0)
            .then(|| format!("- {more} more edits were left out, which --verbose lists.\n"));
        refused.take(shown).map(line).chain(more).collect()
    }

    /// What `--verbose` adds: the trials, and each `match` that could not be counted.
    fn details(&self) -> String {
        if !self.args.verbose {
            return String::new();
        }
        let mut text = String::from(
            "| trial | against the untouched build | size | taken |\n| --- | --- | --- | --- |\n",
        );
        for trial in &self.found.trials {
            let outcome = trial
                .outcome
                .as_ref()
                .map_or_else(ToString::to_string, Speed::to_string);
            let taken = if trial.is_taken { "yes" } else { "" };
            let cells = [
                trial.name.clone(),
                outcome,
                trial.size.map(change).unwrap_or_default(),
                taken.into(),
            ];
            text += &format!(
                "| {} |\n",
                cells.map(|cell| cell.replace('|', "\\|")).join(" | ")
            );
        }
        let untried = self
            .found
            .untried
            .iter()
            .map(|name| format!("- Not tried: {name}\n"));
        let skipped = self.profile.skipped.iter().map(|(at, why)| {
            format!(
                "- {}: skipped, as {why}\n",
                self.sources.show(self.sources.sites.matches[*at].place)
            )
        });
        format!("{text}\n{}", String::from_iter(untried.chain(skipped)))
    }

    /// The candidates of the patch, beginning with the one that is worth most.
    pub(super) fn edits(&self) -> Vec<(&Candidate, Option<f64>)> {
        let kept = self
            .found
            .ranked
            .iter()
            .filter(|(id, _)| self.found.kept().contains(id));
        kept.map(|(id, worth)| (&self.candidates[*id], *worth))
            .collect()
    }

    pub(super) fn notes(&self) -> Vec<String> {
        let (found, mut notes) = (self.found, self.run.notes.clone());
        if found.verdict == Verdict::Gain {
            let untried = (!found.untried.is_empty())
                .then(|| format!("{} groups of edits were not tried", found.untried.len()));
            let unshrunk = (found.is_unshrunk && found.kept().len() > 1)
                .then(|| "some edits may be needless".into());
            let left = Vec::from_iter(untried.into_iter().chain(unshrunk)).join(", and ");
            notes.extend(
                (!left.is_empty())
                    .then(|| format!("{left}; with a larger --budget, tune goes on from here")),
            );
        }
        let generated = self.edits().into_iter().map(|(edit, _)| edit.place);
        let mut generated = generated.filter(|place| is_generated(self.sources.text(*place)));
        notes.extend(generated.next().map(|place| {
            let place = self.sources.show(place);
            format!(
                "the edit at {place} is in a generated file, so make its generator write it too"
            )
        }));
        let control = found.confirmation.as_ref().map(|it| &it.control);
        if control.is_some_and(|control| control.is_gain() || control.is_loss()) {
            notes.push("the untouched build seemed to differ from itself, so the machine may be too noisy to trust".into());
        }
        notes
    }
}

/// Whether a comment at the top of a file says that a program wrote it.
fn is_generated(text: &str) -> bool {
    let comments = text.lines().take(30).filter(|line| line.starts_with("//"));
    let says_so = |line: String| line.contains("@generated") || line.contains("do not edit");
    comments.map(str::to_lowercase).any(says_so)
}

/// How many of the functions that may be edited were called, and how many there are.
pub(super) fn reached(profile: &Profile) -> (usize, usize) {
    let counted = Vec::from_iter(profile.calls.values());
    (
        counted.iter().filter(|calls| ***calls > 0).count(),
        counted.len(),
    )
}

pub(super) fn reach(profile: &Profile) -> String {
    match reached(profile) {
        (called, all) if called == all => {
            format!("The run reached all {all} functions that tune may edit.")
        }
        (called, all) => format!(
            "The run reached {called} of the {all} functions that tune may edit ({}%). The others were not measured.",
            100 * called / all
        ),
    }
}

/// What `--false-gains` prints.
pub fn false_gains(all: &[Confirmation], has_link_orders: bool) -> String {
    let line = |it: &Confirmation| {
        let verdict = if it.is_gain() { ": a false gain" } else { "" };
        format!(
            "{} in {}{verdict}\n",
            it.speed,
            orders(&it.speed, has_link_orders)
        )
    };
    let passed = all.iter().filter(|it| it.is_gain()).count();
    let lines = String::from_iter(all.iter().map(line));
    format!(
        "{lines}{passed} of {} confirmations of no change claimed a gain.\n",
        all.len()
    )
}

fn orders(speed: &Speed, has_link_orders: bool) -> String {
    match has_link_orders {
        true => format!("{} new link orders", speed.orders),
        false => format!("{} rounds, all in one link order", speed.orders),
    }
}

fn change(ratio: f64) -> String {
    format!("{:+.1}%", (ratio - 1.0) * 100.0)
}

#[test]
fn only_a_comment_marks_a_file_as_generated() {
    assert!(is_generated(
        "// Licence\n\n// Made by tables.py. DO NOT EDIT.\nfn f() {}"
    ));
    assert!(!is_generated("const WARNING: &str = \"do not edit\";"));
}
