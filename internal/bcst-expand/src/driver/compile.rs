//! The order of the stages.

use crate::check::check;
use crate::ir::Compiled;
use crate::model::{Fault, Table};
use crate::plan::plan;

/// Checks a table and plans it. `emit` writes the result as Rust, and `explain` as a report.
pub fn compile(table: &Table) -> Result<Compiled, Vec<Fault>> {
    let table = check(table)?;
    let (plan, choice) = plan(&table).map_err(|fault| vec![fault])?;
    Ok(Compiled {
        table,
        plan,
        choice,
    })
}
