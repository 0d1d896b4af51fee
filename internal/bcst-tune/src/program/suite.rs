//! Reads the time of each benchmark from a harness's output, and tells a harness to run only some.

use std::ffi::OsString;

use bcst_timing::Score;

use super::harness::Harness;

/// The flags of Criterion, divan and Rust's own harness whose value may be the next argument.
const TAKE_A_VALUE: &str = "-b -c -s -Z --baseline --baseline-lenient --bytes-format --color \
    --confidence-level --format --load-baseline --logfile --max-time --measurement-time --min-time \
    --noise-threshold --nresamples --output-format --plotting-backend --sample-count --sample-size \
    --save-baseline --significance-level --skip --sort --sortr --test-threads --threads --timer \
    --warm-up-time";

/// The name of each benchmark in this output, and the seconds of one iteration.
pub fn times(output: &str) -> Vec<(String, f64)> {
    let (mut times, mut previous) = (Vec::<(String, f64)>::new(), "");
    // The names of divan's groups around the present line.
    let mut path = Vec::new();
    for line in output.lines().filter(|line| !line.trim().is_empty()) {
        let found = criterion(line, previous)
            .or_else(|| libtest(line))
            .or_else(|| divan(line, &mut path));
        let time = |figure: &str| {
            Some(Score::last_in(figure.as_bytes())?.value).filter(|time| *time > 0.0)
        };
        if let Some((name, time)) = found.and_then(|(name, figure)| Some((name, time(&figure)?))) {
            let is_free = |name: &String| times.iter().all(|(other, _)| other != name);
            let numbered = (2..).map(|number| format!("{name} #{number}"));
            let name = [name.clone()].into_iter().chain(numbered).find(is_free);
            times.extend(name.map(|name| (name, time)));
        }
        previous = line;
    }
    times
}

/// `parse   time:   [1.20 µs 1.21 µs 1.23 µs]`. A long name is on the previous line.
fn criterion(line: &str, previous: &str) -> Option<(String, String)> {
    let (name, rest) = line.rsplit_once("time:")?;
    let words = Vec::from_iter(rest.split_whitespace());
    // The change since an earlier run is in percent.
    let is_time = words.len() == 6 && rest.contains('[') && !rest.contains('%');
    let name = if name.trim().is_empty() {
        previous
    } else {
        name
    };
    is_time.then(|| (name.trim().into(), words[2..4].join(" ")))
}

/// `test parse ... bench:   1,210.50 ns/iter (+/- 12.00)`
fn libtest(line: &str) -> Option<(String, String)> {
    let (start, rest) = line.split_once(" bench:")?;
    let name = start
        .trim()
        .trim_start_matches("test ")
        .trim_end_matches("...")
        .trim();
    Some((name.into(), rest.split_once("/iter")?.0.into()))
}

/// `│  ╰─ parse  fastest │ slowest │ median │ mean │ samples │ iterations`
fn divan(line: &str, path: &mut Vec<String>) -> Option<(String, String)> {
    let (depth, rest) = match line.split_once("─ ") {
        Some((branches, rest)) => (branches.chars().count().div_ceil(3), rest),
        None if line.contains(" fastest ") => (0, line),
        None => return None,
    };
    path.truncate(depth);
    path.push(rest.split('│').next()?.split("  ").next()?.trim().into());
    let cells = Vec::from_iter(line.rsplit('│').map(str::trim));
    cells.get(1)?.parse::<u64>().ok()?;
    Some((path.join("::"), (*cells.get(3)?).into()))
}

/// The user's `arguments`, with their filters replaced by ones that match exactly the benchmarks in
/// `names`.
pub fn selecting(harness: Harness, arguments: &[OsString], names: &[&str]) -> Vec<OsString> {
    let (mut kept, mut is_value) = (Vec::new(), false);
    for argument in arguments {
        let text = argument.to_string_lossy();
        if is_value || text.starts_with('-') && text != "--exact" {
            kept.push(argument.clone());
        }
        is_value = !is_value && TAKE_A_VALUE.split(' ').any(|flag| flag == text);
    }
    if let Harness::Criterion { .. } = harness {
        // It takes a single regular expression, and prints only the start of a very long name.
        let pattern = |name: &&str| match name.strip_suffix("...") {
            Some(start) => escaped(start) + ".*",
            None => escaped(name),
        };
        kept.push(
            format!(
                "^({})$",
                Vec::from_iter(names.iter().map(pattern)).join("|")
            )
            .into(),
        );
    } else {
        kept.extend(["--exact"].iter().chain(names).map(OsString::from));
    }
    kept
}

fn escaped(text: &str) -> String {
    let escape = |c| {
        ["\\"]
            .into_iter()
            .filter(move |_| r"\.+*?()|[]{}^$".contains(c))
            .flat_map(str::chars)
            .chain([c])
    };
    text.chars().flat_map(escape).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_harness_gives_its_names_and_times() {
        for (output, names) in [
            (
                "a 1   time:   [0.9 µs 1.0 µs 1.1 µs]\n thrpt:  [1 MiB/s 2 MiB/s 3 MiB/s]\ng/b\n  time:   [3.9 µs 4000 ns 4.1 µs]
                 change: time:   [-1.0% +2.0% +3.0%] (p = 0.3)\nFound 2 outliers among 10 measurements",
                ["a 1", "g/b"],
            ),
            (
                "test a   ... bench:  1,000.00 ns/iter (+/- 9.10) = 7 MB/s\ntest a ... bench: 4,000 ns/iter (+/- 3)
                 test result: ok. 2 measured; finished in 0.61s",
                ["a", "a #2"],
            ),
            (
                "b  fastest │ slowest │ median │ mean │ samples │ iters\n├─ group │ │ │ │ │\n\
                 │  ╰─ 10  900 ps │ 3 µs │ 1 µs │ 2 µs │ 100 │ 200\n│  9 GB/s │ 8 GB/s │ 7 GB/s │ 6 GB/s │ │\n\
                 ╰─ last  1 µs │ 9 µs │ 4 µs │ 5 µs │ 100 │ 100",
                ["b::group::10", "b::last"],
            ),
        ] {
            let times = times(output);
            let found = times.iter().map(|(name, time)| (name.as_str(), (time * 1e9).round()));
            assert_eq!(Vec::from_iter(found), [(names[0], 1000.0), (names[1], 4000.0)]);
        }
        assert_eq!(times("time: 12 ms\ncost 7"), []);
    }

    #[test]
    fn a_selection_replaces_the_users_filter_and_keeps_their_flags() {
        let arguments = ["--sample-size", "20", "parse", "--exact", "--noplot"].map(OsString::from);
        let criterion = Harness::Criterion { is_old: false };
        assert_eq!(
            selecting(criterion, &arguments, &["p/a.xml", "long (1..."]),
            [
                "--sample-size",
                "20",
                "--noplot",
                r"^(p/a\.xml|long \(1.*)$"
            ]
        );
        assert_eq!(
            selecting(Harness::Bench, &arguments[2..], &["a", "b"]),
            ["--noplot", "--exact", "a", "b"]
        );
    }
}
