//! The entry point by which `bcst explain` reads a file. It is not a stable interface.

use bcst_expand::described::{Search, Visit};
use bcst_expand::driver;
pub use bcst_expand::explain::{ArmUse, Kind, Newer, Node, Report, Value};
pub use bcst_expand::report::candidates;
use bcst_expand::report::each_call;
use bcst_files::Source;

use crate::build::{self, Error, on_large_stack};

/// What was found in a file.
#[derive(Default)]
pub struct Findings {
    /// One for each table that was asked for.
    pub reports: Vec<Report>,
    /// The names of all its tables.
    pub names: Vec<String>,
    /// The calls that cannot be explained, each with its place and the reason.
    pub skipped: Vec<String>,
}

/// Reports on the tables of a TOML file, or with `rust` on the `dispatch!` calls of a Rust file.
/// With a `name`, it reports only on the tables of that name.
///
/// # Errors
///
/// If a table has mistakes.
pub fn explain(
    source: &Source,
    rust: bool,
    name: Option<&str>,
    newer_counts: Option<&Source>,
) -> Result<Findings, Error> {
    on_large_stack(|| {
        let mut reports = Vec::new();
        let mut search = Search::new(name, newer_counts);
        let visit: &mut Visit<'_> = &mut |found| {
            let report = driver::explain(&found.table, found.newer.as_ref(), found.labels)?;
            reports.push(report);
            Ok(())
        };
        if rust {
            each_call(source, &mut search, visit)
                .map_err(|mistakes| Error::join(mistakes.into_iter().map(Error::from)))?;
        } else {
            build::describe::each_function(source, &mut search, visit)?;
        }
        Ok(Findings {
            reports,
            names: search.names,
            skipped: search.skipped,
        })
    })
}
