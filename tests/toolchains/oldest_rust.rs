//! The macro, build scripts and generated code work on the `rust-version` of Cargo.toml.

use crate::package::Package;

const MAIN: &str = include_str!("fixtures/every_strategy.rs");

const BUILD: &str = r#"
fn main() -> Result<(), bcst_codegen::Error> {
    bcst_codegen::build("dispatch.toml")
}
"#;

const NUMBERS: &str = "type = 'i32'
arms = [{ key = -5, value = 1 }, { key = [0, 300], weight = 900, value = 2 }, { from = 7, to = 9, value = 3 }]";

const WORDS: &str = "type = 'str'
arms = [{ key = 'a', value = 1 }, { key = ['bc', 'a rather long key'], weight = 900, value = 2 }]";

/// A function for each strategy, and the lists `BUILT_NUMBERS` and `BUILT_WORDS` of them.
fn built() -> (String, String) {
    let (mut file, mut lists) = (String::new(), String::new());
    for (kind, key, arms, shapes) in [
        ("numbers", "i32", NUMBERS, &["match", "table", "pages"][..]),
        ("words", "&str", WORDS, &["fingerprint", "chain"]),
    ] {
        lists += &format!(
            "const BUILT_{}: &[fn({key}) -> u8] = &[",
            kind.to_uppercase()
        );
        for strategy in ["tree", "fastest", "cold", "hash"].iter().chain(shapes) {
            file += &format!(
                "[[dispatch]]\nname = '{kind}_{strategy}'\nstrategy = '{strategy}'\nconst = true
                 returns = 'u8'\ndefault = 0\n{arms}\n"
            );
            lists += &format!("{kind}_{strategy},");
        }
        lists += "];\n";
    }
    (file, lists)
}

#[test]
fn every_strategy_builds_and_answers() {
    let package = Package::new(
        "oldest",
        "dependencies.bcst.path = 'CHECKOUT'
         build-dependencies.bcst-codegen.path = 'CHECKOUT/bcst-codegen'",
    );
    let version = package.run("rustc", &["--version"]);
    let oldest = concat!("rustc ", env!("CARGO_PKG_RUST_VERSION"), ".");
    assert!(version.starts_with(oldest), "{version}");

    let (file, lists) = built();
    package.write("build.rs", BUILD);
    package.write("dispatch.toml", &file);
    package.write(
        "counts.toml",
        "[counts.token]\nName = 900\nEnd = 1\n[counts.position]\nb = 5\n",
    );
    package.write("src/main.rs", &format!("{MAIN}{lists}"));
    assert_eq!(package.run("cargo", &["run"]), "all agree\n");
    // Without a build script, the generator is built with fewer features.
    package.run("cargo", &["check", "--package", "bcst"]);
}
