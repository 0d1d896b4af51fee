//! The four ways to build a table, each as the Cargo package that a user would write.

use super::table::Table;
use crate::scratch::{self, PHF, bcst_dependency, checkout, quoted, start_lock_file, update};
use anyhow::Result;
use std::fs;
use std::path::PathBuf;

const PHF_CODEGEN: &str = r#"phf = { version = "0.14", features = ["ptrhash"] }
[build-dependencies]
phf_codegen = { version = "0.14", features = ["ptrhash"] }"#;

const BCST_SCRIPT: &str = r#"fn main() -> Result<(), bcst_codegen::Error> {
    bcst_codegen::build("dispatch.toml")
}
"#;

const PHF_SCRIPT: &str = r#"fn main() -> std::io::Result<()> {
    let text = std::fs::read_to_string("table.tsv")?;
    let mut map = phf_codegen::Map::new();
    for (key, result) in text.lines().filter_map(|line| line.split_once('\t')) {
        map.entry(key.trim_matches('"'), result);
    }
    let file = std::env::var("OUT_DIR").unwrap() + "/map.rs";
    std::fs::write(file, map.build().to_string())
}
"#;

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Contender {
    PhfMacro,
    BcstMacro,
    PhfFile,
    BcstFile,
}

impl Contender {
    pub const ALL: [Self; 4] = [
        Self::PhfMacro,
        Self::BcstMacro,
        Self::PhfFile,
        Self::BcstFile,
    ];

    /// Also the name of its package.
    pub fn name(self) -> &'static str {
        match self {
            Self::PhfMacro => "phf-macro",
            Self::BcstMacro => "bcst-macro",
            Self::PhfFile => "phf-file",
            Self::BcstFile => "bcst-file",
        }
    }

    pub fn rival(self) -> Option<Self> {
        match self {
            Self::PhfMacro | Self::PhfFile => None,
            Self::BcstMacro => Some(Self::PhfMacro),
            Self::BcstFile => Some(Self::PhfFile),
        }
    }

    /// The name of the library that times the contender's package.
    pub fn driver(self) -> String {
        format!("{}_driver", self.name().replace('-', "_"))
    }

    /// Holds the driver, and the contender's package in `table`.
    pub fn project(self) -> PathBuf {
        scratch::root().join("large-tables").join(self.name())
    }

    /// Writes the project. Cargo will build the contender's package again, and run its script.
    pub fn write(self, table: &Table) -> Result<()> {
        let (package, result) = (self.project().join("table"), table.results.name());
        let function =
            |body: String| format!("fn find(key: &str) -> Option<{result}> {{\n{body}\n}}");
        let phf = |map: String| {
            function(format!(
                "static MAP: phf::Map<&str, {result}> = {map};\nMAP.get(key).copied()"
            ))
        };
        let include = |file| format!("include!(concat!(env!(\"OUT_DIR\"), \"/{file}\"))");
        let (dependencies, find, script) = match self {
            Self::PhfMacro => {
                let entries = table.lines(|key, result| format!("{key} => {result},"));
                let map = format!("phf::phf_map! {{\n{entries}}}");
                (PHF.to_owned(), phf(map), None)
            }
            Self::BcstMacro => {
                let arms = table.lines(|key, result| format!("{key} => Some({result}),"));
                let call = format!(
                    "bcst::dispatch!(#[bcst(strategy = \"fastest\")] match key {{\n{arms}_ => None,\n}})"
                );
                (bcst_dependency(), function(call), None)
            }
            Self::PhfFile => {
                let entries = table.lines(|key, result| format!("{key}\t{result}"));
                update(&package.join("table.tsv"), entries)?;
                let find = phf(include("map.rs"));
                (PHF_CODEGEN.to_owned(), find, Some(PHF_SCRIPT))
            }
            Self::BcstFile => {
                update(&package.join("dispatch.toml"), table.dispatch_file())?;
                let path = quoted(&checkout().join("bcst-codegen").display().to_string());
                let lines = format!("[build-dependencies]\nbcst-codegen = {{ path = {path} }}");
                (lines, include("dispatch.rs") + ";", Some(BCST_SCRIPT))
            }
        };
        // The loop is here, so that `find` is compiled in this package even if it is `#[inline]`.
        let library = format!(
            "{find}

#[inline(never)]
pub fn sum(queries: &[&str]) -> u64 {{
    queries.iter().map(|query| find(query).map_or(0, {})).sum()
}}
",
            table.results.digest_source()
        );
        let manifest = manifest(self.name(), &dependencies);
        update(&package.join("Cargo.toml"), manifest)?;
        fs::create_dir_all(package.join("src"))?;
        fs::write(package.join("src/lib.rs"), library)?;
        script.map_or(Ok(()), |text| fs::write(package.join("build.rs"), text))?;
        self.write_driver()
    }

    fn write_driver(self) -> Result<()> {
        let project = self.project();
        let dependency = format!(
            "table = {{ package = {:?}, path = \"table\" }}",
            self.name()
        );
        let manifest = manifest(&self.driver(), &dependency) + "\n[workspace]\n";
        update(&project.join("Cargo.toml"), manifest)?;
        let library = format!(
            "include!({:?});

#[inline(never)]
pub fn drive() {{
    let text = text();
    let queries: Vec<_> = text.lines().collect();
    bench(|| table::sum(black_box(&queries)));
}}
",
            checkout().join("benches/programs/harness.rs")
        );
        update(&project.join("src/lib.rs"), library)?;
        start_lock_file(&project)
    }
}

fn manifest(name: &str, dependencies: &str) -> String {
    format!("[package]\nname = {name:?}\nedition = \"2024\"\n\n[dependencies]\n{dependencies}\n")
}
