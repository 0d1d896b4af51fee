//! Says what was found. From the verdict on, it is Markdown that can be pasted into a pull request.

use bcst_timing::Speed;

use crate::candidates::{Candidate, Candidates};
use crate::profile::Profile;
use crate::search::{Confirmation, Dropped, Found};
use crate::source::Sources;

/// With a wider interval around the control, a gain of a few percent cannot be seen.
const NOISY_WIDTH: f64 = 0.06;
/// More skipped sites or refused edits than this are listed only in the JSON.
const MOST_LISTED: usize = 5;

pub struct Report<'a> {
    pub sources: &'a Sources,
    pub profile: &'a Profile,
    pub candidates: &'a Candidates,
    pub found: &'a Found,
    pub patch: &'a str,
    pub notes: Vec<String>,
    /// How much of the budget was spent.
    pub seconds: f64,
    pub applied: bool,
}

impl Report<'_> {
    pub fn text(&self) -> String {
        let mut text = String::from("\n");
        if !self.found.trials.is_empty() {
            text += "The trials, against the untouched build. A * marks those that were clear enough to keep:\n";
        }
        for trial in self
            .found
            .trials
            .iter()
            .filter(|it| it.outcome != Err(Dropped::OutOfTime))
        {
            let mark = if trial.is_taken { '*' } else { ' ' };
            text += &match &trial.outcome {
                Ok(speed) => format!("  {mark} {}: {speed}\n", trial.name),
                Err(why) => format!("  {mark} {}: {why}\n", trial.name),
            };
        }
        let show = |place| self.sources.show(place);
        let refused = self
            .found
            .refused
            .iter()
            .map(|(id, why)| (&self.candidates[*id], why));
        text += &listed(
            refused.map(|(edit, why)| format!("{}: {} {why}", show(edit.place), edit.what)),
        );
        let skipped = self
            .profile
            .skipped
            .iter()
            .map(|(at, why)| (self.sources.sites.matches[*at].place, why));
        text += &listed(skipped.map(|(place, why)| format!("{}: skipped, as {why}", show(place))));
        for note in self.all_notes() {
            text += &format!("note: {note}\n");
        }
        format!(
            "{text}\n{}{}\n{}",
            self.verdict(),
            self.advice().unwrap_or_default(),
            self.profile.time.text()
        )
    }

    fn verdict(&self) -> String {
        let nothing = "No gain was found, and nothing is changed";
        let late = "The time ran out before a gain could be confirmed, so nothing is changed; raise --budget.\n";
        let mut since_a_gain = self.found.trials.iter().skip_while(|it| !it.is_taken);
        let was_cut_short = since_a_gain.any(|it| it.outcome == Err(Dropped::OutOfTime));
        let Confirmation { speed, control } = match &self.found.confirmation {
            None if self.candidates.all.is_empty() => {
                return format!("{nothing}: no hot code was found that an edit could help.\n");
            }
            None if was_cut_short => return late.into(),
            Some(Err(Dropped::OutOfTime)) => return late.into(),
            None => return format!("{nothing}.\n"),
            Some(Err(dropped)) => {
                return format!("{nothing}. The best set was dropped: {dropped}.\n");
            }
            Some(Ok(confirmation)) => confirmation,
        };
        let figures = format!(
            "{speed} in {} new link orders. The untouched build against itself: {control}.",
            speed.orders
        );
        if self.found.kept().is_empty() {
            return format!("{nothing}.\nTimed afresh, the best set came to {figures}\n");
        }
        let mut text =
            format!("Confirmed: {figures}\n\n| where | edit | why |\n| --- | --- | --- |\n");
        for edit in self.edits() {
            let cells = [
                self.sources.show(edit.place),
                edit.what.clone(),
                edit.reason.clone(),
            ];
            text += &format!(
                "| {} |\n",
                cells.map(|cell| cell.replace('|', "\\|")).join(" | ")
            );
        }
        let change = |ratio: f64| format!("{:+.1}%", (ratio - 1.0) * 100.0);
        let (size, time) = (
            change(self.found.build.size),
            change(self.found.build.build_time),
        );
        text += &format!(
            "\nLines added: {}. Size of the binary: {size}. Build time: {time}.\n",
            self.added_lines()
        );
        match (
            self.applied,
            self.edits().iter().any(|edit| edit.counts.is_some()),
        ) {
            (true, true) => text + "The files are edited. Commit the counts too.\n",
            (true, false) => text + "The files are edited.\n",
            (false, _) => text,
        }
    }

    fn advice(&self) -> Option<String> {
        let (id, speed) = self.found.advice?;
        let (edit, place) = (&self.candidates[id], self.candidates[id].place);
        let package = self.sources.crate_of(place).package.display();
        Some(format!(
            "\nAt {}, {} would gain a further {speed}. To get it, run `cargo add bcst` in {package}, and tune again.\n",
            self.sources.show(place),
            edit.what
        ))
    }

    /// The candidates of the patch, in the order of the files and their lines.
    pub(super) fn edits(&self) -> Vec<&Candidate> {
        let mut edits = Vec::from_iter(self.found.kept().iter().map(|id| &self.candidates[*id]));
        edits.sort_by_key(|edit| (self.sources.short_path(edit.place), edit.place.line));
        edits
    }

    pub(super) fn added_lines(&self) -> usize {
        let lines = self.patch.lines();
        lines
            .filter(|line| line.starts_with('+') && !line.starts_with("+++ "))
            .count()
    }

    pub(super) fn all_notes(&self) -> Vec<String> {
        let mut notes = self.notes.clone();
        let outcomes = || self.found.trials.iter().map(|trial| &trial.outcome);
        let untried = outcomes()
            .filter(|outcome| **outcome == Err(Dropped::OutOfTime))
            .count();
        if untried > 0 {
            let all = self.found.trials.len();
            notes.push(format!(
                "{untried} of {all} candidates were not tried; a larger --budget would reach them"
            ));
        }
        if self.found.is_unshrunk && !self.found.kept().is_empty() {
            notes.push("some edits may be needless; with a larger --budget, each is tried".into());
        }
        // Without a confirmation, the trial that was timed longest shows the noise.
        let longest = || outcomes().flatten().max_by_key(|speed| speed.orders);
        let control = self.found.confirmed().map(|confirmed| &confirmed.control);
        let is_wide = |speed: &Speed| speed.high - speed.low > NOISY_WIDTH && !speed.is_loss();
        if self.found.kept().is_empty() && control.or_else(longest).is_some_and(is_wide) {
            notes.push("the timings are too noisy to tell a gain of 3%; keep the machine idle, or raise --budget".into());
        }
        if control.is_some_and(|control| control.is_gain() || control.is_loss()) {
            notes.push("the untouched build seemed to differ from itself, so the machine may be too noisy to trust".into());
        }
        notes
    }
}

/// What `--false-gains` prints.
pub fn false_gains(all: &[Confirmation]) -> String {
    let line = |it: &Confirmation| {
        let verdict = if it.is_gain() { ": a false gain" } else { "" };
        format!("{} in {} link orders{verdict}\n", it.speed, it.speed.orders)
    };
    let passed = all.iter().filter(|it| it.is_gain()).count();
    let lines = String::from_iter(all.iter().map(line));
    format!(
        "{lines}{passed} of {} confirmations of no change claimed a gain.\n",
        all.len()
    )
}

/// The first few lines, and how many more there are.
fn listed(lines: impl ExactSizeIterator<Item = String>) -> String {
    let more = lines
        .len()
        .checked_sub(MOST_LISTED)
        .filter(|more| *more > 0);
    let more = more.map(|more| format!("and {more} more; --json lists them"));
    lines
        .take(MOST_LISTED)
        .chain(more)
        .map(|line| line + "\n")
        .collect()
}
