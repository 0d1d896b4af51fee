//! Rewrites tune's own command line, for the run that will decide an undecided one.

/// The command line `words`, with `--budget` replaced, and with `--fresh` only if `is_fresh`.
pub fn with_budget(words: impl Iterator<Item = String>, budget: &str, is_fresh: bool) -> String {
    let mut words = words.skip_while(|word| word != "tune").skip(1);
    let mut new = Vec::from(["cargo", "bcst", "tune", "--budget", budget].map(String::from));
    new.extend(is_fresh.then(|| "--fresh".into()));
    while let Some(word) = words.next() {
        match word.as_str() {
            "--budget" => drop(words.next()),
            "--workload" => new.extend([word].into_iter().chain(words.next())),
            "--" => new.extend([word].into_iter().chain(&mut words)),
            _ if word == "--fresh" || word.starts_with("--budget=") => {}
            _ => new.push(word),
        }
    }
    shlex::try_join(new.iter().map(String::as_str)).unwrap_or_else(|_| new.join(" "))
}

#[test]
fn the_next_command_keeps_all_but_the_budget() {
    let words = "bcst,tune,--budget,4m,--fresh,--workload,a b,--,--budget,--fresh".split(',');
    assert_eq!(
        with_budget(words.map(String::from), "9m", false),
        "cargo bcst tune --budget 9m --workload 'a b' -- --budget --fresh"
    );
}
