//! What `bcst tune` says before it builds anything. The test `tune` has the rest.

use crate::Folder;

fn package() -> Folder {
    Folder::new()
        .with(
            "Cargo.toml",
            "[package]\nname = \"vm\"\nedition = \"2024\"\n",
        )
        .with("src/lib.rs", "")
}

#[test]
fn an_unclear_target_gets_the_choices() {
    package().fails("tune", "there is no program to run");
    let folder = package().with("examples/demo.rs", "");
    folder.fails(
        "tune",
        "there is no binary; name one of these:\n  -p vm --example demo\n",
    );
    let folder = folder.with("src/bin/a.rs", "").with("src/bin/b.rs", "");
    folder.fails(
        "tune",
        "name one of these:\n  -p vm --bin a\n  -p vm --bin b\n",
    );
    folder.fails("tune --bench a", "there is no `--bench a`");
    folder.fails("tune -p mv", "no package `mv`; it has vm");
    assert_eq!(folder.run("tune --bin a --example demo").status, Some(2));
}

#[test]
fn a_package_without_bcst_is_told_to_add_it() {
    package()
        .with("src/main.rs", "")
        .fails("tune", "run `cargo add bcst`");
}
