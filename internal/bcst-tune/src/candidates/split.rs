//! Moves the formatting of errors and panics out of hot functions, whose registers and stack it takes.
//!
//! ```text
//! Err(format!("bad address {at}"))        crate::rarely(move || Err(format!("bad address {at}")))
//! ```
//!
//! The helper takes only a closure that is `Fn` and `Copy`. So all that the closure captures is a
//! copy which it only reads, and no value is moved, changed or dropped at another time. Where that
//! is not so, rustc refuses the edit, and the search goes on without it.

use std::collections::BTreeMap;

use super::candidate::{Candidate, Candidates, Slot, Use};
use super::heat::{Heat, times};
use super::helper::Helper;
use crate::kind::Kind;
use crate::source::Edit;

const HELPER: Helper = Helper {
    comment: "Runs rare code outside the function that has it, which stays small and fast.",
    before: "#[cold]\n#[inline(never)]\nfn ",
    name: "rarely",
    after: "<T>(code: impl Copy + Fn() -> T) -> T {\n    code()\n}",
};
/// A function with a smaller share of all calls and branches keeps its messages.
const LEAST_SHARE: f64 = 0.005;

pub fn offer(heat: &Heat, candidates: &mut Candidates) {
    let (sources, mut helpers, mut members) = (heat.sources, BTreeMap::new(), Vec::new());
    for (at, message) in sources.sites.messages.iter().enumerate() {
        let (place, text) = (message.place, sources.text(message.place));
        let runs = heat.runs_at(place.function, None);
        let Some(function) = place
            .function
            .filter(|_| heat.share(runs as f64) >= LEAST_SHARE)
        else {
            continue;
        };
        let helper = helpers
            .entry(place.file)
            .or_insert_with(|| HELPER.at(sources, place));
        let Some((path, helper)) = helper.clone() else {
            continue;
        };
        let (open, close, sort) = match message.panics {
            true => ("-> ! { ", " })", "a panic"),
            false => ("", ")", "an error"),
        };
        let edit = Edit::around(
            message.range.clone(),
            format!("{path}(move || {open}"),
            close,
        );
        let new = Candidate {
            what: format!("the message of {sort} in `{}(…)`", HELPER.name),
            reason: format!(
                "is in `{}`, whose busiest code ran {}",
                heat.function(function).title(),
                times(runs)
            ),
            edits: vec![edit],
            helper,
            ..Candidate::new(Kind::Cold, place, Slot::Message(at), runs)
        };
        members.push(candidates.add(new, text));
    }
    candidates.group(
        "moving messages out of hot functions",
        Use::Extra,
        0.4,
        members,
    );
}
