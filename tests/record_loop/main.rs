//! The whole loop, in a package that depends on this project by a git URL.

mod dependencies;
mod library;
mod notices;
mod package;
mod walk_through;
mod without_cargo;

use library::BUILD;
use package::Package;

const MANIFEST: &str = r#"
[package]
name = "user"
edition = "2024"

[dependencies]
fast = { package = "bcst", BCST }

[build-dependencies]
bcst-codegen = { CODEGEN }

[features]
record = ["fast/record"]

[profile.dev]
debug = false

[workspace]
"#;

const DISPATCH: &str = r#"
[[dispatch]]
name = "built"
type = "u8"
profile = "profiles/built.toml"
arms = [{ key = 1 }, { key = 3 }, { key = 5 }, { key = 7 }, { key = 9 }]
"#;

const MAIN: &str = r##"
#![forbid(unsafe_code)]
#![deny(warnings)]

include!(concat!(env!("OUT_DIR"), "/dispatch.rs"));

#[derive(Clone, Copy)]
enum Op { Load, Store, Halt }

fn step(op: u8) -> u8 {
    fast::dispatch!(#[bcst(name = "step", profile = "profiles/macro.toml")] match op {
        1 => 10,
        3 => 30,
        5 | 7 => 50,
        n @ 9..=20 => n,
        _ => 0,
    })
}

fn variant(op: Op) -> u8 {
    fast::dispatch!(#[bcst(name = "variant", profile = "profiles/macro.toml")] match op {
        Op::Load => 1,
        Op::Store => 2,
        Op::Halt => 3,
    })
}

fast::dispatch! {
    #[bcst(profile = "profiles/macro.toml")]
    fn method(name: &str) -> Option<usize>;
    "GET" => 1, "PUT" => 1,
}

// These two take their counts from a file that is written by hand.
fast::dispatch! {
    #[bcst(profile = "const.toml")]
    const fn constant(key: u8) -> Option<usize>;
    1 => 1, 3 => 1,
}

const fn constant_match(key: u8) -> u8 {
    fast::dispatch!(#[bcst(name = "constant_match", profile = "const.toml")] match key {
        1 => 10,
        _ => 0,
    })
}

const _: () = assert!(matches!(constant(3), Some(1)) && constant_match(1) == 10);

fn main() {
    for _ in 0..1000 {
        std::hint::black_box((step(3), built(9), variant(Op::Halt), method("PUT")));
    }
    for key in 0..12 {
        println!("{} {:?}", step(key), built(key));
    }
    println!("{:?} {:?}", [Op::Load, Op::Store].map(variant), ["GET", "hunter2"].map(method));
}

#[test]
fn tests_record_too() {
    assert_eq!(step(200), 0);
}
"##;

const RECORD: &str = "--features fast/record";

// One test, since each step needs the files and the build of the step before.
#[test]
fn record_then_build() {
    let package = Package::new(MANIFEST);
    package.write("build.rs", BUILD);
    package.write("dispatch.toml", DISPATCH);
    package.write(
        "const.toml",
        "[counts.constant]\n3 = 5\n[counts.constant_match]\n1 = 5\n",
    );
    package.write("src/main.rs", MAIN);

    let error = package.fails("build");
    assert!(
        error.contains("built.toml") && error.contains("--features bcst/record"),
        "{error}"
    );

    let answers = package.cargo(&format!("run {RECORD}"));
    assert!(
        answers.starts_with("0 None\n10 Some(0)\n0 None\n30 Some(1)\n"),
        "{answers}"
    );
    assert!(has_recorder(&package));
    assert!(package.read("profiles/built.toml").contains("\n9 = 1001\n"));
    let counts = package.read("profiles/macro.toml");
    for line in [
        "\n3 = 1001\n",
        "\nPUT = 1000\n",
        "\n\"Op::Halt\" = 1000\n",
        "[lengths.method]\n7 = 1\n",
    ] {
        assert!(counts.contains(line), "{line} is not in {counts}");
    }
    assert!(!counts.contains("hunter2"));
    package.cargo(&format!("test {RECORD}"));
    let counts = package.read("profiles/macro.toml");
    assert!(counts.contains("\n200 = 1\n"), "{counts}");

    assert_eq!(package.cargo("run"), answers);
    assert!(!has_recorder(&package));
    assert_eq!(package.read("profiles/macro.toml"), counts);
    assert!(first_test(&package.generated()).contains('9'));

    each_file_alone_rebuilds(&package, &answers);
    faults_are_placed(&package);
}

fn each_file_alone_rebuilds(package: &Package, answers: &str) {
    package.write("profiles/built.toml", "[counts.built]\n1 = 1000\n");
    assert_eq!(package.cargo("run"), answers);
    assert!(first_test(&package.generated()).contains('1'));

    let before = package.binary();
    package.write(
        "profiles/macro.toml",
        &package
            .read("profiles/macro.toml")
            .replace("\n1 = 1\n", "\n1 = 99999\n"),
    );
    assert_eq!(package.cargo("run"), answers);
    assert!(package.binary() != before);

    package.write("dispatch.toml", &DISPATCH.replace("key = 1", "key = 0"));
    assert!(package.cargo("run").starts_with("0 Some(0)\n10 None\n"));
}

fn faults_are_placed(package: &Package) {
    package.write("profiles/macro.toml", "[counts.step]\n3 = -1\n");
    let error = package.fails("build");
    assert!(
        error.contains("macro.toml:2:5: the count of `3` is -1"),
        "{error}"
    );

    package.write("dispatch.toml", &DISPATCH.replace("key = 3", "key = 300"));
    let error = package.fails("build");
    assert!(error.contains("dispatch.toml:6:30: "), "{error}");
    assert!(
        !error.contains("panicked") && !error.contains("Error {") && !error.contains("Error("),
        "{error}"
    );
}

fn has_recorder(package: &Package) -> bool {
    let binary = String::from_utf8_lossy(&package.binary()).into_owned();
    ["BCST_RECORD_TO", "bcst_files", "macro.toml", "built.toml"]
        .iter()
        .any(|trace| binary.contains(trace))
}

fn first_test(code: &str) -> &str {
    code.lines()
        .find(|line| line.contains("if ") && line.contains("=="))
        .unwrap()
}
