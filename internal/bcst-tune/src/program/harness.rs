//! Benchmark and test harnesses: how to detect them, and how to make their runs short.
//!
//! A benchmark runs for a fixed time, so its wall-clock time is no measure of speed. Nor is the last
//! number that it prints, which is a sample count or a variance.

use std::ffi::OsString;

use bcst_timing::Built;
use proc_macro2::{TokenStream, TokenTree};

use crate::cargo::{Role, Unit};

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Harness {
    /// `is_old` means before version 0.4, which takes only whole seconds.
    Criterion {
        is_old: bool,
    },
    Divan,
    /// Rust's own `#[bench]`, or the crate bencher, which prints the same.
    Bench,
    /// Rust's own `#[test]`.
    Test,
}

impl Harness {
    /// The harness of the program's own crate.
    pub fn of(unit: &Unit, role: Role, built: &Built) -> Option<Self> {
        let has = |name: &str| unit.externs.iter().any(|(own, _)| own == name);
        let sources = Vec::from_iter(unit.files().iter().flat_map(std::fs::read_to_string));
        let is_old = built
            .artifacts
            .iter()
            .any(|it| it.package_id.repr.contains("#criterion@0.3."));
        match role {
            Role::Test if unit.has_harness => Some(Self::Test),
            Role::Bench if unit.has_harness => Some(Self::Bench),
            // Every benchmark of a package gets all its dev-dependencies, so only its code can tell.
            Role::Bench => sources
                .iter()
                .find_map(|source| Self::started_by(source, has, is_old)),
            _ => None,
        }
    }

    /// The harness that this source starts, among the dependencies for which `has` is true. Comments
    /// and strings do not count, nor does using a helper such as `criterion::black_box`.
    fn started_by(source: &str, has: impl Fn(&str) -> bool, is_old: bool) -> Option<Self> {
        let names = identifiers(source.parse().ok()?);
        let uses = |name: &str| names.iter().any(|it| it == name);
        let uses_path = |path: [&str; 2]| names.windows(2).any(|it| it == path);
        if has("criterion") && (uses("criterion_main") || uses("criterion") && uses("Criterion")) {
            Some(Self::Criterion { is_old })
        } else if has("divan")
            && (uses("Divan") || uses_path(["divan", "main"]) || uses_path(["divan", "bench"]))
        {
            Some(Self::Divan)
        } else {
            (has("bencher") && uses("benchmark_main")).then_some(Self::Bench)
        }
    }

    pub fn name(self) -> &'static str {
        match self {
            Self::Criterion { .. } => "Criterion",
            Self::Divan => "divan",
            Self::Bench | Self::Test => "Rust's test harness",
        }
    }

    /// The flags that make a run short, except those that conflict with the user's `given` ones.
    pub fn flags(self, given: &[OsString]) -> Vec<OsString> {
        // Each flag is paired with substrings of the user's flags that would conflict with it.
        let all: &[(&str, &[&str])] = match self {
            Self::Criterion { is_old } => &[
                (
                    if is_old {
                        "--warm-up-time=1"
                    } else {
                        "--warm-up-time=0.02"
                    },
                    &["--warm-up-time"],
                ),
                (
                    if is_old {
                        "--measurement-time=1"
                    } else {
                        "--measurement-time=0.06"
                    },
                    &["--measurement-time"],
                ),
                ("--sample-size=10", &["--sample-size", "--quick"]),
                ("--nresamples=1001", &["--nresamples"]),
                ("--noplot", &["plot", "-n"]),
                (
                    if is_old {
                        "--color=never"
                    } else {
                        "--discard-baseline"
                    },
                    &["baseline", "--color"],
                ),
            ],
            Self::Divan => &[
                ("--min-time=0.04", &["-time"]),
                ("--max-time=0.1", &["-time"]),
            ],
            Self::Bench | Self::Test => &[],
        };
        let given = Vec::from_iter(
            given
                .iter()
                .flat_map(|it| it.to_str())
                .filter(|it| it.starts_with('-')),
        );
        let is_free = |words: &[&str]| {
            !given
                .iter()
                .any(|flag| words.iter().any(|word| flag.contains(word)))
        };
        all.iter()
            .filter(|(_, clashes)| is_free(clashes))
            .map(|(flag, _)| flag.into())
            .collect()
    }
}

/// The identifiers among `tokens`, in order.
fn identifiers(tokens: TokenStream) -> Vec<String> {
    let of_token = |token| match token {
        TokenTree::Ident(name) => vec![name.to_string()],
        TokenTree::Group(group) => identifiers(group.stream()),
        _ => Vec::new(),
    };
    tokens.into_iter().flat_map(of_token).collect()
}

/// The output of tests, without what Rust's test harness adds to it.
pub fn without_harness(output: &[u8]) -> Vec<u8> {
    let own_part = |line: &[u8]| {
        let text = String::from_utf8_lossy(line);
        let is_count = text.starts_with("running ")
            && text.trim_end().trim_end_matches('s').ends_with(" test");
        match text
            .split_once(" ... ")
            .filter(|_| text.starts_with("test "))
        {
            // With one thread, what a test prints follows its name.
            Some((_, rest)) => rest.as_bytes().to_vec(),
            None if is_count || text.starts_with("test result: ") => Vec::new(),
            None => line.to_vec(),
        }
    };
    output
        .split_inclusive(|&byte| byte == b'\n')
        .flat_map(own_part)
        .collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_tests_own_output_is_told_from_the_harness() {
        let output = b"\nrunning 1 test\ntest t1 ... cost 7\nok\n\ntest result: ok. 1 passed; finished in 0.02s\n";
        assert_eq!(without_harness(output), b"\ncost 7\nok\n\n");
    }

    #[test]
    fn only_code_that_starts_a_harness_decides_it() {
        let of = |source| Harness::started_by(source, |_| true, false);
        let criterion = Some(Harness::Criterion { is_old: false });
        assert_eq!(of("criterion::criterion_main!(all);"), criterion);
        assert_eq!(of("use criterion::Criterion; fn main() {}"), criterion);
        let divan = "// Not criterion::Criterion.\nfn main() { divan::main() }";
        assert_eq!(of(divan), Some(Harness::Divan));
        assert_eq!(of("/// criterion_main\nconst A: &str = \"Divan\";"), None);
        assert_eq!(of("fn main() { criterion::black_box(1); }"), None);
    }

    #[test]
    fn the_users_own_flags_win() {
        let flags =
            Harness::Criterion { is_old: false }.flags(&["--sample-size=50".into(), "plot".into()]);
        assert!(flags.contains(&"--noplot".into()) && !flags.contains(&"--sample-size=10".into()));
    }
}
