//! The main mode: builds every contender of every row, then checks and times them.

use crate::contender::{Contender, Row};
use crate::link::SHIFTS;
use crate::options::Options;
use crate::process::{in_parallel, output};
use crate::report::{Cell, Outcome};
use crate::scratch::Scratch;
use crate::workload::Workload;
use crate::{link, pgo, report, source, summary};
use anyhow::{Context, Result};
use std::collections::btree_map::{BTreeMap, Entry};
use std::path::{Path, PathBuf};
use std::process::Command;

/// The rounds of a row are spread over the whole run, to outlast a spell of noise.
const SWEEPS: usize = 3;

pub fn run(options: &Options) -> Result<()> {
    let workloads = Workload::load_all(options)?;
    let rows = Row::all(&workloads, options);
    let contenders = Contender::all(options);
    eprintln!("building bcst and the rival crates");
    let scratch = Scratch::new()?;
    if options.pgo {
        pgo::train(&scratch, &rows)?;
    }
    eprintln!("building the contenders in {}", scratch.folder.display());
    let built = in_parallel(&rows, |row| build(&scratch, *row, &contenders));
    let mut outcomes = built.into_iter().collect::<Result<Vec<_>>>()?;
    let field = |outcome: &Outcome<'_>| -> Vec<_> {
        let contenders = outcome.cells.iter().map(|cell| cell.contender.clone());
        contenders.collect()
    };
    let fields: Vec<_> = outcomes.iter().map(|one| (one.row, field(one))).collect();
    let programs = link::link(&scratch, &link::runner("runner", &fields), &SHIFTS, &[])?;
    if options.build_only {
        return Ok(());
    }

    eprintln!("checking and timing {} rows", rows.len());
    time(&scratch, &programs, &mut outcomes, options.rounds())?;
    println!("{}\n", scratch.version.lines().next().unwrap_or_default());
    report::print(&outcomes, &contenders);
    summary::print(&outcomes);
    if let Some(path) = &options.chart {
        summary::chart(&outcomes).write(path)?;
    }
    Ok(())
}

fn build<'a>(scratch: &Scratch, row: Row<'a>, contenders: &[Contender]) -> Result<Outcome<'a>> {
    let mut cells = Vec::new();
    for contender in contenders.iter().filter(|one| one.applies_to(row.workload)) {
        let mut unit = source::unit(row, contender);
        if *contender == Contender::Pgo {
            let profile = pgo::profile(scratch, row);
            unit.flags
                .push(format!("-Cprofile-use={}", profile.display()));
        }
        match scratch.build(&unit) {
            Ok(compile_seconds) => cells.push(Cell {
                contender: contender.clone(),
                compile_seconds,
                bytes: code_and_table_bytes(&scratch.library(&unit.name)),
                times: vec![Vec::new(); SHIFTS.len()],
            }),
            Err(error) => match (contender, refusal(&error)) {
                (Contender::Shape(_), Some(why)) => eprintln!("{} is left out: {why}", unit.name),
                _ => return Err(error),
            },
        }
    }
    Ok(Outcome { row, cells })
}

/// The macro's own message, if that is why rustc failed. An error with a code, or a panic, is a
/// fault of bcst and no refusal.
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
    scratch: &Scratch,
    programs: &[PathBuf],
    outcomes: &mut [Outcome],
    rounds: usize,
) -> Result<()> {
    let mut traces = BTreeMap::new();
    for workload in outcomes.iter().map(|outcome| outcome.row.workload) {
        if let Entry::Vacant(slot) = traces.entry(&workload.name) {
            let name = format!("{}-test", workload.name);
            slot.insert(link::write_trace(scratch, workload, &workload.test, &name)?);
        }
    }
    for sweep in 0..SWEEPS.min(rounds) {
        let share = (rounds - sweep).div_ceil(SWEEPS);
        for (number, Outcome { row, cells }) in outcomes.iter_mut().enumerate() {
            let name = &row.workload.name;
            for (placement, program) in programs.iter().enumerate() {
                let mut run = Command::new(program);
                run.arg(number.to_string())
                    .arg(&traces[name])
                    .arg(share.to_string());
                let lines = output(&mut run).with_context(|| format!("running {name}"))?;
                for (cell, line) in cells.iter_mut().zip(lines.lines()) {
                    for time in line.split_whitespace() {
                        cell.times[placement].push(time.parse()?);
                    }
                }
            }
        }
    }
    Ok(())
}
