//! A table with the extra data that `bcst explain` and `bcst tune` need, and how they ask for it.

use bcst_files::Source;

use crate::explain::Labels;
use crate::model::{Table, TableError};

pub struct Described {
    pub table: Table,
    /// `table` with the counts from the `--counts` file, if that file has any for this table.
    pub newer: Option<Table>,
    /// `table` with one more option that may make it faster, but may also fail to compile: `values`
    /// if its results look like constants, and `unwrap` if its keys are wrapped.
    pub alternatives: Vec<(&'static str, Table)>,
    pub labels: Labels,
}

/// Called for each table. The front end adds a line and a column to any errors that it returns.
pub type Visit<'a> = dyn FnMut(Described) -> Result<(), Vec<TableError>> + 'a;

/// Which tables of a file to read. It also collects the names and the calls that were skipped.
pub struct Search<'a> {
    wanted: Option<&'a str>,
    pub newer: Option<&'a Source>,
    /// The names of all tables so far.
    pub names: Vec<String>,
    /// The calls that cannot be read, each with its place and the reason.
    pub skipped: Vec<String>,
}

impl<'a> Search<'a> {
    pub fn new(wanted: Option<&'a str>, newer: Option<&'a Source>) -> Self {
        Self {
            wanted,
            newer,
            names: Vec::new(),
            skipped: Vec::new(),
        }
    }

    /// Notes that there is a table of this name, and says whether to read it.
    pub fn wants(&mut self, name: &str) -> bool {
        self.names.push(name.into());
        self.wanted.is_none_or(|wanted| wanted == name)
    }
}
