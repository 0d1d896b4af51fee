//! The program that holds the contenders of all rows: its source, its traces, and a handle to it
//! while it runs. `runner_main.rs` is its fixed part.

use crate::contender::{Contender, Row};
use crate::source::rust_type;
use crate::units::{Unit, Units};
use crate::workload::Workload;
use anyhow::{Context, Result};
use std::collections::HashMap;
use std::fs;
use std::io::{BufRead, BufReader, Write};
use std::path::{Path, PathBuf};
use std::process::{Child, ChildStdin, ChildStdout, Command, Stdio};

/// A row, and those of its contenders that go into the program, the floor first.
pub type Field<'a> = (Row<'a>, Vec<Contender>);

/// The program, started on one row.
pub struct Runner {
    child: Child,
    requests: ChildStdin,
    answers: BufReader<ChildStdout>,
}

impl Runner {
    pub fn start(program: &Path, row: usize, trace: &Path) -> Result<Self> {
        let mut command = Command::new(program);
        command.arg(row.to_string()).arg(trace).arg("time");
        let child = command.stdin(Stdio::piped()).stdout(Stdio::piped()).spawn();
        let mut child = child.with_context(|| format!("starting {}", program.display()))?;
        Ok(Self {
            requests: child.stdin.take().context("the runner has no input")?,
            answers: BufReader::new(child.stdout.take().context("the runner has no output")?),
            child,
        })
    }

    /// Runs the row's contender with this index, and gives its nanoseconds a query.
    pub fn time(&mut self, contender: usize) -> Result<f64> {
        const STOPPED: &str = "the runner stopped; its reason is above";
        writeln!(self.requests, "{contender}").context(STOPPED)?;
        let mut answer = String::new();
        self.answers.read_line(&mut answer)?;
        answer.trim().parse().ok().context(STOPPED)
    }
}

impl Drop for Runner {
    fn drop(&mut self) {
        let _ = self.child.kill();
        let _ = self.child.wait();
    }
}

/// The driver that checks and times `fields`.
pub fn unit(name: &str, fields: &[Field]) -> Unit {
    let (mut arms, mut dependencies) = (String::new(), Vec::new());
    for (number, (row, contenders)) in fields.iter().enumerate() {
        let (mut floor, mut entries) = ("None".to_owned(), String::new());
        for contender in contenders {
            let symbol = row.symbol(contender);
            let entry = format!("({symbol:?}, {symbol}::{symbol})");
            match contender {
                Contender::Floor => floor = format!("Some({entry})"),
                _ => entries += &format!("{entry}, "),
            }
            dependencies.push(symbol);
        }
        let key = rust_type(row.workload);
        arms += &format!("        Some(\"{number}\") => run::<{key}>({floor}, &[{entries}]),\n");
    }
    let source = format!(
        "{}
pub fn drive() {{
    let result = match std::env::args().nth(1).as_deref() {{
{arms}        _ => Err(\"expected the number of a row\".into()),
    }};
    if let Err(error) = result {{
        eprintln!(\"error: {{error}}\");
        std::process::exit(1);
    }}
}}
",
        include_str!("runner_main.rs")
    );
    Unit {
        dependencies,
        // It is rebuilt at each change of bcst, and none of its code is in a timed loop.
        flags: vec!["-Copt-level=1".to_owned()],
        ..Unit::library(name.to_owned(), source)
    }
}

/// Writes a trace of `workload` with the right answer beside each query.
pub fn write_trace(units: &Units, workload: &Workload, trace: &str, name: &str) -> Result<PathBuf> {
    let values = workload.values();
    let (mut lines, mut text) = (HashMap::new(), String::new());
    for query in trace.lines() {
        text += lines.entry(query).or_insert_with(|| {
            let arm = workload
                .find(query)
                .map_or(workload.default_arm, |(_, arm)| *arm);
            format!("{arm} {} {query}\n", values[arm])
        });
    }
    let path = units.folder.join(format!("{name}.txt"));
    fs::write(&path, text)?;
    Ok(path)
}
