//! Times bcst beside its rivals and prints Markdown. docs/benchmark.md gives the method.

mod cargo;
mod chart;
mod clean_build;
mod compile_time;
mod contender;
mod counts;
mod driver;
mod interpreter;
mod large_tables;
mod lookups;
mod markdown;
mod options;
mod pgo;
mod process;
mod programs;
mod report;
mod runner;
#[expect(
    dead_code,
    reason = "runs in the generated program; is here to be linted"
)]
mod runner_main;
mod scratch;
mod source;
mod summary;
mod units;
mod workload;

use clap::Parser;
use options::{Mode, Options};

fn main() -> anyhow::Result<()> {
    if let Some(result) = large_tables::run_as_meter() {
        return result;
    }
    // `cargo test --all-targets` runs this program too, but without the flag.
    if !std::env::args().any(|argument| argument == "--bench") {
        eprintln!("nothing to do without --bench, which `cargo bench` passes");
        return Ok(());
    }
    let options = Options::parse();
    match options.mode {
        Mode::Lookups => lookups::run(&options),
        Mode::Programs => programs::run(&options),
        Mode::LargeTables => large_tables::run(&options),
        Mode::CompileTime => compile_time::run(&options),
        Mode::CleanBuild => clean_build::run(&options),
        Mode::Interpreter => interpreter::run(&options),
    }
}
