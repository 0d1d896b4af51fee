//! A table that cannot record is named, and fails no build.

use crate::library::{BUILD, DISPATCH};
use crate::package::Package;

/// `other` turns recording on for the whole build.
const MANIFEST: &str = r#"
package = { name = "user", edition = "2024" }
dependencies.other.path = "other"
build-dependencies.bcst-codegen = { CODEGEN }
profile.dev.debug = false
workspace.dependencies.quick = { package = "bcst", BCST }
"#;

const OTHER: &str = r#"
package = { name = "other", edition = "2024" }
dependencies.bcst = { BCST, features = ["record"] }
"#;

const MAIN: &str = r#"
#![deny(warnings)]
include!(concat!(env!("OUT_DIR"), "/dispatch.rs"));
fn main() {
    assert_eq!(built(3), Some(1));
}
"#;

const CONSTANTS: &str = r#"
bcst::dispatch! {
    #[bcst(profile = "counts.toml")]
    pub const fn as_table(key: u8) -> Option<usize>;
    1, 3,
}

pub const fn f(key: u8) -> bool {
    bcst::dispatch!(#[bcst(name = "as_match", profile = "counts.toml")] match key {
        1 => true,
        _ => bcst::dispatch!(#[bcst(name = "opted_out", profile = "counts.toml", record = false)] match key {
            2 => true,
            _ => false,
        }),
    })
}
"#;

fn package() -> Package {
    let package = Package::new(MANIFEST);
    package.write("other/Cargo.toml", OTHER);
    package.write("other/src/lib.rs", "");
    package.write("build.rs", BUILD);
    package.write("dispatch.toml", DISPATCH);
    package.write("src/main.rs", MAIN);
    package
}

#[test]
fn each_table_in_a_const_fn_is_named() {
    let package = package();
    package.write(
        "Cargo.toml",
        &format!("{MANIFEST}dependencies.bcst = {{ BCST }}"),
    );
    package.write("dispatch.toml", &format!("{DISPATCH}const = true"));
    package.write("src/main.rs", &format!("{MAIN}{CONSTANTS}"));
    let stderr = package.says("build");
    for name in ["built", "as_table", "as_match"] {
        let notice = format!("the table {name:?} records nothing, since a `const fn`");
        let advice = format!("bcst count LOG --name {name:?}");
        assert!(
            stderr.contains(&notice) && stderr.contains(&advice),
            "{stderr}"
        );
    }
    assert!(!stderr.contains("opted_out"), "{stderr}");
}

#[test]
fn a_build_script_records_or_says_why_not() {
    const OPTIONAL: &str = "dependencies.bcst = { BCST, optional = true }";
    let package = package();
    let target = |cfg| format!("target.'cfg({cfg})'.dependencies.bcst = {{ BCST }}");
    let feature = |item| format!("{OPTIONAL}\nfeatures = {{ default = ['on'], on = ['{item}'] }}");
    let this_system = format!("target_os = {:?}", std::env::consts::OS);
    for (lines, reason) in [
        (String::new(), Some("does not depend on `bcst`")),
        (
            "dev-dependencies.bcst = { BCST }".into(),
            Some("only a dev-dependency"),
        ),
        (
            OPTIONAL.into(),
            Some("the optional dependency `bcst` is off"),
        ),
        (
            feature("bcst?/record"),
            Some("the optional dependency `bcst` is off"),
        ),
        (feature("bcst"), None),
        (feature("dep:bcst"), None),
        (feature("bcst/record"), None),
        (
            target(format!("not({this_system})")),
            Some("only for `cfg(not("),
        ),
        (
            target(format!("all({this_system}, any(unix, windows))")),
            None,
        ),
        ("dependencies.quick.workspace = true".into(), None),
    ] {
        package.write("Cargo.toml", &format!("{MANIFEST}{lines}"));
        let stderr = package.says("run");
        let expected = reason.unwrap_or("bcst: added 1 query to ");
        assert!(stderr.contains(expected), "{lines}\n{stderr}");
        assert_eq!(
            stderr.contains("\"built\" records nothing"),
            reason.is_some()
        );
    }
}

#[test]
fn recording_in_a_build_dependency_alone_fails_no_build() {
    let package = package();
    let manifest = MANIFEST.replace("\ndependencies.other", "\nbuild-dependencies.other");
    package.write(
        "Cargo.toml",
        &format!("{manifest}dependencies.bcst = {{ BCST }}"),
    );
    assert!(!package.says("run").contains("bcst: added"));
}
