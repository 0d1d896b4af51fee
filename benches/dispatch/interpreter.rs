//! The interpreter example as a whole program, with and without bcst.

use crate::driver;
use crate::markdown::{DASH, figure, print_table, speed_cell};
use crate::options::Options;
use crate::units::{Unit, Units};
use anyhow::{Result, ensure};
use bcst_timing::Timings;
use std::collections::BTreeMap;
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
    let units = Units::new()?;
    let mut programs = BTreeMap::new();
    for (name, source) in &versions {
        let source = format!("{source}\npub fn drive() {{ main().unwrap() }}\n");
        let mut unit = Unit::library(format!("interpreter_{name}"), source);
        unit.dependencies.push("bcst".to_owned());
        let linked = units.folder.join(&unit.name);
        units
            .driver(&unit, &[])?
            .link(&linked, 0, options.orders.get())?;
        programs.insert(*name, driver::programs(&linked));
    }
    if options.build_only {
        return Ok(());
    }
    let names = versions.map(|(name, _)| name);
    let mut timings = Timings::new(1);
    for order in driver::orders_of_rounds(options) {
        timings.round(order.into(), &names, |name| {
            let mut command = Command::new(&programs[name][usize::from(order)]);
            let run = bcst_timing::run(command.arg(LIMIT), Some(driver::LIMIT))?;
            ensure!(run.status.success(), "the example fails with {name}");
            Ok(run.time.as_secs_f64() * 1e3)
        })?;
    }
    let lines = names.map(|name| {
        let time = timings.cost(name).map_or(DASH.into(), figure);
        let speed = timings.speed(name, "match").map_or(DASH.into(), speed_cell);
        vec![name.to_owned(), time, speed]
    });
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
