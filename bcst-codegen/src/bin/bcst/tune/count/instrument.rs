//! Makes the sites of the copy count, and takes out those that then fail to build.

use std::collections::{BTreeMap, BTreeSet};
use std::fs;
use std::path::{Path, PathBuf};

use super::constness::Demoted;
use super::counts::{Count, Counts};
use super::probe_package::PROBE;
use crate::Result;
use crate::tune::cargo::CompileError;
use crate::tune::copy::{Scratch, with_dependency};
use crate::tune::source::{Edits, Form, Site, Sources, wrap};

const EXPORTED: &str = "it is in an exported macro, whose users may not depend on bcst";
const CONSTANT: &str = "it runs at compile time too, where nothing can be counted";

pub struct Instrumented<'a> {
    sources: &'a Sources,
    scratch: &'a Scratch,
    pub counts: Counts,
    demoted: Demoted,
    /// The edits that the files have now.
    edits: BTreeMap<usize, Edits>,
    /// Where the probe writes.
    pub output: PathBuf,
}

impl<'a> Instrumented<'a> {
    pub fn new(sources: &'a Sources, scratch: &'a Scratch) -> Result<Self> {
        let output = scratch.temporary("counted");
        fs::create_dir(&output)?;
        let first =
            |site: &Site| match site.in_exported_macro && !matches!(site.form, Form::Call { .. }) {
                true => Count::Skipped(EXPORTED.into()),
                false => Count::Keys(BTreeMap::new()),
            };
        Ok(Self {
            sources,
            scratch,
            counts: Counts(sources.sites.iter().map(first).collect()),
            demoted: Demoted::new(sources),
            edits: BTreeMap::new(),
            output,
        })
    }

    fn counting(&self) -> impl Iterator<Item = (usize, &'a Site)> {
        let sites = self.sources.sites.iter().enumerate();
        sites.filter(|(at, _)| matches!(self.counts.0[*at], Count::Keys(_)))
    }

    /// Writes the copy in which the remaining sites count.
    pub fn write(&mut self) -> Result<()> {
        let Self {
            sources, scratch, ..
        } = *self;
        let mut edits = BTreeMap::<usize, Edits>::new();
        let profile = self.output.join("process");
        for (at, site) in self.counting() {
            let options = format!(
                "name = \"{at}\", profile = {:?}, record = true",
                profile.to_string_lossy()
            );

            let (text, bcst) = (&sources.file_of(at).text, &sources.package_of(at).bcst);
            wrap(
                site,
                text,
                bcst,
                &options,
                Some(PROBE),
                edits.entry(site.file).or_default(),
            );
        }
        for function in self.demoted.0.iter().map(|at| &sources.const_fns[*at]) {
            edits
                .entry(function.file)
                .or_default()
                .replace(function.keyword.clone(), "");
        }
        let mut texts = BTreeMap::new();
        for (file, edits) in &edits {
            let file = &sources.files[*file];
            texts.insert(file.path.clone(), edits.apply(&file.text));
        }
        for tunable in &sources.packages {
            let path = tunable.package.manifest_path.as_std_path();
            let text = with_dependency(&scratch.read(path)?, PROBE, &scratch.temporary(PROBE));
            texts.extend(text.map(|text| (path.into(), text)));
        }
        self.edits = edits;
        Ok(scratch.set(&texts)?)
    }

    /// Takes out what these errors are due to. Gives whether anything was left to take out.
    pub fn retreat(&mut self, errors: &[CompileError]) -> bool {
        let (mut skipped, mut restored) = (BTreeMap::new(), BTreeSet::new());
        for error in errors {
            let is_about_const = error.message.contains("non-const");
            let named = self.demoted.named_in(&error.message, self.sources);
            if named.is_empty()
                && let Some(site) = error
                    .places
                    .iter()
                    .find_map(|(file, at)| self.site_at(file, *at))
            {
                let reason = format!("it does not build when wrapped: {}", error.message);
                skipped.entry(site).or_insert(if is_about_const {
                    CONSTANT.into()
                } else {
                    reason
                });
            }
            restored.extend(named);
        }
        if let ([error, ..], true) = (errors, skipped.is_empty() && restored.is_empty()) {
            let reason = format!(
                "it is near an error of the counting build: {}",
                error.message
            );
            skipped.extend(
                self.suspects(error)
                    .into_iter()
                    .map(|site| (site, reason.clone())),
            );
            if skipped.is_empty() {
                restored = self.demoted.0.clone();
            }
        }
        for (at, site) in self.counting() {
            if site
                .const_fn
                .is_some_and(|function| restored.contains(&function))
            {
                skipped.insert(at, CONSTANT.into());
            }
        }
        let has_retreated = !skipped.is_empty() || !restored.is_empty();
        self.demoted
            .0
            .retain(|function| !restored.contains(function));
        for (site, reason) in skipped {
            self.counts.0[site] = Count::Skipped(reason);
        }
        has_retreated
    }

    /// The source file and the offset there, for a place in the copy.
    fn origin(&self, copy: &Path, offset: usize) -> Option<(usize, usize)> {
        let is_it = |file: &usize| self.scratch.copy_of(&self.sources.files[*file].path) == copy;
        let (file, edits) = self.edits.iter().find(|(file, _)| is_it(file))?;
        Some((*file, edits.origin(offset)))
    }

    /// The innermost counting site around a place in the copy.
    fn site_at(&self, copy: &Path, offset: usize) -> Option<usize> {
        let (file, offset) = self.origin(copy, offset)?;
        let around = self
            .counting()
            .filter(|(_, site)| site.file == file && site.range.contains(&offset));
        around
            .min_by_key(|(_, site)| site.range.len())
            .map(|(at, _)| at)
    }

    /// For an error outside all sites: the last site before it, or else all in its file.
    fn suspects(&self, error: &CompileError) -> Vec<usize> {
        let Some((file, offset)) = error
            .places
            .iter()
            .find_map(|(file, at)| self.origin(file, *at))
        else {
            return Vec::new();
        };
        let in_file = || self.counting().filter(|(_, site)| site.file == file);
        match in_file()
            .filter(|(_, site)| site.range.start < offset)
            .last()
        {
            Some((at, _)) => vec![at],
            None => in_file().map(|(at, _)| at).collect(),
        }
    }
}
