//! The macro, build scripts and the recorder work with the oldest versions that their manifests allow,
//! and leave the versions in a user's lockfile alone.

use std::fs;
use std::process::Command;

use crate::package::Package;

const BCST: &str = "dependencies.bcst.path = 'CHECKOUT'
    build-dependencies.bcst-codegen.path = 'CHECKOUT/bcst-codegen'
    features.record = ['bcst/record']";

const BUILD: &str = r#"
fn main() -> Result<(), bcst_codegen::Error> {
    let error = bcst_codegen::build("wrong.toml").unwrap_err().to_string();
    assert_eq!(error, "wrong.toml:3:1: `name` is given twice; keep one");
    bcst_codegen::build("dispatch.toml")
}
"#;

const DISPATCH: &str = r#"
[[dispatch]]
name = "wide"
type = "u128"
arms = [{ key = 1, weight = 0.5 }, { from = 0x10, to = "0xffff_ffff_ffff_ffff_ffff" }]
"#;

const MAIN: &str = r#"
include!(concat!(env!("OUT_DIR"), "/dispatch.rs"));

fn main() {
    assert_eq!([wide(1), wide(2), wide(1 << 70)], [Some(0), None, Some(1)]);
    let length = bcst::dispatch!(#[bcst(name = "word", profile = "counts.toml")] match "a.b" {
        "a.b" => 3,
        _ => 0,
    });
    assert_eq!(length, 3);
}
"#;

/// Runs the Cargo that builds these tests.
#[track_caller]
fn cargo(package: &Package, args: &str) {
    let mut cargo = Command::new(env!("CARGO"));
    if args.contains("-Z") {
        cargo.env("RUSTC_BOOTSTRAP", "1");
    }
    let cargo = cargo.args(args.split(' ')).current_dir(&package.folder);
    let output = cargo.env_remove("CARGO_TARGET_DIR").output().unwrap();
    assert!(
        output.status.success(),
        "{}",
        String::from_utf8_lossy(&output.stderr)
    );
}

fn read(package: &Package, name: &str) -> String {
    fs::read_to_string(package.folder.join(name)).unwrap()
}

#[test]
fn the_oldest_versions_build_and_record() {
    let package = Package::new("oldest-dependencies", BCST);
    package.write("build.rs", BUILD);
    package.write("dispatch.toml", DISPATCH);
    package.write("wrong.toml", "[[dispatch]]\nname = 'a'\nname = 'b'\n");
    package.write("src/main.rs", MAIN);
    let _ = fs::remove_file(package.folder.join("counts.toml"));
    cargo(&package, "generate-lockfile -Zminimal-versions");
    assert!(read(&package, "Cargo.lock").contains("name = \"toml\"\nversion = \"0.9.0\""));
    // The first run writes the file, and the second edits it.
    for _ in 0..2 {
        cargo(&package, "run --locked --features record");
    }
    assert_eq!(
        read(&package, "counts.toml"),
        "version = 1\n\n[counts.word]\n\"a.b\" = 2\n"
    );
}

#[test]
fn adding_bcst_changes_no_version_in_a_lockfile() {
    let own = "dependencies.toml = '0.9.8'\n";
    let package = Package::new("locked", own);
    package.write("src/main.rs", "fn main() {}");
    cargo(&package, "generate-lockfile -Zminimal-versions");
    let old = read(&package, "Cargo.lock");

    let package = Package::new("locked", &format!("{own}{BCST}"));
    package.write("Cargo.lock", &old);
    cargo(&package, "tree --features record");
    let new = read(&package, "Cargo.lock");
    let packages = old
        .split("[[package]]")
        .map(|entry| entry.split("\nsource").next().unwrap());
    // Only the crates that the user ships are of interest, and not old parts of their macros.
    let shipped: Vec<_> = packages
        .filter(|it| it.contains("\"toml") || it.contains("serde_spanned"))
        .filter(|it| !it.contains("locked"))
        .collect();
    assert!(shipped.len() >= 5, "{old}");
    for entry in shipped {
        assert!(new.contains(entry), "{entry} is gone from {new}");
    }
}
