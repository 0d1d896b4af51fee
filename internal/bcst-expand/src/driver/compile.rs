//! The order of the stages.

use crate::check::check;
use crate::ir::Compiled;
use crate::model::{Table, TableError};
use crate::plan::plan;

/// Checks a table and plans it. `emit` writes the result as Rust, and `explain` as a report.
pub fn compile(table: &Table) -> Result<Compiled, Vec<TableError>> {
    let table = check(table)?;
    let (plan, choice) = plan(&table).map_err(|error| vec![error])?;
    Ok(Compiled {
        table,
        plan,
        choice,
    })
}
