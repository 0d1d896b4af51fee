//! Compiles a table under several strategies, for `bcst explain` and `bcst tune`.

use super::compile::compile;
use crate::explain::{self, Comparisons, Labels, Report};
use crate::ir::Compiled;
use crate::model::{Strategy, Table, TableError};

/// Reports on the plan that [`compile`] gives. `newer` is the table under newer counts.
pub fn explain(
    table: &Table,
    newer: Option<&Table>,
    labels: Labels,
) -> Result<Report, Vec<TableError>> {
    let compiled = compile(table)?;
    let has_default = table.options.strategy == Strategy::Tree;
    let others = Comparisons {
        fastest: has_default
            .then(|| under(Strategy::Fastest, table))
            .flatten(),
        newer: newer.map(compile).transpose()?,
    };
    Ok(explain::report(table, &compiled, &others, labels))
}

/// The options that are most worth timing, best first. Each of `alternatives` is the name of an extra
/// option, such as `values`, and the table with that option set.
pub fn trials(table: &Table, alternatives: &[(&str, Table)], labels: &Labels) -> Vec<String> {
    let alternatives = alternatives
        .iter()
        .map(|(option, table)| (*option, under_each(table)));
    explain::trials(&under_each(table), &Vec::from_iter(alternatives), labels)
}

/// The table under each strategy that fits it, `"fastest"` first.
fn under_each(table: &Table) -> Vec<Compiled> {
    let named = Strategy::all().filter(|strategy| *strategy != Strategy::Fastest);
    let strategies = [Strategy::Fastest].into_iter().chain(named);
    strategies
        .filter_map(|strategy| under(strategy, table))
        .collect()
}

fn under(strategy: Strategy, table: &Table) -> Option<Compiled> {
    let mut table = table.clone();
    table.options.strategy = strategy;
    compile(&table).ok()
}
