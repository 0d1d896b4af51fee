//! Decides which crates may be edited.

use super::counts::Profile;
use crate::source::{Crate, Sources};

/// Removes from the profile the crates that must not be edited. Returns a note for each such dependency
/// that ran.
///
/// The workspace's own code may always be edited. The test or benchmark that drives it, and packages
/// outside the workspace, may be only if they have more calls and branches than that code. A crate that
/// depends on bcst may be edited too, unless one of the workspace's own does.
pub fn narrow(profile: &mut Profile, sources: &Sources) -> Vec<String> {
    let work = profile.work_by_crate(sources);
    let work_of = |is_one: &dyn Fn(&Crate) -> bool| -> u64 {
        let crates = sources.crates.iter().zip(work.iter());
        crates
            .filter(|(krate, _)| is_one(krate))
            .map(|(_, work)| work)
            .sum()
    };
    let is_own = |krate: &Crate| krate.is_inside && !krate.is_harness;
    let (own, outside) = (work_of(&is_own), work_of(&|krate| !krate.is_inside));
    let own_has_bcst = sources
        .crates
        .iter()
        .any(|krate| is_own(krate) && krate.bcst.is_some());
    let mut notes = Vec::new();
    for (at, krate) in sources.crates.entries() {
        let is_busier = match krate.is_harness {
            true => work[at] > own + outside,
            false => outside > own && !own_has_bcst,
        };
        if !is_own(krate) && !is_busier && (krate.bcst.is_none() || own_has_bcst) {
            profile.forget(sources, at);
            let is_worth_saying = work[at] > 0 && !krate.is_harness;
            notes.extend(is_worth_saying.then(|| {
                format!(
                    "`{}` is outside the workspace, and was left alone",
                    krate.name
                )
            }));
        }
    }
    notes
}
