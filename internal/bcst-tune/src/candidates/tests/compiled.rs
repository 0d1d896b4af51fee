//! Counts, edits, builds and runs a program of one file.

use std::process::Command;

use super::with_edits;
use crate::candidates::{CandidateId, Candidates, Heat, PLAIN, Set};
use crate::profile::tests::count;
use crate::source::Sources;

/// rustc's flags for two sets of features, each in both profiles.
pub const CONFIGURATIONS: [&[&str]; 4] = [&[], &["-O"], &["--cfg=wide"], &["--cfg=wide", "-O"]];

/// What the program prints when it gets the argument `all`.
pub fn output(program: &str, flags: &[&str]) -> String {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("main.rs"), program).unwrap();
    let (mut rustc, mut main) = (
        Command::new("rustc"),
        Command::new(folder.path().join("main")),
    );
    rustc
        .args(["--edition=2024", "--cap-lints=allow", "main.rs"])
        .args(flags);
    let [_, printed] = [&mut rustc, main.arg("all")].map(|command| {
        let output = command.current_dir(&folder).output().unwrap();
        assert!(
            output.status.success(),
            "{}",
            String::from_utf8_lossy(&output.stderr)
        );
        String::from_utf8(output.stdout).unwrap()
    });
    printed
}

/// The candidates for a real run of the program, as if all that ran were hot.
pub fn forced(sources: &Sources) -> Candidates {
    let (profile, mut candidates) = (count(sources), Candidates::default());
    let machine_code = Default::default();
    let mut heat = Heat::new(sources, &profile, &machine_code);
    heat.work = 1;
    for (_, offer) in PLAIN {
        offer(&heat, &mut candidates);
    }
    candidates
}

/// Edited programs, such that each candidate is in one of them, beside as many others as fit.
pub fn variants(sources: &Sources, candidates: &Candidates) -> Vec<String> {
    let all = || (0..candidates.all.len()).map(CandidateId);
    let (mut left, mut programs) = (Set::from_iter(all()), Vec::new());
    while !left.is_empty() {
        let order = all()
            .filter(|id| !left.contains(id))
            .chain(left.iter().rev().copied());
        let set = order.fold(Set::new(), |set, id| candidates.with(&set, &[id].into()));
        left = &left - &set;
        programs.push(with_edits(sources, candidates, &set));
    }
    programs
}
