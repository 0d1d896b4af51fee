//! What the command asks of the generator. It is not a stable interface.

use bcst_files::Source;

pub use crate::explain::{Kind, Newer, Node, Report, Value};
use crate::front::build::on_large_stack;
use crate::front::described::{Search, Visit};
use crate::front::{build, syntax};
use crate::{Error, driver};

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
            syntax::describe::each_call(source, &mut search, visit)?;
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

/// The options that are most worth timing for the call `name` in a Rust file, best first, such as
/// `strategy = "table", values`. No two give the same code, and some may not compile.
///
/// # Errors
///
/// If the call has mistakes, or cannot be read before the macro around it is expanded.
pub fn candidates(source: &Source, name: &str) -> Result<Vec<String>, Error> {
    on_large_stack(|| {
        let (mut trials, mut search) = (None, Search::new(Some(name), None));
        syntax::describe::each_call(source, &mut search, &mut |found| {
            trials = Some(driver::trials(
                &found.table,
                found.claimed.as_ref(),
                &found.labels,
            ));
            Ok(())
        })?;
        let cause = format!("no call named {name:?} can be read");
        trials.ok_or_else(|| bcst_files::Error::new(source.path(), cause).into())
    })
}
