//! The report as JSON. Its fields are public: docs/tune.md lists them.

use std::cmp::Reverse;

use bcst_timing::Speed;
use serde_json::{Value, json};

use super::report::{Report, Saved, reached};
use crate::candidates::{Candidate, Set};
use crate::program::WorkloadId;
use crate::search::{Alternative, Dropped, Trial, Verdict};
use crate::source::Sources;
use crate::source::{MatchId, Place};

impl Report<'_> {
    pub fn to_json(&self) -> Value {
        let (found, sites) = (self.found, &self.sources.sites);
        let (confirmed, gains) = (found.confirmation.as_ref(), found.verdict == Verdict::Gain);
        let chosen = found.chosen.as_ref();
        let build = chosen.filter(|_| gains).map(|it| it.build);
        let skipped = self.profile.skipped.iter();
        let skipped = skipped.map(|(at, reason)| {
            located(
                self.sources,
                sites.matches[*at].place,
                json!({ "reason": reason }),
            )
        });
        let refused = found.refused.iter().map(|(id, why)| {
            edit(
                self.sources,
                &self.candidates[*id],
                json!({ "dropped": why.to_string() }),
            )
        });
        let trial = |trial: &Trial| {
            self.outcome(
                trial,
                json!({ "name": trial.name, "taken": trial.is_taken, "size": trial.size }),
            )
        };
        let workload = |(at, name): (usize, &String)| {
            let speed = confirmed.and_then(|it| it.workloads.get(&WorkloadId(at)));
            json!({ "name": name, "speed": speed.map(|it| self.speed(it)) })
        };
        let saved = |saved: &Saved| {
            let Alternative { build, speed, .. } = saved.alternative;
            json!({ "name": saved.name, "file": saved.path.to_string_lossy(), "ratio": speed, "lines_added": build.lines, "size": build.size })
        };
        let edits = self
            .edits()
            .into_iter()
            .map(|(it, worth)| edit(self.sources, it, json!({ "worth": worth })));
        let (called, functions) = reached(self.profile);
        json!({
            "verdict": match found.verdict {
                Verdict::Gain => "gain",
                Verdict::NoGain => "no-gain",
                Verdict::Undecided(..) => "undecided",
            },
            "gains": gains,
            "applied": self.applied,
            "speed": confirmed.map(|it| self.speed(&it.speed)),
            "control": confirmed.map(|it| self.speed(&it.control)),
            "workloads": Vec::from_iter(self.run.workloads.iter().enumerate().map(workload)),
            "edits": Vec::from_iter(edits),
            "lines_added": self.lines,
            "size": build.map(|it| it.size),
            "build_time": build.map(|it| it.build_time),
            "next_command": self.next_command(),
            "other_patches": Vec::from_iter(self.saved.iter().map(saved)),
            "advice": found.advice.map(|(id, gain)| edit(self.sources, &self.candidates[id], json!({ "speed": self.speed(&gain) }))),
            "lto": found.lto.map(|gain| json!({ "speed": self.speed(&gain), "settings": self.lto_settings() })),
            "reached": { "called": called, "functions": functions },
            "builds": self.run.builds,
            "reused_link_orders": self.run.reused_orders,
            "trials": Vec::from_iter(found.trials.iter().map(trial)),
            "refused": Vec::from_iter(refused),
            "time": self.profile.time.to_json(),
            "sites": self.sites(),
            "skipped": Vec::from_iter(skipped),
            "notes": self.notes(),
            "seconds": self.run.seconds,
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
                Some(self.outcome(trial, json!({ "options": options(&trial.added)? })))
            });
            let fields = json!({
                "dispatches": dispatches,
                "share": dispatches as f64 / total as f64,
                "tried": Vec::from_iter(tried),
                "kept": options(self.found.kept()),
            });
            located(self.sources, sites.matches[at].place, fields)
        };
        ran.into_iter().map(site).collect()
    }

    fn outcome(&self, trial: &Trial, mut object: Value) -> Value {
        object["speed"] = trial.outcome.as_ref().ok().map(|it| self.speed(it)).into();
        object["dropped"] = trial.outcome.as_ref().err().map(Dropped::to_string).into();
        object
    }

    fn speed(&self, speed: &Speed) -> Value {
        let orders = if self.run.has_link_orders {
            speed.orders
        } else {
            1
        };
        json!({ "ratio": speed.ratio, "low": speed.low, "high": speed.high, "link_orders": orders, "rounds": speed.orders })
    }
}

/// `object` with the fields that describe an edit.
pub(super) fn edit(sources: &Sources, edit: &Candidate, mut object: Value) -> Value {
    object["kind"] = edit.kind.to_string().into();
    object["edit"] = edit.what.clone().into();
    object["reason"] = edit.reason.clone().into();
    located(sources, edit.place, object)
}

fn located(sources: &Sources, place: Place, mut object: Value) -> Value {
    object["file"] = sources.short_path(place).to_string_lossy().into();
    object["line"] = place.line.into();
    object
}
