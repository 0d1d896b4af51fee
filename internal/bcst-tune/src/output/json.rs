//! The report as JSON. Its fields are public: docs/tune.md lists them.

use std::cmp::Reverse;

use bcst_timing::Speed;
use serde_json::{Value, json};

use super::report::Report;
use crate::candidates::{Candidate, Set};
use crate::search::{Dropped, Trial};
use crate::source::{MatchId, Place};

impl Report<'_> {
    pub fn to_json(&self) -> Value {
        let (found, sites) = (self.found, &self.sources.sites);
        let (confirmed, gains) = (found.confirmed(), !found.kept().is_empty());
        let skipped = self.profile.skipped.iter();
        let skipped = skipped
            .map(|(at, reason)| self.at(sites.matches[*at].place, json!({ "reason": reason })));
        let refused = found.refused.iter().map(|(id, why)| {
            self.edit(&self.candidates[*id], json!({ "dropped": why.to_string() }))
        });
        let trial = |trial: &Trial| {
            outcome(
                trial,
                json!({ "name": trial.name, "taken": trial.is_taken }),
            )
        };
        json!({
            "gains": gains,
            "applied": self.applied,
            "speed": confirmed.map(|confirmed| speed(&confirmed.speed)),
            "control": confirmed.map(|confirmed| speed(&confirmed.control)),
            "edits": Vec::from_iter(self.edits().into_iter().map(|edit| self.edit(edit, json!({})))),
            "lines_added": self.added_lines(),
            "size": gains.then_some(found.build.size),
            "build_time": gains.then_some(found.build.build_time),
            "advice": found.advice.map(|(id, gain)| self.edit(&self.candidates[id], json!({ "speed": speed(&gain) }))),
            "trials": Vec::from_iter(found.trials.iter().map(trial)),
            "refused": Vec::from_iter(refused),
            "time": self.profile.time.to_json(),
            "sites": self.sites(),
            "skipped": Vec::from_iter(skipped),
            "notes": self.all_notes(),
            "seconds": self.seconds,
            "patch": self.patch,
        })
    }

    /// Each `match` that ran, the hottest first, with the calls of `dispatch!` that were tried for it.
    fn sites(&self) -> Vec<Value> {
        let sites = &self.sources.sites;
        let mut ran = Vec::from_iter(
            sites
                .matches
                .ids()
                .map(|at| (at, self.profile.dispatches(sites, at))),
        );
        ran.retain(|(_, dispatches)| *dispatches > 0);
        ran.sort_by_key(|(_, dispatches)| Reverse(*dispatches));
        let total: u64 = ran.iter().map(|(_, dispatches)| dispatches).sum();
        let site = |(at, dispatches): (MatchId, u64)| {
            let options = |set: &Set| {
                let mut all = set.iter().flat_map(|id| &self.candidates[*id].counts);
                all.find(|counts| counts.site == at)
                    .map(|counts| &counts.options)
            };
            let tried = self.found.trials.iter();
            let tried = tried.filter_map(|trial| {
                Some(outcome(trial, json!({ "options": options(&trial.added)? })))
            });
            let fields = json!({
                "dispatches": dispatches,
                "share": dispatches as f64 / total as f64,
                "tried": Vec::from_iter(tried),
                "kept": options(self.found.kept()),
            });
            self.at(sites.matches[at].place, fields)
        };
        ran.into_iter().map(site).collect()
    }

    fn edit(&self, edit: &Candidate, mut object: Value) -> Value {
        object["kind"] = edit.kind.to_string().into();
        object["edit"] = edit.what.clone().into();
        object["reason"] = edit.reason.clone().into();
        self.at(edit.place, object)
    }

    fn at(&self, place: Place, mut object: Value) -> Value {
        object["file"] = self.sources.short_path(place).to_string_lossy().into();
        object["line"] = place.line.into();
        object
    }
}

fn outcome(trial: &Trial, mut object: Value) -> Value {
    object["speed"] = trial.outcome.as_ref().ok().map(speed).into();
    object["dropped"] = trial.outcome.as_ref().err().map(Dropped::to_string).into();
    object
}

fn speed(speed: &Speed) -> Value {
    json!({ "ratio": speed.ratio, "low": speed.low, "high": speed.high, "link_orders": speed.orders })
}
