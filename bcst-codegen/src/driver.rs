//! Runs the stages in their order. Every front end compiles its tables here.

#[cfg(test)]
mod tests;

use crate::check::check;
use crate::ir::Compiled;
use crate::model::{Fault, Table};
use crate::plan::plan;

/// Checks a table and plans it. `emit` writes the result as Rust, and `explain` as a report.
pub(crate) fn compile(table: &Table) -> Result<Compiled, Vec<Fault>> {
    let table = check(table)?;
    let (plan, choice) = plan(&table).map_err(|fault| vec![fault])?;
    Ok(Compiled {
        table,
        plan,
        choice,
    })
}

/// Reports on the plan that [`compile`] gives. `newer` is the table under newer counts.
#[cfg(feature = "cli")]
pub(crate) fn explain(
    table: &Table,
    newer: Option<&Table>,
    labels: crate::explain::Labels,
) -> Result<crate::explain::Report, Vec<Fault>> {
    use crate::model::Strategy;

    let compiled = compile(table)?;
    let mut fastest = table.clone();
    fastest.options.strategy = Strategy::Fastest;
    let has_default = table.options.strategy == Strategy::Tree;
    let others = crate::explain::Comparisons {
        fastest: has_default.then(|| compile(&fastest).ok()).flatten(),
        newer: newer.map(compile).transpose()?,
    };
    Ok(crate::explain::report(table, &compiled, &others, labels))
}
