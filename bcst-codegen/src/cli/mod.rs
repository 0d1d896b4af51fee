//! The command, which the programs `bcst` and `cargo-bcst` share. It is not a stable interface.

mod count;
mod explain;
mod generate;
mod merge;
mod streams;

use std::ffi::OsString;
use std::process::ExitCode;

use anyhow::Result;
use clap::{CommandFactory, FromArgMatches, Parser, Subcommand};
use clap_complete::Shell;

/// Makes a program faster by measuring it, and turns key frequencies into dispatch code
#[derive(Parser)]
#[command(name = "bcst", version, after_help = AFTER_HELP)]
struct Cli {
    #[command(subcommand)]
    command: Command,
}

#[derive(Subcommand)]
enum Command {
    Tune(Box<bcst_tune::Args>),
    Generate(generate::Args),
    Explain(explain::Args),
    Count(count::Args),
    Merge(merge::Args),
    /// Print a script that completes `bcst` in a shell
    #[command(
        after_help = "Example:\n  bcst completions bash > ~/.local/share/bash-completion/completions/bcst"
    )]
    Completions {
        shell: Shell,
    },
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

/// The `main` function of `bcst`.
pub fn bcst() -> ExitCode {
    main("bcst", std::env::args_os().skip(1))
}

/// The `main` function of `cargo bcst`.
pub fn cargo_bcst() -> ExitCode {
    let mut arguments = std::env::args_os().skip(1).peekable();
    // Cargo passes the subcommand's own name first.
    arguments.next_if_eq("bcst");
    main("cargo bcst", arguments)
}

/// Runs the command, which the user has called by `name`.
fn main(name: &'static str, arguments: impl Iterator<Item = OsString>) -> ExitCode {
    if let Some(code) = bcst_tune::serve() {
        return code;
    }
    let matches = Cli::command()
        .bin_name(name)
        .no_binary_name(true)
        .get_matches_from(arguments);
    let cli = Cli::from_arg_matches(&matches).unwrap_or_else(|error| error.exit());
    let result = match cli.command {
        Command::Tune(args) => bcst_tune::run(&args).and_then(|text| streams::print(&text)),
        Command::Generate(args) => generate::run(&args),
        Command::Explain(args) => explain::run(&args),
        Command::Count(args) => count::run(&args),
        Command::Merge(args) => merge::run(&args),
        Command::Completions { shell } => completions(shell),
    };
    match result {
        Ok(()) => ExitCode::SUCCESS,
        Err(error) => {
            streams::say("error", format_args!("{error:#}"));
            ExitCode::FAILURE
        }
    }
}

fn completions(shell: Shell) -> Result<()> {
    let mut script = Vec::new();
    clap_complete::generate(shell, &mut Cli::command(), "bcst", &mut script);
    streams::print(&String::from_utf8_lossy(&script))
}
