//! Links built contenders with the runner, and writes the traces that it reads.

use crate::contender::{Contender, Row};
use crate::process::in_parallel;
use crate::scratch::{Scratch, Unit};
use crate::source::rust_type;
use crate::workload::Workload;
use anyhow::Result;
use std::collections::HashMap;
use std::fs;
use std::path::PathBuf;

/// A row, and those of its contenders that go into the program, the floor first.
pub type Field<'a> = (Row<'a>, Vec<Contender>);

/// Functions and loops start at multiples of 16 bytes, so these are all the places that one can
/// have in a cache line.
pub const SHIFTS: [usize; 4] = [0, 16, 32, 48];

/// Links a library that has a `main` into one program for each of `shifts`: the bytes by which
/// all its code is moved.
pub fn link(
    scratch: &Scratch,
    library: &Unit,
    shifts: &[usize],
    flags: &[String],
) -> Result<Vec<PathBuf>> {
    scratch.build(library)?;
    let name = &library.name;
    let link = |shift: &usize| {
        // A program's own sections precede those of its libraries.
        let source = format!(
            "#[used]
#[cfg_attr(target_os = \"linux\", unsafe(link_section = \".text.shift\"))]
static SHIFT: [u8; 64 + {shift}] = [0; _];

fn main() -> impl std::process::Termination {{
    {name}::main()
}}
"
        );
        let mut unit = Unit::program(format!("{name}_{shift}"), source, vec![name.to_owned()]);
        unit.flags.extend_from_slice(flags);
        scratch.build(&unit)?;
        Ok(scratch.program(&unit.name))
    };
    in_parallel(shifts, link).into_iter().collect()
}

/// The library that checks and times `fields`.
pub fn runner(name: &str, fields: &[Field]) -> Unit {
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
pub fn main() -> Result<(), String> {{
    match std::env::args().nth(1).as_deref() {{
{arms}        _ => Err(\"expected the number of a row\".into()),
    }}
}}
",
        include_str!("runner.rs")
    );
    Unit {
        dependencies,
        // It is rebuilt at each change of bcst, and none of its code is in a timed loop.
        flags: vec!["-Copt-level=1".to_owned()],
        ..Unit::library(name.to_owned(), source)
    }
}

/// Writes a trace of `workload` with the right answer beside each query.
pub fn write_trace(
    scratch: &Scratch,
    workload: &Workload,
    trace: &str,
    name: &str,
) -> Result<PathBuf> {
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
    let path = scratch.folder.join(format!("{name}.txt"));
    fs::write(&path, text)?;
    Ok(path)
}
