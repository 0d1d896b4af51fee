//! `bcst tune` from end to end. It builds many programs, and needs git, rustfmt and clippy, so it
//! runs only as `cargo test -p cargo-bcst --test tune`.
#![cfg(unix)]

mod cargo_settings;
mod projects;
mod search;
mod workspace;

use std::process::Stdio;
use std::time::Duration;
use std::{fs, thread};

use serde_json::Value;
use workspace::{Workspace, assert_failure, bcst, succeeds};

fn report(workspace: &Workspace, arguments: &str) -> Value {
    let tune = workspace.tune(&format!("--score --json --budget 1h {arguments}"));
    serde_json::from_str(&succeeds(tune)).unwrap()
}

fn lines(sites: &Value) -> Vec<u64> {
    let sites = sites.as_array().unwrap().iter();
    let mut lines = Vec::from_iter(sites.map(|site| site["line"].as_u64().unwrap()));
    lines.sort();
    lines
}

#[test]
fn the_hot_site_is_found_and_wrapped_once() {
    let workspace = Workspace::new();
    let untouched = workspace.files();
    let first = report(&workspace, "");
    assert_eq!(workspace.files(), untouched);
    assert_eq!(first["speed"]["ratio"].as_f64(), Some(2.0), "{first:#}");
    assert_eq!(first["sites"][0]["file"], "ops/src/lib.rs");
    assert_eq!(first["sites"][0]["dispatches"], 8000);
    assert_eq!(lines(&first["sites"]), [7, 34, 41, 42], "{first:#}");
    assert_eq!(lines(&first["skipped"]), [17, 28, 53]);

    // The patch and --apply make the same change.
    let patch = succeeds(workspace.tune("-p vm --bin vm --score --budget 1h"));
    assert_eq!(first["patch"], patch);
    assert_eq!(report(&workspace, "--apply")["applied"], true);
    let tuned = workspace.files();
    fs::write(workspace.root.join("../patch"), patch).unwrap();
    succeeds(workspace.command("git", &["apply", "--reverse", "../patch"]));
    assert_eq!(workspace.files(), untouched);
    succeeds(workspace.command("git", &["apply", "../patch"]));
    assert_eq!(workspace.files(), tuned);

    let read = |path| &tuned[&workspace.root.join(path)];
    let source = read("ops/src/lib.rs");
    assert_eq!(source.matches("dispatch!").count(), 1);
    assert_eq!(source.matches('\n').count(), source.matches("\r\n").count());
    assert!(
        read("ops/bcst-counts.toml").contains("[counts.step]\n3 = 5000\n5 = 1000\n17 = 1000\n")
    );
    assert!(read("ops/bcst-counts.toml").contains("[order.step]"));
    assert!(read("ops/Cargo.toml").contains("include = [\"/bcst-counts.toml\", \"/src\"]"));

    let second = report(&workspace, "--apply");
    assert_eq!(second["sites"][0]["dispatches"], 8000);
    assert_eq!(
        (&second["gains"], workspace.files()),
        (&Value::Bool(false), tuned)
    );

    succeeds(workspace.command("cargo", &["fmt", "--check"]));
    let old_lints = ["-Aclippy::single_match", "-Aclippy::non_minimal_cfg"];
    let mut clippy = workspace.command("cargo", &["clippy", "--package=ops", "--", "-Dwarnings"]);
    clippy.args(old_lints);
    succeeds(clippy);
}

#[test]
fn nothing_is_lost_when_things_go_wrong() {
    let workspace = Workspace::new();
    let untouched = workspace.files();
    let (pid_file, source) = (
        workspace.root.join("../pid"),
        workspace.root.join("ops/src/lib.rs"),
    );
    let pid = || {
        fs::read_to_string(&pid_file)
            .ok()
            .filter(|pid| !pid.is_empty())
    };
    let kill = |signal, pid: &str| {
        workspace
            .command("kill", &[signal, pid])
            .output()
            .unwrap()
            .status
            .success()
    };
    let fails =
        |arguments, message| assert_failure(workspace.tune(arguments).output().unwrap(), message);
    fails("--apply -- fail", "no such input");
    fails("--apply --score -- mute", "printed no number");
    fails("--apply --budget 10s -- hang ../pid", "raise --budget");
    assert!(!kill("-0", &pid().unwrap()), "the program was left running");

    fs::remove_file(&pid_file).unwrap();
    let mut tune = workspace.command(
        "nohup",
        &[
            &bcst(),
            "tune",
            "--apply",
            "--budget=1h",
            "--",
            "hang",
            "../pid",
        ],
    );
    let mut tune = tune.stderr(Stdio::piped()).spawn().unwrap();
    while pid().is_none() {
        assert!(tune.try_wait().unwrap().is_none());
        thread::sleep(Duration::from_millis(20));
    }
    // Under `nohup`, a hangup must not end it.
    assert!(kill("-HUP", &tune.id().to_string()));
    thread::sleep(Duration::from_millis(300));
    assert!(tune.try_wait().unwrap().is_none());
    assert!(kill("-INT", &tune.id().to_string()));
    assert_failure(tune.wait_with_output().unwrap(), "interrupted");
    assert!(!kill("-0", &pid().unwrap()), "the program was left running");

    let differs = report(&workspace, "--apply -- differ");
    assert_eq!(
        differs["sites"][0]["tried"][0]["dropped"],
        "the program printed something else"
    );
    assert_eq!(workspace.files(), untouched);

    fails(
        "--apply --score --budget 1h -- edit ops/src/lib.rs",
        "lib.rs changed during the run",
    );
    let mut edited = untouched;
    edited.insert(source, "// edited\n".into());
    assert_eq!(workspace.files(), edited);
    fails("--apply", "the program does not build");
}
