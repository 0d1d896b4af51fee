//! Builds the program with a set of candidates applied. Results are cached, also between runs.

use std::collections::BTreeMap;
use std::fs;
use std::time::{Duration, Instant};

use anyhow::{Context, Result, bail, ensure};
use serde::{Deserialize, Serialize};

use super::baseline::Baseline;
use super::saved_build::SavedBuild;
use crate::candidates::{Change, Editor, Set};
use crate::cargo::{Cargo, Diagnostic};
use crate::machine_code::remarks;
use crate::search::{Build, BuildId, Dropped, Refusal};
use crate::store::{Store, hash};

/// The file in a saved build's folder that describes it.
const DESCRIPTION: &str = "kept.json";

pub struct Builds<'a> {
    cargo: &'a Cargo<'a>,
    editor: &'a Editor<'a>,
    store: &'a Store,
    /// The builds that are ready to be timed, by the hash of their machine code.
    kept: BTreeMap<u64, SavedBuild>,
    /// How to make each build again, should its files have been deleted.
    recipes: BTreeMap<u64, Recipe>,
    /// The last build, whose files Cargo expects to find, unless that is the baseline.
    last: Option<SavedBuild>,
    /// The seconds of each build of candidates that succeeded.
    times: Vec<f64>,
    /// How often Cargo was called.
    pub count: usize,
}

#[derive(Clone)]
pub struct Recipe {
    pub set: Set,
    pub has_lto: bool,
}

/// What is saved of a build.
#[derive(Deserialize, Serialize)]
enum Record {
    Built(Build),
    /// Why it was refused, and the indices within the set of the blamed candidates.
    Refused(Dropped, Vec<usize>),
}

impl<'a> Builds<'a> {
    pub fn new(cargo: &'a Cargo, editor: &'a Editor, store: &'a Store) -> Self {
        Self {
            cargo,
            editor,
            store,
            kept: BTreeMap::new(),
            recipes: BTreeMap::new(),
            last: None,
            times: store.get("build-times").unwrap_or_default(),
            count: 0,
        }
    }

    /// The median seconds of a build, so that one slow build changes no plan.
    pub fn usual_time(&self, baseline: &Baseline) -> f64 {
        let mut times = self.times.clone();
        times.extend((times.len() < 2).then_some(baseline.build_time));
        times.sort_by(f64::total_cmp);
        times[times.len() / 2]
    }

    pub fn is_saved(&self, recipe: &Recipe) -> bool {
        let change = self.editor.for_build(&recipe.set).ok().and_then(Result::ok);
        change.is_some_and(|change| self.store.get::<Record>(&name(&change, recipe)).is_some())
    }

    pub fn build(
        &mut self,
        recipe: Recipe,
        baseline: &Baseline,
        limit: f64,
    ) -> Result<Result<Build, Refusal>> {
        let change = match self.change(&recipe.set)? {
            Ok(change) => change,
            Err(refusal) => return Ok(Err(refusal)),
        };
        let name = name(&change, &recipe);
        let outcome = match self.store.get(&name) {
            Some(Record::Built(build)) => Ok(build),
            Some(Record::Refused(why, blamed)) => {
                let members = recipe
                    .set
                    .iter()
                    .enumerate()
                    .filter(|(at, _)| blamed.contains(at));
                Err(Refusal {
                    why,
                    blamed: members.map(|(_, id)| *id).collect(),
                })
            }
            None => {
                let outcome = self.compile(&recipe, &change, baseline, limit)?;
                match &outcome {
                    Ok(build) => self.store.put(&name, &Record::Built(*build))?,
                    // Do not cache a failure that no edit is blamed for: its cause may be a full disk
                    // or the like.
                    Err(Refusal {
                        why: Dropped::OutOfTime | Dropped::DoesNotBuild(_),
                        blamed,
                    }) if blamed.is_empty() => {}
                    Err(Refusal { why, blamed }) => {
                        let members = recipe
                            .set
                            .iter()
                            .enumerate()
                            .filter(|(_, id)| blamed.contains(id));
                        let record =
                            Record::Refused(why.clone(), members.map(|(at, _)| at).collect());
                        self.store.put(&name, &record)?;
                    }
                }
                outcome
            }
        };
        if let Ok(Build {
            id: BuildId::Changed(code),
            ..
        }) = outcome
        {
            self.recipes.entry(code).or_insert(recipe);
        }
        Ok(outcome)
    }

    /// Makes the build with this machine code ready to be timed, by building it again if need be.
    pub fn prepare(
        &mut self,
        code: u64,
        baseline: &Baseline,
        limit: f64,
    ) -> Result<Result<(), Dropped>> {
        if self.kept.contains_key(&code) || self.load(code) {
            return Ok(Ok(()));
        }
        let recipe = self.recipes[&code].clone();
        let change = self
            .change(&recipe.set)?
            .ok()
            .context("two edits overlap")?;
        let build = match self.compile(&recipe, &change, baseline, limit)? {
            Ok(build) => build,
            Err(refusal) => return Ok(Err(refusal.why)),
        };
        ensure!(
            build.id == BuildId::Changed(code),
            "the compiler made other code of the same source than in an earlier run; pass --fresh"
        );
        Ok(Ok(()))
    }

    /// A build that has been [prepared](Self::prepare).
    pub fn get(&self, code: u64) -> &SavedBuild {
        &self.kept[&code]
    }

    pub fn change(&self, set: &Set) -> Result<Result<Change, Refusal>> {
        let overlaps = |id| Refusal {
            why: Dropped::Overlaps,
            blamed: [id].into(),
        };
        Ok(self.editor.for_build(set)?.map_err(overlaps))
    }

    /// Refuses `set` if it brings `new` errors or warnings.
    pub fn judge(&self, set: &Set, mut new: Vec<Diagnostic>) -> Result<(), Refusal> {
        if new.iter().any(|diagnostic| diagnostic.is_error) {
            new.retain(|diagnostic| diagnostic.is_error);
        }
        let why = match new.first() {
            None => return Ok(()),
            Some(first) if first.is_error => Dropped::DoesNotBuild(first.message.clone()),
            Some(first) => Dropped::Warns(first.message.clone()),
        };
        Err(Refusal {
            why,
            blamed: self.editor.blame(set, &new),
        })
    }

    /// Takes a build from the store, if it is there and can still be linked.
    fn load(&mut self, code: u64) -> bool {
        let description = fs::read(self.store.build_folder(code).join(DESCRIPTION));
        let kept = description
            .ok()
            .and_then(|bytes| serde_json::from_slice::<SavedBuild>(&bytes).ok());
        let Some(kept) = kept.filter(|kept| kept.in_order(0).is_ok()) else {
            return false;
        };
        kept.discard(0);
        self.kept.insert(code, kept);
        true
    }

    fn compile(
        &mut self,
        recipe: &Recipe,
        change: &Change,
        baseline: &Baseline,
        limit: f64,
    ) -> Result<Result<Build, Refusal>> {
        let (cargo, set) = (self.cargo, &recipe.set);
        cargo.scratch.set(&change.texts())?;
        self.last.as_ref().unwrap_or(&baseline.kept).restore()?;
        let slowest = match recipe.has_lto {
            true => f64::INFINITY,
            false => slowest_build(self.times.first().copied(), baseline.kept.seconds),
        };
        let (start, time) = (
            Instant::now(),
            Duration::from_secs_f64(limit.clamp(0.0, slowest)),
        );
        self.count += 1;
        let built = match recipe.has_lto {
            true => cargo.build_with_lto(time)?,
            false => cargo.build(None, time)?,
        };
        let built = match built {
            Some(built) => built,
            None if limit > slowest => return Ok(Err(Dropped::SlowBuild(slowest).into())),
            None => return Ok(Err(Dropped::OutOfTime.into())),
        };
        let mut new = Diagnostic::new_ones(&baseline.diagnostics, cargo.diagnostics(&built));
        // Advice is built with `dispatch!` already expanded, so it gets lints that a real macro call
        // would not. Ignore those.
        new.retain(|diagnostic| diagnostic.is_error || !self.editor.candidates.has_advice(set));
        if built.succeeded {
            self.times
                .extend((!recipe.has_lto).then(|| start.elapsed().as_secs_f64()));
            self.store.put("build-times", &self.times)?;
            self.last = Some(SavedBuild::new(
                cargo,
                &built,
                cargo.scratch.temporary("last-build"),
            )?);
        }
        if let Err(refusal) = self.judge(set, new) {
            return Ok(Err(refusal));
        }
        let Some(last) = self.last.as_ref().filter(|_| built.succeeded) else {
            bail!(built.failure());
        };
        let frames = remarks::frames(&cargo.records());
        if let Some((how, blamed)) = self.editor.candidates.grown_frame(set, &frames)
            && !recipe.has_lto
        {
            let why = Dropped::GrowsStack(how);
            return Ok(Err(Refusal { why, blamed }));
        }
        let (code, untouched) = (last.code, &baseline.kept);
        let build = Build {
            id: if code == untouched.code {
                BuildId::Baseline
            } else {
                BuildId::Changed(code)
            },
            size: last.size as f64 / untouched.size as f64,
            build_time: last.seconds / untouched.seconds,
            lines: change.added_lines(),
        };
        if build.id != BuildId::Baseline && !self.kept.contains_key(&code) {
            let folder = self.store.build_folder(code);
            let mut kept = SavedBuild::new(cargo, &built, folder.clone())?;
            kept.keep_objects();
            ensure!(!bcst_timing::is_interrupted(), "interrupted");
            fs::write(
                folder.join(DESCRIPTION),
                serde_json::to_vec(&kept).unwrap_or_default(),
            )?;
            self.kept.insert(code, kept);
        }
        Ok(Ok(build))
    }
}

/// The name under which a build's [`Record`] is saved.
fn name(change: &Change, recipe: &Recipe) -> String {
    format!("build-{:016x}", hash((change.texts(), recipe.has_lto)))
}

/// The timeout for a build, in seconds. Inlining can turn a build of three seconds into one of minutes,
/// which would use up the budget.
///
/// `first` is the time of the first build with candidates, and `compiling` is rustc's time for the
/// baseline. The latter omits build scripts that rerun after each edit, so there is no timeout until
/// `first` is known.
fn slowest_build(first: Option<f64>, compiling: f64) -> f64 {
    first.map_or(f64::INFINITY, |first| 3.0 * first.max(compiling) + 10.0)
}

#[test]
fn only_a_build_far_slower_than_the_first_is_stopped() {
    assert!(slowest_build(None, 3.0).is_infinite());
    assert!((15.0..30.0).contains(&slowest_build(Some(4.0), 3.0)));
    // A slow build script, and a first candidate that changed only a small crate.
    assert!(slowest_build(Some(60.0), 3.0) > 120.0);
    assert!(slowest_build(Some(1.0), 60.0) > 120.0);
}
