//! What `bcst generate` takes for one very large table.

use super::cost::Cost;
use super::table::{Results, Table};
use crate::cargo;
use crate::markdown::print_table;
use crate::options::Options;
use crate::scratch::{self, CHECKOUT, update};
use anyhow::{Result, anyhow};
use std::path::{Path, PathBuf};
use std::process::Command;

pub fn build_command() -> Result<PathBuf> {
    eprintln!("building the bcst command");
    let package = Path::new(CHECKOUT).join("bcst-codegen");
    let built = cargo::build(&package, &["--release", "--features=cli"], &[])?;
    let command = built.program("bcst");
    command.ok_or_else(|| anyhow!(built.errors(&package)))
}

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
