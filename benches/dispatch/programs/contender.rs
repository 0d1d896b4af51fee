//! The builds of a program that are compared.

use super::subject::Subject;
use crate::options::Options;
use anyhow::{Result, ensure};

#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
pub enum Contender {
    /// The untouched crate.
    Plain,
    /// The same code in other link orders. It shows how far chance moves a ratio.
    Control,
    /// The untouched crate under profile-guided optimisation.
    Pgo,
    /// Every site is wrapped. The text is a strategy, and any further options after `+`.
    Wrapped(String),
    /// The crate as `bcst tune` leaves it.
    Tuned,
    /// That crate under profile-guided optimisation.
    TunedPgo,
}

const USUAL_STRATEGIES: [&str; 2] = ["tree", "fastest"];

impl Contender {
    /// The contenders of a run, in the order of the report's columns.
    pub fn all(options: &Options) -> Result<Vec<Self>> {
        let mut all = vec![Self::Plain, Self::Control];
        let shapes = options.shapes.iter().map(String::as_str);
        for strategy in USUAL_STRATEGIES
            .into_iter()
            .filter(|_| !options.no_sites)
            .chain(shapes)
        {
            let contender = Self::Wrapped(strategy.to_owned());
            if !all.contains(&contender) {
                all.push(contender);
            }
        }
        let tunes = options.tune.is_some();
        all.extend(tunes.then_some(Self::Tuned));
        all.extend(options.pgo.then_some(Self::Pgo));
        all.extend((tunes && options.pgo).then_some(Self::TunedPgo));
        let is_called = |one: &Self, name: &String| one.name().eq_ignore_ascii_case(name);
        for name in &options.only {
            ensure!(
                all.iter().any(|one| is_called(one, name)),
                "--only names `{name}`, but this run has {:?}; tune needs --tune, and PGO --pgo",
                Vec::from_iter(all.iter().map(Self::name))
            );
        }
        if !options.only.is_empty() {
            let is_named = |one: &Self| options.only.iter().any(|name| is_called(one, name));
            all.retain(|one| *one == Self::Plain || is_named(one));
        }
        Ok(all)
    }

    /// Those of `all` that can be built for a subject. Without sites, there is nothing to wrap.
    pub fn of<'a>(subject: &Subject, all: &'a [Self]) -> Vec<&'a Self> {
        let applies =
            |one: &&Self| !matches!(one, Self::Wrapped(_)) || !subject.about.sites.is_empty();
        all.iter().filter(applies).collect()
    }

    pub fn name(&self) -> &str {
        match self {
            Self::Plain => "plain",
            Self::Control => "control",
            Self::Pgo => "PGO",
            Self::Wrapped(strategy) => strategy,
            Self::Tuned => "tune",
            Self::TunedPgo => "tune+PGO",
        }
    }

    /// Whether the contender is an ordinary build of a changed copy.
    pub fn is_wrapped(&self) -> bool {
        matches!(self, Self::Wrapped(_) | Self::Tuned)
    }

    pub fn is_tuned(&self) -> bool {
        matches!(self, Self::Tuned | Self::TunedPgo)
    }

    pub fn has_pgo(&self) -> bool {
        matches!(self, Self::Pgo | Self::TunedPgo)
    }

    /// A name that fits a folder, a package and a version.
    pub fn slug(&self) -> String {
        let name = self.name().to_lowercase();
        let name = name.replace(|c: char| !c.is_ascii_alphanumeric(), "-");
        if self.may_fail() {
            format!("shape-{name}")
        } else {
            name
        }
    }

    /// A shape need not fit every table, so its failure to build does not end the run.
    pub fn may_fail(&self) -> bool {
        matches!(self, Self::Wrapped(name) if !USUAL_STRATEGIES.contains(&name.as_str()))
    }

    /// What goes into `#[bcst(…)]`, if all sites get the same.
    pub fn options(&self) -> Option<String> {
        let Self::Wrapped(text) = self else {
            return None;
        };
        let (strategy, more) = text.split_at(text.find('+').unwrap_or(text.len()));
        let more = more.replace('+', ", ");
        Some(format!("strategy = {strategy:?}{more}"))
    }
}
