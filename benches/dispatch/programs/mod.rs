//! Published crates as whole programs, with their hot `match` expressions wrapped in `dispatch!`.
//!
//! A [`subject`] is a crate with a driver, two inputs and a list of sites. It is fetched, and a
//! copy is wrapped for each contender. One copy records counts on the training input. The others
//! are built with those counts, linked in several orders, and timed on the test input. With
//! `--tune`, one more copy is edited by `bcst tune` alone.

mod builder;
mod contender;
mod copy;
mod input;
mod measure;
mod own_tests;
mod report;
mod subject;
mod tuning;
mod wrap;

use crate::options::Options;
use anyhow::{Context, Result};
use builder::Builder;
use contender::Contender;
use subject::Subject;

pub fn run(options: &Options) -> Result<()> {
    let subjects = Subject::load_all(options)?;
    let contenders = Contender::all(options)?;
    let within = |subject: &Subject| format!("in {}", subject.folder.display());
    if options.own_tests {
        let test = |subject| {
            let builder = Builder::new(subject, &contenders, options)?;
            own_tests::run(&builder, &contenders)
        };
        let test = |subject| test(subject).with_context(|| within(subject));
        let verdicts = subjects.iter().map(test).collect::<Result<Vec<_>>>()?;
        return own_tests::print(&verdicts, &contenders);
    }
    for subject in subjects.iter().filter(|_| !options.no_build) {
        eprintln!("building {}", subject.name);
        let built = Builder::new(subject, &contenders, options).and_then(|builder| builder.build());
        built.with_context(|| within(subject))?;
    }
    if options.build_only {
        return Ok(());
    }
    let mut outcomes = Vec::new();
    for subject in &subjects {
        eprintln!("timing {}", subject.name);
        let outcome = measure::time(subject, &contenders, options);
        outcomes.push(outcome.with_context(|| within(subject))?);
    }
    report::print(&outcomes, &contenders, options);
    if contenders.iter().any(Contender::is_tuned) {
        report::print_patches(&subjects, options)?;
    }
    match &options.chart {
        Some(path) => report::chart(&outcomes, &contenders).write(path),
        None => Ok(()),
    }
}
