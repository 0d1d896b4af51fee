//! Says what was found, in words and as JSON.

use std::cmp::Reverse;
use std::io::{self, Write};

use bcst_timing::Speed;
use serde_json::{Value, json};

use super::count::{Count, Counts};
use super::search::{Confirmation, Dropped, Found, Trial};
use super::source::Sources;

/// A site with a smaller share of the dispatches is named only if it was tried.
const HOT_SHARE: f64 = 0.01;
/// With a wider interval around the control, a gain of a few percent cannot be seen.
const NOISY_WIDTH: f64 = 0.06;

pub struct Report<'a> {
    pub sources: &'a Sources,
    pub counts: &'a Counts,
    pub found: &'a Found,
    pub patch: &'a str,
    pub notes: Vec<String>,
    /// How much of the budget was spent.
    pub seconds: f64,
    pub applied: bool,
}

/// A site that ran.
struct Row<'a> {
    site: usize,
    dispatches: u64,
    share: f64,
    trials: Vec<&'a Trial>,
    /// The options that the patch gives it.
    kept: Option<&'a str>,
}

impl Report<'_> {
    /// Writes the report to standard error.
    pub fn tell(&self) {
        let mut text = String::from("\n");
        let rows = self.rows();
        for row in rows
            .iter()
            .filter(|row| row.share >= HOT_SHARE || !row.trials.is_empty())
        {
            let verdict = match row.kept {
                Some(_) => "gains",
                None if row
                    .trials
                    .iter()
                    .all(|trial| trial.outcome == Err(Dropped::OutOfTime)) =>
                {
                    "not tried"
                }
                None => "no gain shown",
            };
            let (place, percent) = (self.sources.place(row.site), row.share * 100.0);
            text += &format!("{place}: {percent:.1}% of the dispatches, {verdict}\n");
            let width = row
                .trials
                .iter()
                .map(|trial| trial.candidate.options.len())
                .max()
                .unwrap_or(0);
            for Trial { candidate, outcome } in &row.trials {
                let mark = if row.kept == Some(&candidate.options) {
                    '*'
                } else {
                    ' '
                };
                let outcome = outcome
                    .as_ref()
                    .map_or_else(Dropped::to_string, Speed::to_string);
                text += &format!("  {mark} {:width$}  {outcome}\n", candidate.options);
            }
        }
        for (site, reason) in self.skipped() {
            text += &format!("{}: skipped, as {reason}\n", self.sources.place(site));
        }
        for note in self.all_notes() {
            text += &format!("note: {note}\n");
        }
        let _ = writeln!(io::stderr(), "{text}\n{}", self.conclusion(&rows));
    }

    fn conclusion(&self, rows: &[Row]) -> String {
        let (kept, nothing) = (
            self.found.kept().len(),
            "Nothing gains, and nothing is changed",
        );
        match &self.found.confirmation {
            None if rows.is_empty() => format!("{nothing}: no site ran that could be counted."),
            None => format!("{nothing}."),
            Some(Err(dropped)) => format!("{nothing}. The best set was dropped: {dropped}."),
            Some(Ok(Confirmation { speed, control })) => {
                let figures = format!(
                    "{speed} in {} new link orders. The untouched build against itself: {control}.",
                    speed.orders
                );
                let sites = if kept == 1 {
                    "1 site".into()
                } else {
                    format!("{kept} sites")
                };
                match (kept, self.applied) {
                    (0, _) => format!("{nothing}.\nTimed afresh, the best set came to {figures}"),
                    (_, true) => {
                        format!("Confirmed: {figures}\nChanged {sites}. Commit the counts too.")
                    }
                    (_, false) => format!(
                        "Confirmed: {figures}\nThe patch changes {sites}. --apply would make the edits."
                    ),
                }
            }
        }
    }

    pub fn to_json(&self) -> Value {
        let at = |site: usize, mut object: Value| {
            object["file"] = self.sources.short_path(site).to_string_lossy().into();
            object["line"] = self.sources.sites[site].line.into();
            object
        };
        let trial = |trial: &&Trial| {
            json!({
                "options": trial.candidate.options,
                "speed": trial.outcome.as_ref().ok().map(speed_json),
                "dropped": trial.outcome.as_ref().err().map(Dropped::to_string),
            })
        };
        let site = |row: Row| {
            let tried = Vec::from_iter(row.trials.iter().map(trial));
            at(
                row.site,
                json!({ "dispatches": row.dispatches, "share": row.share, "tried": tried, "kept": row.kept }),
            )
        };
        let skipped = self
            .skipped()
            .map(|(site, reason)| at(site, json!({ "reason": reason })));
        let confirmed = self.found.confirmed();
        json!({
            "gains": !self.found.kept().is_empty(),
            "applied": self.applied,
            "speed": confirmed.map(|confirmed| speed_json(&confirmed.speed)),
            "control": confirmed.map(|confirmed| speed_json(&confirmed.control)),
            "sites": Vec::from_iter(self.rows().into_iter().map(site)),
            "skipped": Vec::from_iter(skipped),
            "notes": self.all_notes(),
            "seconds": self.seconds,
            "patch": self.patch,
        })
    }

    /// The hottest first.
    fn rows(&self) -> Vec<Row<'_>> {
        let all =
            Vec::from_iter((0..self.sources.sites.len()).map(|site| self.counts.dispatches(site)));
        let total: u64 = all.iter().sum();
        let row = |(site, dispatches)| Row {
            site,
            dispatches,
            share: dispatches as f64 / total as f64,
            trials: self
                .found
                .trials
                .iter()
                .filter(|trial| trial.candidate.site == site)
                .collect(),
            kept: self
                .found
                .kept()
                .iter()
                .find(|kept| kept.site == site)
                .map(|kept| &*kept.options),
        };
        let ran = all
            .into_iter()
            .enumerate()
            .filter(|(_, dispatches)| *dispatches > 0);
        let mut rows = Vec::from_iter(ran.map(row));
        rows.sort_by_key(|row| Reverse(row.dispatches));
        rows
    }

    fn skipped(&self) -> impl Iterator<Item = (usize, &str)> {
        self.counts
            .0
            .iter()
            .enumerate()
            .filter_map(|(site, count)| match count {
                Count::Skipped(reason) => Some((site, reason.as_str())),
                Count::Keys(_) => None,
            })
    }

    fn all_notes(&self) -> Vec<String> {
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
        // Without a confirmation, the trial that was timed longest shows the noise.
        let longest = || outcomes().flatten().max_by_key(|speed| speed.orders);
        let gauge = self
            .found
            .confirmed()
            .map(|confirmed| &confirmed.control)
            .or_else(longest);
        let is_wide = |speed: &Speed| speed.high - speed.low > NOISY_WIDTH && !speed.is_loss();
        if self.found.kept().is_empty() && gauge.is_some_and(is_wide) {
            notes.push("the timings are too noisy to tell a gain of 3%; quieten the machine, or raise --budget".into());
        }
        if self
            .found
            .confirmed()
            .is_some_and(|found| found.control.is_gain() || found.control.is_loss())
        {
            notes.push("the untouched build seemed to differ from itself, so the machine may be too noisy to trust".into());
        }
        notes
    }
}

fn speed_json(speed: &Speed) -> Value {
    json!({ "ratio": speed.ratio, "low": speed.low, "high": speed.high, "link_orders": speed.orders })
}
