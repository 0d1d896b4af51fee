//! rustc called directly, as Bazel calls it.

use std::fs;
use std::process::Command;

use crate::package::Package;

const MANIFEST: &str = r#"
package = { name = "user", edition = "2024" }
dependencies.bcst = { BCST }
profile.dev.debug = false
workspace = {}
"#;

const LIB: &str = r#"
pub fn f(key: u8) -> bool {
    bcst_macros::dispatch!(#[bcst(name = "f", profile = "counts.toml")] match key {
        1 => true,
        _ => false,
    })
}
"#;

#[test]
fn the_folder_of_the_package_may_be_relative() {
    let package = Package::new(MANIFEST);
    package.write("src/main.rs", "fn main() {}");
    let artifacts = package.cargo("build --message-format=json");
    let is_macro =
        |text: &&str| text.contains("bcst_macros-") && text.ends_with(std::env::consts::DLL_SUFFIX);
    let library = artifacts.split('"').find(is_macro).unwrap();
    package.write("crates/lexer/src/lib.rs", LIB);
    package.write("crates/lexer/counts.toml", "[counts.f]\n1 = 5\n");
    let output = Command::new(std::env::var_os("RUSTC").unwrap_or("rustc".into()))
        .args([
            "crates/lexer/src/lib.rs",
            "--edition=2024",
            "--crate-type=lib",
            "--emit=metadata,dep-info",
        ])
        .arg(format!("--extern=bcst_macros={library}"))
        .current_dir(package.path(""))
        .env("CARGO_MANIFEST_DIR", "crates/lexer")
        .output()
        .unwrap();
    assert!(
        output.status.success(),
        "{}",
        String::from_utf8_lossy(&output.stderr)
    );
    let watched = fs::read_to_string(package.path("lib.d"))
        .unwrap()
        .replace('\\', "/");
    assert!(watched.contains("crates/lexer/counts.toml"), "{watched}");
}
