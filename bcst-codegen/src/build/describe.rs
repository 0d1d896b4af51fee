//! Reads the functions of a dispatch file for the command.

use bcst_expand::described::{Described, Search, Visit};
use bcst_expand::explain::Labels;
use bcst_files::Source;
use bcst_plan::model::{Table, counts_of};

use super::dispatch_file;
use super::error::Error;

pub(crate) fn each_function(
    source: &Source,
    search: &mut Search<'_>,
    visit: &mut Visit<'_>,
) -> Result<(), Error> {
    let functions = dispatch_file::read(&source.clone().into())?;
    let visits = functions.iter().map(|function| {
        let name = function.require("name")?;
        if !search.wants(name) {
            return Ok(());
        }
        let (table, _) = function.table(false)?;
        let counts = search
            .newer
            .map(|newer| counts_of(newer, name, table.key_type, true));
        let newer = counts.transpose()?.flatten().map(|counts| Table {
            counts: Some(counts.into()),
            ..table.clone()
        });
        let labels = Labels::of(name, &table);
        let described = Described {
            alternatives: Vec::new(),
            table,
            newer,
            labels,
        };
        visit(described).map_err(|errors| function.report(&errors))
    });
    Error::gather(visits).map(drop)
}
