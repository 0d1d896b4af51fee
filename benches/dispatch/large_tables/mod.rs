//! Thousands of strings with constant results: what they cost to build and to query, beside phf.

mod contender;
mod cost;
mod generate;
mod row;
mod table;

use crate::cargo;
use crate::options::Options;
use anyhow::{Result, ensure};
use contender::Contender;
use table::{Results, Table};

pub use cost::run_as_meter;

pub fn run(options: &Options) -> Result<()> {
    let mut kinds = vec![Results::Number, Results::Text];
    kinds.retain(|results| options.selects(results.name()));
    ensure!(
        !kinds.is_empty() || options.selects("generate"),
        "nothing passes the filters {:?}; the parts are u32, str and generate",
        options.filters
    );
    if !kinds.is_empty() {
        eprintln!("building the dependencies");
        Contender::ALL.into_iter().try_for_each(row::prepare)?;
    }
    let command = options
        .selects("generate")
        .then(|| cargo::bcst_command(options));
    let command = command.transpose()?;
    if options.build_only {
        return Ok(());
    }
    // A timed build runs in a process group of its own, which Ctrl-C would not reach.
    ctrlc::set_handler(bcst_timing::interrupt)?;
    let mut rows = Vec::new();
    for keys in &options.keys {
        for &results in &kinds {
            rows.push(row::measure(&Table::new(keys.get(), results), options)?);
        }
    }
    if !rows.is_empty() {
        row::print(&rows);
    }
    command.map_or(Ok(()), |command| generate::measure(&command, options))
}
