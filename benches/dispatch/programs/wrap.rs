//! Finds the sites in a crate's source, and wraps them. The first site, `match op { … }`, becomes
//!
//! ```text
//! bcst::dispatch!(#[bcst(strategy = "tree", name = "site0", profile = "bcst-counts.toml")] match op { … })
//! ```
//!
//! Every line keeps its number.

use crate::scratch::read_text;
use crate::workload::MANY_RANGES;
use anyhow::{Context, Result, anyhow};
use proc_macro2::{Delimiter, TokenStream, TokenTree};
use serde::Deserialize;
use std::cmp::Reverse;
use std::collections::{BTreeMap, BTreeSet};
use std::ops::Range;
use std::path::{Path, PathBuf};

/// The counts file of a wrapped copy.
pub const PROFILE: &str = "bcst-counts.toml";

/// Where a hot `match` or `matches!` is. docs/benchmark.md explains each field.
#[derive(Deserialize, Hash)]
#[serde(deny_unknown_fields)]
pub struct Site {
    file: PathBuf,
    line: Option<usize>,
    after: Option<String>,
    head: Option<String>,
    #[serde(default)]
    then: String,
    #[serde(default)]
    const_callers: Vec<String>,
}

/// The new text of each file that has a site. A `const fn` cannot count, so for `recording`, a
/// function that holds a site loses its `const`, and so do the site's `const_callers`.
pub fn wrap(
    source: &Path,
    sites: &[Site],
    options: &str,
    recording: bool,
) -> Result<BTreeMap<PathBuf, String>> {
    let mut files = BTreeMap::new();
    for file in BTreeSet::from_iter(sites.iter().map(|site| &site.file)) {
        let mut text = read_text(&source.join(file))?;
        // Each is a start, an end, and what replaces the bytes between them.
        let mut edits = BTreeSet::new();
        for (number, site) in sites.iter().enumerate().filter(|(_, it)| it.file == *file) {
            let Range { start, end } = site.find(&text)?;
            let table = format!("name = \"site{number}\", profile = {PROFILE:?}");
            let opening = format!("bcst::dispatch!(#[bcst({options}, {table})] ");
            edits.insert(Reverse((start, start, opening)));
            edits.insert(Reverse((end, end, format!("){}", site.then))));
            for at in site.const_keywords(&text, start).filter(|_| recording) {
                edits.insert(Reverse((at, at + "const".len(), String::new())));
            }
        }
        for Reverse((start, end, new)) in edits {
            text.replace_range(start..end, &new);
        }
        files.insert(file.clone(), text);
    }
    Ok(files)
}

pub fn has_range_table(source: &Path, sites: &[Site]) -> Result<bool> {
    let mut most = 0;
    for site in sites {
        let text = read_text(&source.join(&site.file))?;
        most = most.max(text[site.find(&text)?].matches("..=").count());
    }
    Ok(most >= MANY_RANGES)
}

impl Site {
    /// The bytes of the whole expression.
    fn find(&self, text: &str) -> Result<Range<usize>> {
        let file = self.file.display();
        let skipped = self.line.unwrap_or(1).saturating_sub(1);
        let mut start = text.split_inclusive('\n').take(skipped).map(str::len).sum();
        let head = self.head.as_deref().unwrap_or("match ");
        for landmark in [self.after.as_deref().unwrap_or(""), head] {
            let missing = || format!("{file} has no {landmark:?} where about.toml says");
            start += text[start..].find(landmark).with_context(missing)?;
        }
        let tokens = text.parse().map_err(|error| anyhow!("{file}: {error}"))?;
        let end = end_of_site(tokens, start).with_context(|| {
            let line = text[..start].matches('\n').count() + 1;
            format!("{file}:{line}: no `match` or `matches!` starts at {head:?}; mend about.toml")
        })?;
        Ok(start..end)
    }

    /// The place of `const` in the function that holds the site, and in its `const_callers`.
    fn const_keywords(&self, text: &str, start: usize) -> impl Iterator<Item = usize> {
        let caller = |name| text.find(&format!("fn {name}("));
        let functions = self.const_callers.iter().filter_map(caller);
        let functions = Vec::from_iter(functions.chain(text[..start].rfind("fn ")));
        functions.into_iter().filter_map(|at| {
            let before = text[..at].trim_end().trim_end_matches("unsafe");
            before.trim_end().strip_suffix("const").map(str::len)
        })
    }
}

/// The end of the `match` or `matches!` that starts at this byte.
fn end_of_site(tokens: TokenStream, start: usize) -> Option<usize> {
    let mut tokens = tokens.into_iter();
    let last = match tokens.find(|token| token.span().byte_range().contains(&start))? {
        TokenTree::Group(group) => return end_of_site(group.stream(), start),
        TokenTree::Ident(word) if word == "matches" => tokens.nth(1),
        // The first token is of the scrutinee, even if it is a block.
        TokenTree::Ident(word) if word == "match" => tokens.skip(1).find(has_arms),
        _ => None,
    };
    Some(last?.span().byte_range().end)
}

fn has_arms(token: &TokenTree) -> bool {
    matches!(token, TokenTree::Group(group)
        if group.delimiter() == Delimiter::Brace && group.to_string().contains("=>"))
}
