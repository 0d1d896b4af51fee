//! Both front ends keep quiet under every lint, in a crate without `std` or `unsafe`.

use std::process::Command;

use bcst_codegen::{Arm, Builder, Function};

use crate::package::Package;

const CLIPPY: &str = "clippy::all, clippy::pedantic, clippy::nursery";

/// Those of clippy's restrictions that crates adopt to rule out panics and lossy casts.
const RESTRICTIONS: &str = "clippy::indexing_slicing, clippy::unreachable, clippy::panic, \
    clippy::unwrap_used, clippy::arithmetic_side_effects, clippy::as_conversions";

/// These judge how a crate is built, and not its code.
const OF_THE_BUILD: [&str; 2] = ["linker_messages", "unused_crate_dependencies"];

/// The lints that rustc allows by default.
fn optional_lints() -> String {
    let rustc = std::env::var_os("RUSTC").unwrap_or("rustc".into());
    let help = Command::new(rustc).args(["-W", "help"]).output().unwrap();
    let help = String::from_utf8(help.stdout).unwrap();
    let lints = help.lines().filter_map(|line| {
        let mut words = line.split_whitespace();
        let name = words.next()?.replace('-', "_");
        (words.next()? == "allow" && !OF_THE_BUILD.contains(&&*name)).then_some(name)
    });
    let lints: Vec<_> = lints.collect();
    assert!(lints.len() > 30, "{help}");
    lints.join(", ")
}

fn assert_quiet(package: &Package, levels: &str, code: &str) {
    // Some of the lints are unstable, and so unknown. `unsafe_code` is among the others.
    let source = format!("//! A test.\n#![no_std]\n#![allow(unknown_lints)]\n{levels}\n{code}");
    package.write("src/lib.rs", &source);
    // Clippy makes rustc's checks too, but a minimal toolchain lacks it.
    let has_clippy = package.try_cargo("clippy --version").is_ok();
    let output = package.cargo(if has_clippy { "clippy" } else { "check" });
    assert!(!output.contains("--> src/lib.rs"), "{output}");
}

#[test]
fn the_macro_draws_no_lint() {
    let (package, rustc) = (Package::new("quiet_macro", 2024), optional_lints());
    for level in ["deny", "forbid"] {
        let levels = format!("#![{level}({rustc}, unused, {CLIPPY}, {RESTRICTIONS})]");
        assert_quiet(&package, &levels, include_str!("fixtures/quiet.rs"));
    }
}

#[test]
fn generated_files_draw_no_lint() {
    let numbers = [0, 1, 2, 3, 5, 8, 13, 21, 34, 55, 89, 144, 233, 255];
    let words = [
        "",
        "a",
        "if",
        "in",
        "for",
        "else",
        "while",
        "continue",
        "macro_rules",
    ];
    let tables = [
        (
            "u8",
            numbers.map(Arm::new).to_vec(),
            &["match", "table", "hash"][..],
        ),
        (
            "usize",
            numbers.map(|key| Arm::new(key * 1000)).to_vec(),
            &["pages", "hash"],
        ),
        (
            "i64",
            numbers.map(|key| Arm::new(key - 20)).to_vec(),
            &["match", "table", "pages"],
        ),
        (
            "u128",
            vec![Arm::new(0..=9), Arm::new(u128::MAX)],
            &["match"],
        ),
        (
            "char",
            vec![Arm::new('a'..='z'), Arm::new('é')],
            &["match", "table", "pages"],
        ),
        (
            "str",
            words.map(Arm::new).to_vec(),
            &["hash", "fingerprint", "chain"],
        ),
        (
            "bytes",
            words.map(Arm::new).to_vec(),
            &["hash", "fingerprint", "chain"],
        ),
        (
            "str",
            (0..1100).map(|at| Arm::new(format!("{at:020}"))).collect(),
            &[],
        ),
        ("u32", Vec::new(), &[]),
        ("str", Vec::new(), &[]),
    ];
    let mut builder = Builder::new();
    for (number, (key_type, arms, shapes)) in tables.iter().enumerate() {
        for strategy in ["tree", "fastest", "cold"].iter().chain(*shapes) {
            let function = |name| {
                let function = Function::new(format!("{name}{number}_{strategy}"), key_type);
                function
                    .strategy(strategy)
                    .ignore_case(*key_type == "bytes")
            };
            let handled = (0..).zip(arms).map(|(at, arm)| {
                arm.clone()
                    .weight(1 << (at % 20))
                    .value(format!("handle({})", at % 200))
            });
            let given = arms.iter().map(|arm| arm.clone().value("Some((1, 'x'))"));
            let handlers = function("handle")
                .params("handle: fn(u8) -> u8")
                .returns("u8");
            builder = builder
                .function(function("find").constant(true).arms(arms.clone()))
                .function(
                    function("give")
                        .returns("Option<(u8, char)>")
                        .default("None")
                        .arms(given),
                )
                .function(handlers.default("handle(99)").arms(handled));
        }
    }
    let (package, code) = (
        Package::new("quiet_file", 2024),
        builder.generate().unwrap(),
    );
    for level in ["deny", "forbid"] {
        let levels = format!(
            "#![{level}({}, unused)]\n#![deny({CLIPPY}, {RESTRICTIONS})]",
            optional_lints()
        );
        assert_quiet(&package, &levels, &code);
    }
}
