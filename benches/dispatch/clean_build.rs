//! Clean-build time of the smallest program that uses each macro.

use crate::markdown::{figure, print_table};
use crate::options::Options;
use crate::process::{lower_quartile, output, seconds};
use crate::scratch::{self, HASHIFY, PHF, cargo};
use anyhow::Result;

pub fn run(options: &Options) -> Result<()> {
    let users = [
        (
            "bcst",
            scratch::bcst_dependency(),
            r#"bcst::dispatch!(match key { #[weight(9)] "GET" => 1, "PUT" => 2, _ => 0 })"#,
        ),
        (
            "hashify",
            HASHIFY.to_owned(),
            r#"hashify::fnc_map!(key.as_bytes(), "GET" => 1, "PUT" => 2, _ => 0)"#,
        ),
        (
            "phf",
            PHF.to_owned(),
            r#"static MAP: phf::Map<&str, u8> = phf::phf_map!("GET" => 1, "PUT" => 2);
    MAP.get(key).copied().unwrap_or(0)"#,
        ),
    ];
    let mut projects = Vec::new();
    for (name, dependency, body) in users {
        let main = format!(
            "fn find(key: &str) -> u8 {{
    {body}
}}

fn main() {{
    assert_eq!(find(\"PUT\"), 2);
}}
"
        );
        let folder = scratch::project(&format!("{name}-user"), &[&dependency], &main)?;
        output(&mut cargo(&folder, "fetch"))?;
        projects.push((name, folder, Vec::new()));
    }
    if options.build_only {
        return Ok(());
    }
    for _ in 0..options.rounds() {
        for (_, folder, times) in &mut projects {
            output(&mut cargo(folder, "clean"))?;
            times.push(seconds(cargo(folder, "build").arg("--release"))?);
        }
    }
    let mut lines = Vec::new();
    for (name, folder, times) in projects {
        output(cargo(&folder, "run").arg("--release"))?;
        lines.push(vec![name.to_owned(), figure(lower_quartile(times))]);
    }
    print_table(
        "Clean release build of a minimal user",
        1,
        &["macro", "seconds"],
        &lines,
    );
    Ok(())
}
