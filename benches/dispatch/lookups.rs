//! The main mode: builds every contender of every row, then checks and times them.

use crate::contender::{Contender, Row};
use crate::options::Options;
use crate::process::{in_parallel, output};
use crate::report::{Cell, Outcome};
use crate::runner::Runner;
use crate::units::Units;
use crate::workload::Workload;
use crate::{driver, pgo, report, runner, source, summary};
use anyhow::{Context, Result};
use bcst_timing::Timings;
use std::collections::btree_map::{BTreeMap, Entry};
use std::path::{Path, PathBuf};
use std::process::Command;

pub fn run(options: &Options) -> Result<()> {
    let workloads = Workload::load_all(options)?;
    let rows = Row::all(&workloads, options);
    let contenders = Contender::all(options);
    eprintln!("building bcst and the rival crates");
    let units = Units::new()?;
    if options.pgo {
        pgo::train(&units, &rows)?;
    }
    eprintln!("building the contenders in {}", units.folder.display());
    let built = in_parallel(&rows, |row| build(&units, *row, &contenders));
    let mut outcomes = built.into_iter().collect::<Result<Vec<_>>>()?;
    let field = |outcome: &Outcome<'_>| -> Vec<_> {
        let contenders = outcome.cells.iter().map(|cell| cell.contender.clone());
        contenders.collect()
    };
    let fields: Vec<_> = outcomes.iter().map(|one| (one.row, field(one))).collect();
    let linked = units.folder.join("runner");
    let runner = units.driver(&runner::unit("runner", &fields), &[])?;
    runner.link(&linked, 0, options.orders.get())?;
    if options.build_only {
        return Ok(());
    }

    eprintln!("checking and timing {} rows", rows.len());
    time(&units, &driver::programs(&linked), &mut outcomes, options)?;
    println!("{}\n", units.version.lines().next().unwrap_or_default());
    report::print(&outcomes, &contenders);
    summary::print(&outcomes);
    if let Some(path) = &options.chart {
        summary::chart(&outcomes).write(path)?;
    }
    Ok(())
}

fn build<'a>(units: &Units, row: Row<'a>, contenders: &[Contender]) -> Result<Outcome<'a>> {
    let mut cells = Vec::new();
    for contender in contenders.iter().filter(|one| one.applies_to(row.workload)) {
        let mut unit = source::unit(row, contender);
        if *contender == Contender::Pgo {
            let profile = pgo::profile(units, row);
            unit.flags
                .push(format!("-Cprofile-use={}", profile.display()));
        }
        match units.build(&unit) {
            Ok(compile_seconds) => cells.push(Cell {
                contender: contender.clone(),
                compile_seconds,
                bytes: code_and_table_bytes(&units.library(&unit.name)),
            }),
            Err(error) => match (contender, refusal(&error)) {
                (Contender::Shape(_), Some(why)) => eprintln!("{} is left out: {why}", unit.name),
                _ => return Err(error),
            },
        }
    }
    let timings = Timings::new(1);
    Ok(Outcome {
        row,
        cells,
        timings,
    })
}

/// The macro's own message, if that is why rustc failed. An error with a code, or a panic, is a
/// bug in bcst and no refusal.
fn refusal(error: &anyhow::Error) -> Option<String> {
    let text = error.root_cause().to_string();
    let first = text.lines().find(|line| line.starts_with("error"))?;
    let message = first.strip_prefix("error: ")?;
    (!message.contains("panicked")).then(|| message.to_owned())
}

/// `None` where there is no `size` command that knows ELF.
fn code_and_table_bytes(library: &Path) -> Option<(u64, u64)> {
    let listing = output(Command::new("size").arg("-A").arg(library)).ok()?;
    let total = |prefix: &str| -> u64 {
        let sections = listing.lines().filter(|line| line.starts_with(prefix));
        sections
            .filter_map(|line| line.split_whitespace().nth(1)?.parse::<u64>().ok())
            .sum()
    };
    Some((total(".text"), total(".rodata") + total(".data"))).filter(|(code, _)| *code > 0)
}

fn time(
    units: &Units,
    programs: &[PathBuf],
    outcomes: &mut [Outcome],
    options: &Options,
) -> Result<()> {
    let mut traces = BTreeMap::new();
    for workload in outcomes.iter().map(|outcome| outcome.row.workload) {
        if let Entry::Vacant(slot) = traces.entry(&workload.name) {
            let name = format!("{}-test", workload.name);
            slot.insert(runner::write_trace(units, workload, &workload.test, &name)?);
        }
    }
    // Each order sweeps through all rows, so that a spell of noise spoils few orders of any row.
    for (order, program) in (0..options.orders.get()).zip(programs) {
        for (number, outcome) in outcomes.iter_mut().enumerate() {
            let name = &outcome.row.workload.name;
            let mut runner = Runner::start(program, number, &traces[name])?;
            let cells = Vec::from_iter(0..outcome.cells.len());
            for _ in 0..options.rounds() {
                let round = outcome
                    .timings
                    .round(order.into(), &cells, |cell| runner.time(cell));
                round.with_context(|| format!("running {name}"))?;
            }
        }
    }
    Ok(())
}
