//! What `bcst generate` takes for one very large table.

use super::cost::Cost;
use super::table::{Results, Table};
use crate::markdown::print_table;
use crate::options::Options;
use crate::scratch::{self, update};
use anyhow::Result;
use std::path::Path;
use std::process::Command;

pub fn measure(program: &Path, options: &Options) -> Result<()> {
    let keys = options.generate_keys.get();
    eprintln!("generating a table of {keys} keys");
    let file = scratch::root().join("large-tables/generate.toml");
    update(&file, Table::new(keys, Results::Number).dispatch_file())?;
    let command = || {
        let mut command = Command::new(program);
        command.arg("generate").arg(&file);
        Ok(command)
    };
    let mut line = vec![keys.to_string()];
    line.extend(Cost::of(command, options)?.cells());
    print_table("bcst generate", 1, &["keys", "seconds", "MB"], &[line]);
    Ok(())
}
