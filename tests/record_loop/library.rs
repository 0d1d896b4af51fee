//! A library with one table in the macro and one in a build script, for other packages to depend on.

pub const BUILD: &str = r#"
fn main() -> Result<(), bcst_codegen::Error> {
    bcst_codegen::build("dispatch.toml")
}
"#;

pub const DISPATCH: &str = r#"
[[dispatch]]
name = "built"
type = "u8"
profile = "counts.toml"
arms = [{ key = 1 }, { key = 3 }]
"#;

const LIB: &str = r#"
include!(concat!(env!("OUT_DIR"), "/dispatch.rs"));

pub fn query(key: u8) -> bool {
    built(key).is_some()
        & bcst::dispatch!(#[bcst(name = "step", profile = "counts.toml")] match key {
            1 => true,
            _ => false,
        })
}
"#;

pub const COUNTS: &str = "[counts.built]\n[counts.step]\n";

/// The library's files. In Cargo.toml, `BCST` and `CODEGEN` stand for where those crates are.
pub fn files(name: &str) -> [(&'static str, String); 5] {
    let manifest = format!(
        "package = {{ name = '{name}', version = '1.0.0', edition = '2024' }}
         dependencies.bcst = {{ BCST }}
         build-dependencies.bcst-codegen = {{ CODEGEN }}"
    );
    [
        ("Cargo.toml", manifest),
        ("build.rs", BUILD.into()),
        ("dispatch.toml", DISPATCH.into()),
        ("counts.toml", COUNTS.into()),
        ("src/lib.rs", LIB.into()),
    ]
}
