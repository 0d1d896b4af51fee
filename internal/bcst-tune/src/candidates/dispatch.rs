//! Wraps a hot `match` in `dispatch!`, with the few options that the planner rates best.
//!
//! In a package that does not depend on bcst, the call is expanded here. That is only timed, so
//! that the report can say what the dependency would gain.

use std::collections::{BTreeMap, BTreeSet};
use std::fs;
use std::path::{Path, PathBuf};

use anyhow::Result;
use bcst_expand::described::Search;
use bcst_files::{CountedKey, Source, Tally};
use bcst_plan::model::KeyInfo;

use super::candidate::{Candidate, Candidates, Counts, Slot, Use};
use super::heat::{Heat, times};
use super::wrap::wrap;
use crate::cargo::{Scratch, without_dots};
use crate::kind::Kind;
use crate::profile::{Counted, Keys};
use crate::source::{Edited, Form, Id, Match, MatchId, Sources};

/// The counts file of a package, for the sites that name none.
pub const PROFILE: &str = "bcst-counts.toml";
/// Skip sites under 0.5% of the total score: runs × √(patterns − 1).
const MIN_SHARE: f64 = 0.005;
/// Without the dependency, skip sites whose score is under 10% of all calls and branches.
const MIN_SHARE_FOR_ADVICE: f64 = 0.1;
const MAX_SITES: usize = 16;
const MAX_FOR_A_SITE: usize = 5;
/// Each candidate for a site gets this fraction of the previous one's priority.
const DECAY: f64 = 0.4;
/// The strategies for a site that the planner cannot read, such as one with a macro's `$variables`.
const UNPLANNED: [&str; 4] = ["fastest", "cold", "tree", "chain"];
/// The name under which the planner is asked about a site.
const ASKED: &str = "tuned site";

pub fn offer(heat: &Heat, scratch: &Scratch, candidates: &mut Candidates) -> Result<()> {
    let (sources, sites) = (heat.sources, &heat.sources.sites);
    // rustc already does well with two arms. The more there are, the more is to be saved.
    let score = |at: MatchId| {
        let patterns = sites.matches[at]
            .arms
            .iter()
            .map(|arm| arm.pattern.alternatives().len());
        heat.profile.dispatches(sites, at) as f64
            * (patterns.sum::<usize>().max(2) as f64 - 1.0).sqrt()
    };
    let mut ranked = Vec::from_iter(sites.matches.ids().map(|at| (score(at), at)));
    let total: f64 = ranked.iter().map(|(score, _)| score).sum();
    ranked.retain(|(score, _)| *score > total * MIN_SHARE);
    ranked.sort_by(|a, b| b.0.total_cmp(&a.0));

    // The planner looks for the counts beside a Cargo.toml.
    let folder = scratch.temporary("planned");
    fs::create_dir(&folder)?;
    fs::write(folder.join("Cargo.toml"), "")?;
    let mut names = Names {
        sources,
        scratch,
        new: BTreeSet::new(),
    };
    for (score, at) in ranked.into_iter().take(MAX_SITES) {
        let (site, mut priority) = (&sites.matches[at], heat.share(score));
        let (text, file) = (sources.text(site.place), &sources.files[site.place.file]);
        let bcst = sources
            .crate_of(site.place)
            .bcst
            .as_deref()
            .filter(|_| file.has_bcst);
        let is_call = matches!(site.form, Form::Call { .. });
        if bcst.is_none() && (priority < MIN_SHARE_FOR_ADVICE || is_call) {
            continue;
        }
        let keys = counted_keys(heat, at, &folder)?;
        let mut all = options_to_try(site, text, &keys, &folder)?;
        all.truncate(MAX_FOR_A_SITE);
        // The plain `match` may be faster than the present call.
        all.extend(is_call.then(|| strategy("match")));
        let (profile, path, name) = match bcst {
            Some(_) => names.of(at),
            None => {
                let path = folder.join(format!("{}.toml", at.index()));
                fs::copy(folder.join(PROFILE), &path)?;
                (path.to_string_lossy().into(), path, ASKED.into())
            }
        };
        for options in all {
            let edit = wrap(
                site,
                text,
                bcst.unwrap_or("bcst"),
                &format!("name = {name:?}, profile = {profile:?}, {options}"),
            );
            let runs = heat.profile.dispatches(sites, at);
            let group = format!("dispatch! at {} with {options}", sources.show(site.place));
            let new = Candidate {
                what: format!("`dispatch!` with `{options}`"),
                reason: format!("ran {}", times(runs)),
                edits: vec![if bcst.is_some() {
                    edit
                } else {
                    edit.finished_by(expanded)
                }],
                slots: vec![Slot::Arms(at), Slot::Lookup(at)],
                counts: Some(Counts {
                    file: path.clone(),
                    name: name.clone(),
                    keys: keys.clone(),
                    site: at,
                    options,
                }),
                ..Candidate::new(Kind::Dispatch, site.place, Slot::Lookup(at), runs)
            };
            let id = candidates.add(new, text);
            // Plain Rust goes first, and so wins a tie.
            priority *= DECAY;
            candidates.group(
                &group,
                if bcst.is_some() {
                    Use::Extra
                } else {
                    Use::Advice
                },
                priority,
                [id],
            );
        }
    }
    Ok(())
}

/// The counts of a site as the macro wants them: by key if it sees the keys, and else by arm.
fn counted_keys(heat: &Heat, at: MatchId, folder: &Path) -> Result<Counted> {
    let sites = &heat.sources.sites;
    let (site, keys) = (&sites.matches[at], heat.profile.keys.get(&at));
    let by_key = &keys.map(Keys::counted).unwrap_or_default();
    // If the planner cannot read the site, assume that it sees the keys.
    let mut sees_keys = true;
    let source = alone(site, heat.sources.text(site.place), by_key, folder)?;
    let _ = bcst_expand::report::each_call(
        &source,
        &mut Search::new(Some(ASKED), None),
        &mut |found| {
            sees_keys = found.table.key_info == KeyInfo::Literals;
            Ok(())
        },
    );
    let Some(conditional) = site
        .conditional
        .filter(|_| by_key.keys.is_empty() || !sees_keys)
    else {
        return Ok(by_key.clone());
    };
    let mut by_arm = BTreeMap::new();
    for (arm, times) in site
        .arms
        .iter()
        .zip(heat.profile.branches_of(sites, conditional))
        .filter(|(_, it)| *it > 0)
    {
        let is_ambiguous = site
            .arms
            .iter()
            .filter(|it| it.pattern_text == arm.pattern_text)
            .count()
            > 1;
        let label = match &arm.guard_text {
            Some(guard) if is_ambiguous => format!("{} if {guard}", arm.pattern_text),
            _ => arm.pattern_text.clone(),
        };
        *by_arm.entry(CountedKey::Text(label)).or_default() += times;
    }
    Ok(Counted {
        keys: by_arm,
        order: None,
    })
}

/// The `dispatch!` options that the planner suggests for this site and its counts.
fn options_to_try(site: &Match, text: &str, keys: &Counted, folder: &Path) -> Result<Vec<String>> {
    let planned = bcst_expand::report::candidates(&alone(site, text, keys, folder)?, ASKED);
    Ok(planned.unwrap_or_else(|_| UNPLANNED.map(strategy).into()))
}

/// A source file in `folder` with only this site, wrapped in `dispatch!`. It also writes the site's
/// counts file there.
fn alone(site: &Match, text: &str, keys: &Counted, folder: &Path) -> Result<Source> {
    let mut tally = Tally::default();
    keys.add_to(&mut tally, ASKED);
    fs::write(folder.join(PROFILE), tally.to_string())?;
    let edit = wrap(
        site,
        text,
        "bcst",
        &format!("name = {ASKED:?}, profile = {PROFILE:?}"),
    );
    let call = Edited::new(text, site.range.clone(), vec![((), &edit)]).map(|it| it.text);
    Ok(Source::new(
        folder.join("site.rs"),
        call.unwrap_or_default().into_bytes(),
    )?)
}

/// What the macro makes of the text of a call.
fn expanded(call: &str) -> String {
    let tokens = call.parse::<proc_macro2::TokenStream>().unwrap_or_default();
    match tokens.into_iter().last() {
        Some(proc_macro2::TokenTree::Group(input)) => {
            let code = bcst_expand::expand(input.stream(), |_| None);
            // Lints skip what a macro wrote, but not this copy, and the crate may deny warnings.
            format!("match () {{ #[allow(warnings)] () => {code} }}")
        }
        _ => call.into(),
    }
}

fn strategy(name: &str) -> String {
    format!("strategy = {name:?}")
}

/// Chooses for each site a counts file, and a table name in it that no other site uses.
struct Names<'a> {
    sources: &'a Sources,
    scratch: &'a Scratch,
    new: BTreeSet<String>,
}

impl Names<'_> {
    /// The site's `profile` option, the path of that file, and its name there.
    fn of(&mut self, at: MatchId) -> (String, PathBuf, String) {
        let (sites, (profile, path)) = (&self.sources.sites.matches, self.profile(at));
        // A table with a signature is named after its function.
        let has_name = |other: MatchId, name: &str| match sites[other].option("name") {
            Some(given) => given == name,
            None => sites[other].option("profile").is_some() && sites[other].owner == name,
        };
        let source = self
            .scratch
            .read(&path)
            .ok()
            .and_then(|text| Source::new(&path, text.into()).ok());
        let tables = source.and_then(|source| bcst_files::Counts::parse(&source).ok());
        let is_free = |name: &String| {
            let is_in_file = tables
                .as_ref()
                .is_some_and(|tables| tables.table(name).is_some());
            let is_shared =
                |other| other != at && has_name(other, name) && self.profile(other).1 == path;
            (has_name(at, name) || !is_in_file)
                && !self.new.contains(name)
                && !sites.ids().any(is_shared)
        };
        let stem = sites[at].option("name").unwrap_or(&sites[at].owner);
        let stem = if stem.is_empty() { "table" } else { stem };
        let numbered = (2..).map(|number| format!("{stem}_{number}"));
        let name = [stem.to_owned()]
            .into_iter()
            .chain(numbered)
            .find(is_free)
            .unwrap_or_default();
        self.new.insert(name.clone());
        (profile, path, name)
    }

    fn profile(&self, at: MatchId) -> (String, PathBuf) {
        let site = &self.sources.sites.matches[at];
        let folder = &self.sources.crate_of(site.place).package;
        let path = |profile: &str| {
            let path = without_dots(
                &dunce::canonicalize(folder)
                    .unwrap_or_default()
                    .join(profile),
            );
            dunce::canonicalize(&path).unwrap_or(path)
        };
        // Reject an absolute path: a build of the copy would read the user's file, not the edited one.
        let is_editable = |profile: &&str| {
            Path::new(profile).is_relative() && self.scratch.read(&path(profile)).is_ok()
        };
        let profile = site
            .option("profile")
            .filter(is_editable)
            .unwrap_or(PROFILE);
        (profile.into(), path(profile))
    }
}
