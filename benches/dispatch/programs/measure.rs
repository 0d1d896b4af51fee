//! Runs the built programs side by side, and checks that their answers agree.

use super::contender::Contender;
use super::input::Inputs;
use super::subject::Subject;
use super::wrap;
use crate::cargo::fetch;
use crate::driver;
use crate::options::Options;
use anyhow::{Result, ensure};
use bcst_timing::Timings;
use std::collections::BTreeMap;

pub struct Outcome<'a> {
    pub name: &'a str,
    pub has_sites: bool,
    pub is_range_table: bool,
    /// In nanoseconds.
    pub timings: Timings<&'a Contender>,
}

pub fn time<'a>(
    subject: &'a Subject,
    contenders: &'a [Contender],
    options: &Options,
) -> Result<Outcome<'a>> {
    let (orders, mut programs) = (options.orders.get(), BTreeMap::new());
    for contender in Contender::of(subject, contenders) {
        let built = driver::programs(&subject.linked(contender));
        if !(built.is_empty() && contender.may_fail()) {
            ensure!(
                built.len() >= orders.into(),
                "{} is not built in {orders} link orders; run without --no-build",
                contender.name()
            );
            programs.insert(contender, built);
        }
    }
    let input = Inputs::of(subject).test;
    let (expected, _) = driver::run(&programs[&Contender::Plain][0], &input)?;
    let timings = driver::time(&programs, &input, &expected, options)?;
    let source = fetch(&subject.name, &subject.about.version)?;
    Ok(Outcome {
        name: &subject.name,
        has_sites: !subject.about.sites.is_empty(),
        is_range_table: subject.about.range_table
            || wrap::has_range_table(&source, &subject.about.sites)?,
        timings,
    })
}
