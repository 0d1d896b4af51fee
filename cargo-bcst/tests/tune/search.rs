//! The search from end to end: several workloads, saved work, and the three verdicts.

use std::process::Stdio;
use std::time::Duration;
use std::{fs, thread};

use serde_json::Value;

use crate::workspace::{Workspace, assert_failure, bcst, succeeds};

fn report(workspace: &Workspace, arguments: &[&str]) -> Value {
    let mut tune = workspace.tune("--score --json");
    tune.args(arguments);
    serde_json::from_str(&succeeds(tune)).unwrap()
}

#[test]
fn an_interrupted_run_goes_on_where_it_stopped() {
    let workspace = Workspace::new();
    let (log, stop) = (
        workspace.root.join("../runs/log"),
        workspace.root.join("../runs/stop"),
    );
    fs::create_dir(log.parent().unwrap()).unwrap();
    // The program logs each run. While `stop` exists, a later run of an edited build hangs.
    fs::write(&stop, "").unwrap();
    let edited_runs = || {
        fs::read_to_string(&log)
            .unwrap_or_default()
            .matches("50\n")
            .count()
    };
    let mut tune = workspace.tune("--score -- log ../runs");
    let mut tune = tune
        .stderr(Stdio::piped())
        .stdout(Stdio::piped())
        .spawn()
        .unwrap();
    while edited_runs() < HANGING_RUN {
        assert!(tune.try_wait().unwrap().is_none());
        thread::sleep(Duration::from_millis(10));
    }
    succeeds(workspace.command("kill", &["-INT", &tune.id().to_string()]));
    assert_failure(tune.wait_with_output().unwrap(), "interrupted");
    fs::remove_file(&stop).unwrap();

    let arguments = ["--", "log", "../runs"];
    let resumed = report(&workspace, &arguments);
    assert_eq!(resumed["verdict"], "gain", "{resumed:#}");
    assert!(resumed["reused_link_orders"].as_u64().unwrap() > 0);

    // Now only the confirmation is left to time.
    fs::remove_file(&log).unwrap();
    let again = report(&workspace, &arguments);
    assert_eq!(
        (&again["builds"], &again["patch"]),
        (&0.into(), &resumed["patch"])
    );
    assert!(edited_runs() >= 6);

    let fresh = report(&workspace, &[&["--fresh"], &arguments[..]].concat());
    assert_eq!(
        (&fresh["reused_link_orders"], &fresh["patch"]),
        (&0.into(), &resumed["patch"])
    );
    assert!(fresh["builds"].as_u64() > resumed["builds"].as_u64());
}

/// The run of an edited build at which the program in `log` mode hangs.
const HANGING_RUN: usize = 14;

#[test]
fn every_workload_is_timed_and_none_may_lose() {
    let workspace = Workspace::new();
    let both = report(&workspace, &["--workload", "'b c'", "--", "a"]);
    let workloads = both["workloads"].as_array().unwrap().iter();
    let speeds = workloads.map(|it| {
        (
            it["name"].as_str().unwrap(),
            it["speed"]["ratio"].as_f64().unwrap(),
        )
    });
    assert_eq!(Vec::from_iter(speeds), [("a", 2.0), ("b c", 2.0)]);

    // The mean of the two would gain.
    let hurt = report(&workspace, &["--workload=a", "--workload=hurt"]);
    assert_eq!(
        (&hurt["verdict"], &hurt["patch"]),
        (&"no-gain".into(), &"".into()),
        "{hurt:#}"
    );
    assert_eq!(hurt["refused"][0]["dropped"], "makes `hurt` over 3% slower");
}

#[test]
fn false_gains_are_counted_over_a_suite() {
    let workspace = Workspace::new();
    let mut tune = workspace.command(
        &bcst(),
        &["tune", "--score", "--false-gains=2", "--budget=20s"],
    );
    tune.args(["--workload=a", "--workload=b", "--workload=c"]);
    let said = succeeds(tune);
    assert!(
        said.ends_with("0 of 2 confirmations of no change claimed a gain.\n"),
        "{said}"
    );
}

#[test]
fn a_list_builds_no_candidate_and_too_small_a_budget_is_undecided() {
    let workspace = Workspace::new();
    let list = succeeds(workspace.tune("--score --list"));
    assert!(
        list.contains("ops/src/lib.rs:7: ") && list.contains("The run reached"),
        "{list}"
    );

    // The counts are saved, and no candidate can be confirmed in a second.
    let output = workspace.tune("--score --budget 1s").output().unwrap();
    let said = String::from_utf8_lossy(&output.stderr);
    assert!(
        output.status.success() && output.stdout.is_empty(),
        "{said}"
    );
    for part in [
        "too small to decide",
        "Undecided: the time ran out",
        "    cargo bcst tune --budget ",
    ] {
        assert!(said.contains(part) && !said.contains("No gain"), "{said}");
    }
}
