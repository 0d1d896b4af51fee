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
fn an_unknown_kind_gets_the_choices() {
    assert_eq!(package().run("tune --skip inline,warm").status, Some(2));
}

#[test]
fn a_bad_workload_and_a_list_to_apply_are_refused() {
    assert_eq!(package().run("tune --workload 'open").status, Some(2));
    assert_eq!(package().run("tune --list --apply").status, Some(2));
}

#[test]
fn cargo_runs_every_subcommand_by_its_own_name() {
    let run = |arguments: &str| {
        let mut command = std::process::Command::new(env!("CARGO_BIN_EXE_cargo-bcst"));
        String::from_utf8(command.args(arguments.split(' ')).output().unwrap().stdout).unwrap()
    };
    for subcommand in [
        "tune",
        "generate",
        "explain",
        "count",
        "merge",
        "completions",
    ] {
        let help = run(&format!("bcst {subcommand} --help"));
        assert!(
            help.contains(&format!("Usage: cargo bcst {subcommand}")),
            "{help}"
        );
    }
    for shell in ["bash", "zsh", "fish", "powershell"] {
        assert!(run(&format!("bcst completions {shell}")).contains("ignore-failure"));
    }
}
