//! Lists what is worth timing, the most promising first.

use std::fs;
use std::path::Path;

use bcst_files::{Source, Tally};

use super::copy::Scratch;
use super::count::Counts;
use super::search::Candidate;
use super::source::{Edits, Form, Sources, wrap};
use crate::Result;

/// A site with less of all the promise is not tried.
const LEAST_SHARE: f64 = 0.005;
const MOST_SITES: usize = 16;
const MOST_FOR_A_SITE: usize = 5;
/// Each candidate of a site is taken to promise this much of the one before it.
const DECAY: f64 = 0.4;
/// The strategies for a site that the planner cannot read, such as one with a macro's `$variables`.
const UNPLANNED: [&str; 4] = ["fastest", "cold", "tree", "chain"];

pub fn rank(sources: &Sources, counts: &Counts, scratch: &Scratch) -> Result<Vec<Candidate>> {
    // rustc already does well with two arms. The more there are, the more is to be saved.
    let promise = |site: usize| {
        counts.dispatches(site) as f64 * (sources.sites[site].patterns as f64 - 1.0).sqrt()
    };
    let mut sites = Vec::from_iter((0..sources.sites.len()).map(|site| (promise(site), site)));
    let total: f64 = sites.iter().map(|(promise, _)| promise).sum();
    sites.retain(|(promise, _)| *promise > total * LEAST_SHARE);
    sites.sort_by(|a, b| b.0.total_cmp(&a.0));

    // The planner looks for the counts beside a Cargo.toml.
    let folder = scratch.temporary("planned");
    fs::create_dir(&folder)?;
    fs::write(folder.join("Cargo.toml"), "")?;
    let mut ranked = Vec::new();
    for (mut promise, site) in sites.into_iter().take(MOST_SITES) {
        let mut all = options(site, sources, counts, &folder)?;
        all.truncate(MOST_FOR_A_SITE);
        if let Form::Call { .. } = sources.sites[site].form {
            // The plain `match` may be faster than the present call.
            all.push(strategy("match"));
        }
        for options in all {
            ranked.push((promise, Candidate { site, options }));
            promise *= DECAY;
        }
    }
    ranked.sort_by(|a, b| b.0.total_cmp(&a.0));
    Ok(ranked.into_iter().map(|(_, candidate)| candidate).collect())
}

/// Asks the planner about the site alone, with its counts.
fn options(at: usize, sources: &Sources, counts: &Counts, folder: &Path) -> Result<Vec<String>> {
    const NAME: &str = "tuned site";
    let mut tally = Tally::default();
    tally.add(NAME, counts.keys(at));
    fs::write(folder.join("counts.toml"), tally.to_string())?;
    let (site, text, mut edits) = (
        &sources.sites[at],
        &sources.file_of(at).text,
        Edits::default(),
    );
    let options = format!("name = {NAME:?}, profile = \"counts.toml\"");
    wrap(site, text, "bcst", &options, None, &mut edits);
    let call = edits.apply_to_part(text, site.range.clone());
    let source = Source::new(folder.join("site.rs"), call.into_bytes())?;
    let planned = bcst_codegen::report::candidates(&source, NAME);
    Ok(planned.unwrap_or_else(|_| UNPLANNED.map(strategy).into()))
}

fn strategy(name: &str) -> String {
    format!("strategy = {name:?}")
}
