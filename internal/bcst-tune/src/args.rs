//! The flags of `bcst tune`.

use std::ffi::OsString;
use std::path::PathBuf;
use std::time::Duration;

use crate::kind::Kind;

/// Measure a program, and print a small patch that is shown to make it faster
#[derive(clap::Args)]
#[command(
    group = clap::ArgGroup::new("program").args(["bin", "example", "bench", "test", "lib"]),
    after_help = "\
Examples:
  bcst tune -- typical.input > faster.patch
  bcst tune --bin vm --apply -- typical.input
  bcst tune --workload 'small.json' --workload '--pretty large.json'
  bcst tune --bench parse --budget 10m -- FILTER"
)]
pub struct Args {
    /// The package that has the program
    #[arg(short, long, value_name = "PACKAGE")]
    pub package: Option<String>,
    /// Run this binary; needless if there is only one
    #[arg(long, value_name = "NAME")]
    pub bin: Option<String>,
    /// Run this example
    #[arg(long, value_name = "NAME")]
    pub example: Option<String>,
    /// Run this benchmark
    #[arg(long, value_name = "NAME")]
    pub bench: Option<String>,
    /// Run this integration test
    #[arg(long, value_name = "NAME")]
    pub test: Option<String>,
    /// Run the benchmarks inside the library or, if it has none, its unit tests
    #[arg(long)]
    pub lib: bool,
    /// Features to switch on, separated by commas or spaces
    #[arg(short = 'F', long, value_name = "FEATURES")]
    pub features: Vec<String>,
    /// Switch on all features
    #[arg(long)]
    pub all_features: bool,
    /// Leave the default features off
    #[arg(long)]
    pub no_default_features: bool,
    /// Build with this profile [default: bench for a benchmark, otherwise release]
    #[arg(long, value_name = "PROFILE")]
    pub profile: Option<String>,
    /// Build with the release profile
    #[arg(short, long, conflicts_with = "profile")]
    pub release: bool,
    /// The Cargo.toml to start from
    #[arg(long, value_name = "PATH")]
    pub manifest_path: Option<PathBuf>,
    /// Keep Cargo off the network
    #[arg(long)]
    pub offline: bool,
    /// Fail if Cargo.lock would have to change
    #[arg(long)]
    pub locked: bool,
    /// Both --locked and --offline
    #[arg(long)]
    pub frozen: bool,
    /// Build for this target, whose programs must run here or have a runner
    #[arg(long, value_name = "TRIPLE")]
    pub target: Option<String>,
    /// Override a value of Cargo's configuration, or read another file of it
    #[arg(long, value_name = "KEY=VALUE|PATH")]
    pub config: Vec<String>,
    /// Let the program exit with any status, if it is always the same
    #[arg(long)]
    pub ignore_failure: bool,
    /// Leave out these kinds of edit
    #[arg(long, value_name = "KIND,...", value_delimiter = ',')]
    pub skip: Vec<Kind>,
    /// Tune nothing; confirm the untouched build against itself N times, and count the false gains
    #[arg(long, value_name = "N", conflicts_with_all = ["apply", "json", "skip"])]
    pub false_gains: Option<u32>,
    /// Take the last number that the program prints as its cost, in place of its time
    #[arg(long)]
    pub score: bool,
    /// One more command line for the program, in quotes; it may be repeated
    #[arg(long, value_name = "ARGS", allow_hyphen_values = true, value_parser = command_line)]
    workload: Vec<CommandLine>,
    /// The most time to take after the first build, such as 90s or 1h [default: what it needs, up to 30m]
    #[arg(long, value_name = "TIME", value_parser = budget)]
    pub budget: Option<Duration>,
    /// Print where the time goes and the candidates, and time nothing
    #[arg(long, conflicts_with_all = ["apply", "false_gains"])]
    pub list: bool,
    /// Forget the measurements that earlier runs saved
    #[arg(long)]
    pub fresh: bool,
    /// List every trial and every edit in the report
    #[arg(short, long)]
    pub verbose: bool,
    /// Edit the source, instead of printing a patch
    #[arg(long)]
    pub apply: bool,
    /// Print the report as JSON, instead of the patch
    #[arg(long)]
    pub json: bool,
    /// The program's arguments
    #[arg(last = true, value_name = "ARGS")]
    pub arguments: Vec<OsString>,
}

/// The words of one `--workload`.
#[derive(Clone)]
struct CommandLine(Vec<OsString>);

impl Args {
    /// The most time to take after the first build.
    pub(crate) fn budget(&self) -> Duration {
        const DEFAULT: Duration = Duration::from_secs(30 * 60);
        self.budget.unwrap_or(DEFAULT)
    }

    /// The budget, given that the first build took `spent`. Without `--budget`, it is reduced so that
    /// the whole run fits in the default.
    pub(crate) fn budget_after(&self, spent: Duration) -> Duration {
        // Subtract `spent` twice, since checking the dependencies in other configurations takes about
        // as long.
        let rest = self
            .budget()
            .saturating_sub(2 * spent)
            .max(self.budget() / 2);
        self.budget.unwrap_or(rest)
    }

    /// The arguments after `--` and those of each `--workload`. There is always at least one list.
    pub(crate) fn command_lines(&self) -> Vec<&[OsString]> {
        let first = Some(&self.arguments).filter(|it| !it.is_empty() || self.workload.is_empty());
        let all = first
            .into_iter()
            .chain(self.workload.iter().map(|line| &line.0));
        all.map(Vec::as_slice).collect()
    }
}

/// Splits `--mode fast 'my file'` into words, as a shell does.
fn command_line(text: &str) -> Result<CommandLine, &'static str> {
    // On Windows, a backslash is part of a path and no escape.
    let text = if cfg!(windows) {
        text.replace('\\', "/")
    } else {
        text.into()
    };
    let words = shlex::split(&text).ok_or("a quote is not closed, or a backslash comes last")?;
    Ok(CommandLine(words.into_iter().map(OsString::from).collect()))
}

/// Reads `90s`, `1.5m` or `1h30m`.
fn budget(text: &str) -> Result<Duration, &'static str> {
    const YEAR: f64 = 365.0 * 24.0 * 3600.0;
    let seconds_of = |part: &str| {
        let units = [('s', 1.0), ('m', 60.0), ('h', 3600.0)];
        let (number, unit) = units
            .iter()
            .find_map(|(unit, seconds)| Some((part.strip_suffix(*unit)?, seconds)))?;
        let number = number.parse::<f64>().ok().filter(|number| *number >= 0.0)?;
        Some(number * unit)
    };
    let seconds: Option<f64> = text.split_inclusive(['s', 'm', 'h']).map(seconds_of).sum();
    seconds
        .filter(|seconds| (1.0..YEAR).contains(seconds))
        .map(Duration::from_secs_f64)
        .ok_or("write a time from a second to a year with its unit, such as 90s, 4m or 1h")
}

#[cfg(test)]
mod tests {
    use super::budget;

    #[test]
    fn a_budget_needs_a_unit() {
        for (text, seconds) in [("90s", 90), ("1.5m", 90), ("1h30m", 5400)] {
            assert_eq!(budget(text).unwrap().as_secs(), seconds);
        }
        for text in ["", "90", "0s", "-1m", "5ms", "infs", "1e30h", "4 minutes"] {
            assert!(budget(text).is_err(), "{text}");
        }
    }
}
