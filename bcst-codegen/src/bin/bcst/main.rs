//! The `bcst` command.

mod count;
mod explain;
mod generate;
mod merge;
mod streams;
mod tune;

use std::process::ExitCode;

use clap::{Parser, Subcommand};

type Result<T, E = Box<dyn std::error::Error>> = std::result::Result<T, E>;

/// Turns key frequencies into dispatch code, and shows what it made
#[derive(Parser)]
#[command(name = "bcst", version, after_help = AFTER_HELP)]
struct Cli {
    #[command(subcommand)]
    command: Command,
}

#[derive(Subcommand)]
enum Command {
    Tune(tune::Args),
    Generate(generate::Args),
    Explain(explain::Args),
    Count(count::Args),
    Merge(merge::Args),
}

const AFTER_HELP: &str = "\
Examples:
  bcst tune --bin vm -- typical.input
  bcst explain src/vm.rs
  bcst generate dispatch.toml -o src/dispatch.rs
  bcst count ops.log --name opcode -o counts.toml
  bcst merge a.toml b.toml -o counts.toml

A file named `-` is standard input. The exit status is 0 on success, 1 on bad input or a failed
--check, and 2 on wrong usage.";

fn main() -> ExitCode {
    let result = match Cli::parse().command {
        Command::Tune(args) => tune::run(&args),
        Command::Generate(args) => generate::run(&args),
        Command::Explain(args) => explain::run(&args),
        Command::Count(args) => count::run(&args),
        Command::Merge(args) => merge::run(&args),
    };
    match result {
        Ok(()) => ExitCode::SUCCESS,
        Err(error) => {
            streams::say("error", error);
            ExitCode::FAILURE
        }
    }
}
