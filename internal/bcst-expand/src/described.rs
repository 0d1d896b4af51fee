//! Tables that a front end reads for the command, and not to generate code.

use bcst_files::Source;

use crate::explain::Labels;
use crate::model::{Fault, Table};

pub struct Described {
    pub table: Table,
    /// The same table under newer counts, if there are any for it.
    pub newer: Option<Table>,
    /// The same table under one more option, which may make it faster or keep it from building:
    /// `values` if its results look like constants, and `unwrap` if its keys are wrapped.
    pub alternatives: Vec<(&'static str, Table)>,
    pub labels: Labels,
}

/// Does something with a table. The front end shows any faults at their places.
pub type Visit<'a> = dyn FnMut(Described) -> Result<(), Vec<Fault>> + 'a;

/// Which tables of a file to read, and what has been passed over.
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
