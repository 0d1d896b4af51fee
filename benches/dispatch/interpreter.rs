//! The interpreter example as a whole program, with and without bcst.

use crate::link::{self, SHIFTS};
use crate::markdown::{figure, print_table, ratio};
use crate::options::Options;
use crate::process::seconds;
use crate::report::over_placements;
use crate::scratch::{Scratch, Unit};
use anyhow::{Result, ensure};
use std::process::Command;

const EXAMPLE: &str = include_str!("../../examples/interpreter.rs");
const OPTIONS: &str = "#[bcst(ordered)]";

/// The example's argument. Its weights were counted at the default, which is far smaller.
const LIMIT: &str = "15000";

pub fn run(options: &Options) -> Result<()> {
    ensure!(
        EXAMPLE.contains(OPTIONS),
        "the example no longer has {OPTIONS}"
    );
    let with = |strategy| {
        EXAMPLE.replace(
            OPTIONS,
            &format!("#[bcst(ordered, strategy = {strategy:?})]"),
        )
    };
    let versions = [
        ("match", without_bcst()),
        ("tree", with("tree")),
        ("fastest", with("fastest")),
    ];
    let scratch = Scratch::new()?;
    let mut contenders = Vec::new();
    for (name, source) in versions {
        let source = source.replace("\nfn main(", "\npub fn main(");
        let mut library = Unit::library(format!("interpreter_{name}"), source);
        library.dependencies.push("bcst".to_owned());
        contenders.push((name, link::link(&scratch, &library, &SHIFTS, &[])?));
    }
    if options.build_only {
        return Ok(());
    }
    let mut times = vec![vec![Vec::new(); SHIFTS.len()]; contenders.len()];
    for _ in 0..options.rounds() {
        for ((_, programs), times) in contenders.iter().zip(&mut times) {
            for (program, times) in programs.iter().zip(times) {
                times.push(seconds(Command::new(program).arg(LIMIT))?);
            }
        }
    }
    let line = |((name, _), own): (&(&str, _), &Vec<_>)| {
        let (time, native) = (over_placements(own), over_placements(&times[0]));
        vec![(*name).to_owned(), figure(time * 1e3), ratio(native / time)]
    };
    let lines: Vec<_> = contenders.iter().zip(&times).map(line).collect();
    let header = ["dispatch", "milliseconds", "speed against match"];
    print_table("The interpreter example", 1, &header, &lines);
    Ok(())
}

/// The example with a plain `match`. rustfmt keeps each attribute on a line of its own.
fn without_bcst() -> String {
    let ours = |line: &str| line == OPTIONS || line.starts_with("#[weight(");
    let lines: Vec<_> = EXAMPLE.lines().filter(|line| !ours(line.trim())).collect();
    lines.join("\n").replace("dispatch!(", "(")
}
