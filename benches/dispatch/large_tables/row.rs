//! Builds and times the contenders on one table, and prints the figures.

use super::contender::Contender;
use super::cost::Cost;
use super::table::{QUERIES, Results, Table, Trace};
use crate::driver::{self, Driver};
use crate::markdown::{DASH, figure, print_table, ratio, speed_cell};
use crate::options::Options;
use crate::scratch::update;
use crate::{cargo, scratch};
use anyhow::{Context, Result};
use bcst_timing::Timings;
use std::collections::BTreeMap;
use std::path::PathBuf;

pub struct Row {
    keys: usize,
    results: Results,
    builds: BTreeMap<Contender, Cost>,
    /// Of the hits, of the misses, and of the two mixed.
    queries: [Timings<Contender>; 3],
}

/// Builds the contender's dependencies, by way of a small table.
pub fn prepare(contender: Contender) -> Result<()> {
    contender.write(&Table::new(4, Results::Number))?;
    compile_driver(contender).map(drop)
}

pub fn measure(table: &Table, options: &Options) -> Result<Row> {
    let (keys, results) = (table.entries.len(), table.results);
    let (mut builds, mut programs) = (BTreeMap::new(), BTreeMap::new());
    for contender in Contender::ALL {
        let (name, project) = (contender.name(), contender.project());
        eprintln!("building {keys} keys to {} with {name}", results.name());
        let build = || {
            contender.write(table)?;
            cargo::command(&project, &["--release", "--package", name], &[])
        };
        let cost = Cost::of(build, options).with_context(|| format!("in {}", project.display()))?;
        if let Cost::Finished { .. } = cost {
            let folder = project.join("linked");
            compile_driver(contender)?.link(&folder, 0, options.orders.get())?;
            programs.insert(contender, driver::programs(&folder));
        }
        builds.insert(contender, cost);
    }
    let [hits, misses, mixed] = table.traces().map(|trace| time(&programs, &trace, options));
    Ok(Row {
        keys,
        results,
        builds,
        queries: [hits?, misses?, mixed?],
    })
}

fn compile_driver(contender: Contender) -> Result<Driver> {
    let project = contender.project();
    let built = cargo::build(&project, &["--release"], &[])?;
    let library = cargo::library(&built, &contender.driver(), &project.join("table"))?;
    Ok(Driver::new(library, &[]))
}

fn time(
    programs: &BTreeMap<Contender, Vec<PathBuf>>,
    trace: &Trace,
    options: &Options,
) -> Result<Timings<Contender>> {
    let input = scratch::root().join("large-tables/queries.txt");
    update(&input, &trace.text)?;
    driver::time(programs, &input, &format!("{:016x}", trace.sum), options)
}

pub fn print(rows: &[Row]) {
    let (mut costs, mut ratios) = (Vec::new(), Vec::new());
    for row in rows {
        for (&contender, build) in &row.builds {
            let names = [row.results.name(), contender.name()].map(str::to_owned);
            let labels = || [row.keys.to_string()].into_iter().chain(names.clone());
            let times = row.queries.iter().map(|timings| {
                let time = timings.cost(contender);
                time.map_or(DASH.into(), |time| figure(time / QUERIES as f64))
            });
            costs.push(labels().chain(build.cells()).chain(times).collect());
            if let Some(rival) = contender.rival() {
                ratios.push(labels().chain(compare(row, contender, rival)).collect());
            }
        }
    }
    let header =
        |columns: [&'static str; 5]| [&["keys", "result", "contender"], &columns[..]].concat();
    let columns = [
        "build, s",
        "build, MB",
        "a hit, ns",
        "a miss, ns",
        "mixed, ns",
    ];
    print_table("Large tables of strings", 3, &header(columns), &costs);
    let columns = [
        "build time",
        "build memory",
        "speed of hits",
        "speed of misses",
        "speed mixed",
    ];
    print_table("As multiples of phf's", 3, &header(columns), &ratios);
}

fn compare(row: &Row, contender: Contender, rival: Contender) -> Vec<String> {
    let [own, other] = [contender, rival].map(|one| row.builds[&one].figures());
    let builds = own.into_iter().zip(other);
    let builds = builds.map(|(own, other)| Some(ratio(own? / other?)));
    let speeds = row.queries.iter().map(|it| it.speed(contender, rival));
    let cells = builds.chain(speeds.map(|speed| speed.map(speed_cell)));
    cells.map(|cell| cell.unwrap_or(DASH.into())).collect()
}
