//! Runs a crate's own unit and integration tests on each wrapped copy.
//!
//! A published package often lacks files that its tests need. So only those tests count that pass
//! on the untouched copy.

use super::builder::Builder;
use super::contender::Contender;
use crate::cargo;
use crate::markdown::{DASH, print_table};
use anyhow::{Result, ensure};
use std::collections::BTreeSet;
use std::process::{Command, Stdio};
use std::time::Duration;

/// For one program of tests.
const LIMIT: Duration = Duration::from_secs(600);

pub struct Verdict {
    name: String,
    /// How many tests pass untouched.
    expected: usize,
    /// How many of those fail, for each wrapped contender. `None` is one that does not apply or build.
    failed: Vec<Option<usize>>,
}

pub fn run(builder: &Builder, contenders: &[Contender]) -> Result<Verdict> {
    let name = builder.subject.name.clone();
    eprintln!("testing {name}");
    let (expected, errors) = passing(builder, &Contender::Plain)?;
    if expected.is_empty() && errors.contains("error") {
        eprintln!("  no test passes untouched\n{errors}");
    }
    let mut failed = Vec::new();
    for contender in wrapped(contenders) {
        if !builder.contenders.contains(&contender) {
            failed.push(None);
            continue;
        }
        let (passed, errors) = passing(builder, contender)?;
        let lost: Vec<_> = expected.difference(&passed).collect();
        if passed.is_empty() && !lost.is_empty() {
            eprintln!("  with {}, no test passes:\n{errors}", contender.name());
        } else if !lost.is_empty() {
            eprintln!("  with {}, these fail: {lost:#?}", contender.name());
        }
        let is_refused = passed.is_empty() && contender.may_fail() && errors.starts_with("error");
        failed.push((!is_refused).then_some(lost.len()));
    }
    let expected = expected.len();
    Ok(Verdict {
        name,
        expected,
        failed,
    })
}

/// The names of the tests that pass, and what the build complained of.
fn passing(builder: &Builder, contender: &Contender) -> Result<(BTreeSet<String>, String)> {
    let folder = builder.copy(contender)?.folder;
    let built = cargo::build(
        &folder,
        &["--tests", "--config=profile.dev.debug=false"],
        &[],
    )?;
    let mut passed = BTreeSet::new();
    let tests = built.artifacts.iter().filter(|made| made.profile.test);
    for (target, program) in
        tests.filter_map(|made| Some((&made.target.name, made.executable.as_ref()?)))
    {
        let mut command = Command::new(program);
        command.current_dir(&folder).stdin(Stdio::null());
        let run = bcst_timing::run(command.env("CARGO_MANIFEST_DIR", &folder), Some(LIMIT))?;
        for line in String::from_utf8_lossy(&run.stdout).lines() {
            let test = line.strip_prefix("test ");
            let test = test.and_then(|rest| rest.strip_suffix(" ... ok"));
            passed.extend(test.map(|test| format!("{target}: {test}")));
        }
    }
    Ok((passed, cargo::errors(&built, &folder)))
}

/// Prints the verdicts, and fails if a test did.
pub fn print(verdicts: &[Verdict], contenders: &[Contender]) -> Result<()> {
    let mut header = vec!["crate", "plain"];
    header.extend(wrapped(contenders).map(Contender::name));
    let line = |verdict: &Verdict| {
        let passed = |failed: usize| (verdict.expected - failed).to_string();
        let mut line = vec![verdict.name.clone(), passed(0)];
        line.extend(
            verdict
                .failed
                .iter()
                .map(|it| it.map_or(DASH.into(), passed)),
        );
        line
    };
    let lines: Vec<_> = verdicts.iter().map(line).collect();
    print_table("The crates' own tests that pass", 1, &header, &lines);
    let failed = verdicts.iter().flat_map(|verdict| &verdict.failed);
    let failed: usize = failed.flatten().sum();
    ensure!(failed == 0, "{failed} tests fail only in a wrapped copy");
    Ok(())
}

fn wrapped(contenders: &[Contender]) -> impl Iterator<Item = &Contender> {
    contenders.iter().filter(|one| one.is_wrapped())
}
