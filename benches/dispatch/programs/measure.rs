//! Runs the built programs side by side, and checks that their answers agree.

use super::cargo::fetch;
use super::contender::Contender;
use super::input::Inputs;
use super::subject::Subject;
use super::{linked, wrap};
use crate::options::Options;
use crate::process::output_within;
use anyhow::{Context, Result, ensure};
use bcst_timing::Timings;
use std::collections::BTreeMap;
use std::path::Path;
use std::process::Command;
use std::time::Duration;

/// A run takes about 60 ms. One that takes this long is stuck.
const LIMIT: Duration = Duration::from_secs(60);

pub struct Outcome<'a> {
    pub name: &'a str,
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
    for contender in contenders {
        let built = linked::programs(subject, contender);
        if !(built.is_empty() && contender.may_fail()) {
            ensure!(
                built.len() >= orders.into(),
                "{} is not built in {orders} link orders; run without --no-build",
                contender.name()
            );
            programs.insert(contender, built);
        }
    }
    let (input, runners) = (
        Inputs::of(subject).test,
        Vec::from_iter(programs.keys().copied()),
    );
    let (expected, _) = run(&programs[&Contender::Plain][0], &input)?;
    let mut timings = Timings::new(1);
    for order in (0..options.rounds()).flat_map(|_| 0..orders) {
        timings.round(order.into(), &runners, |contender| {
            let program = &programs[contender][usize::from(order)];
            let (checksum, nanoseconds) = run(program, &input)?;
            ensure!(
                checksum == expected,
                "{} answers {checksum}, but the untouched crate answers {expected}",
                contender.name()
            );
            Ok(nanoseconds)
        })?;
    }
    let source = fetch(&subject.name, &subject.about.version)?;
    Ok(Outcome {
        name: &subject.name,
        is_range_table: wrap::has_range_table(&source, &subject.about.sites)?,
        timings,
    })
}

/// The checksum and the time that a driver prints on its last line.
pub fn run(program: &Path, input: &Path) -> Result<(String, f64)> {
    let printed = output_within(Command::new(program).arg(input).env_remove("ONCE"), LIMIT)?;
    let last = printed.lines().last().unwrap_or_default();
    let fields = last.split_once(' ');
    let result = fields.and_then(|(checksum, time)| Some((checksum.into(), time.parse().ok()?)));
    result.with_context(|| format!("the driver should print a checksum and a time, not {last:?}"))
}
