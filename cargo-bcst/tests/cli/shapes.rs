//! Which shape `fastest` picks for typical tables. A change to the cost model shows here.

use serde_json::Value;

use crate::Folder;

/// The report on a `match` with these arms.
fn report(arms: &str) -> Value {
    let call = format!("dispatch!(#[bcst(strategy = \"fastest\")] match key {{ {arms} }})");
    let json = Folder::new().with("a.rs", call).ok("explain a.rs -f json");
    serde_json::from_str::<Value>(&json).unwrap()[0].take()
}

/// An arm for each pattern, whose weights fall as 1 / rank^`skew`, and one for `misses` of the
/// queries. `body` has `N` for the arm's number.
fn arms(patterns: impl IntoIterator<Item = String>, skew: i32, misses: f64, body: &str) -> String {
    let (mut arms, mut total) = (String::new(), 0.0);
    for (at, pattern) in (1..).zip(patterns) {
        let weight = f64::from(at).powi(-skew);
        total += weight;
        let body = body.replace('N', &at.to_string());
        arms += &format!("#[weight({weight:.9})] {pattern} => {body},\n");
    }
    let weight = total * misses / (1.0 - misses);
    arms + &format!("#[weight({weight:.9})] _ => {}", body.replace('N', "0"))
}

/// `count` numbers that are `step` apart, in a scrambled order.
fn numbers(count: u32, step: u32) -> impl Iterator<Item = String> {
    (0..count).map(move |at| (at * 37 % count * step).to_string())
}

fn ranges(count: u32, width: u32) -> impl Iterator<Item = String> {
    (0..count).map(move |at| format!("{}..={}", at * width, at * width + width - 2))
}

fn words(count: usize, prefix: &str) -> impl Iterator<Item = String> {
    let mut random = fastrand::Rng::with_seed(1);
    (0..count).map(move |_| {
        let word: String = (0..random.usize(3..9))
            .map(|_| random.lowercase())
            .collect();
        format!("{prefix}{word:?}")
    })
}

#[test]
fn typical_tables_get_the_shapes_that_suit_them() {
    let variants = (0..40).map(|at| format!("Op::V{at}(x)"));
    let wrapped = words(50, "").map(|word| format!("Some({word})"));
    let word_byte = "#[weight(8)] b'a'..=b'z' | b'A'..=b'Z' | b'0'..=b'9' | b'_' => true, #[weight(2)] _ => false";
    let tables = [
        (
            "skewed opcodes, in an unknown order",
            arms(numbers(100, 1), 2, 0.0, "run(N)"),
            "cold",
        ),
        (
            "even opcodes",
            arms(numbers(100, 1), 0, 0.0, "run(N)"),
            "cold",
        ),
        (
            "bytes to constants",
            arms(numbers(100, 2), 1, 0.1, "N"),
            "table",
        ),
        (
            "sparse numbers to constants",
            arms(numbers(60, 1_000_003), 1, 0.1, "N"),
            "hash",
        ),
        (
            "sparse numbers with code",
            arms(numbers(60, 1_000_003), 2, 0.0, "run(N)"),
            "tree",
        ),
        (
            "ranges to constants",
            arms(ranges(200, 40), 1, 0.1, "N"),
            "table",
        ),
        (
            "wide ranges to constants",
            arms(ranges(100, 4096), 0, 0.0, "N"),
            "pages",
        ),
        ("the bytes of a word", word_byte.into(), "table"),
        (
            "keywords to constants",
            arms(words(50, ""), 1, 0.7, "N"),
            "hash",
        ),
        (
            "keywords with code",
            arms(words(50, ""), 1, 0.7, "run(N)"),
            "fingerprint",
        ),
        (
            "one string dominates",
            arms(words(9, ""), 6, 0.0, "N"),
            "tree",
        ),
        ("strings in an option", arms(wrapped, 1, 0.5, "N"), "cold"),
        ("byte strings", arms(words(50, "b"), 1, 0.0, "N"), "cold"),
        (
            "thousands of strings",
            arms(words(2000, ""), 1, 0.1, "N"),
            "hash",
        ),
        (
            "variants with fields",
            arms(variants, 2, 0.0, "run(N, x)"),
            "cold",
        ),
    ];
    let picks = tables
        .iter()
        .map(|(name, arms, shape)| (name, report(arms)["shape"].take(), shape));
    let wrong: Vec<_> = picks.filter(|(_, found, shape)| found != *shape).collect();
    assert!(wrong.is_empty(), "{wrong:?}");
}

#[test]
fn a_dominant_arm_is_tested_first_though_it_gives_a_constant() {
    for (hot, other) in [
        ("Some(\"div\")", "Some(\"p\")"),
        ("(1, \"div\")", "(2, \"p\")"),
    ] {
        let arms = format!("#[weight(1)] {other} => 1, #[weight(999)] {hot} => 2, _ => 0");
        assert_eq!(
            report(&arms)["tree"]["weights"],
            serde_json::json!([999, 1]),
            "{hot}"
        );
    }
}

#[test]
fn long_strings_that_each_differ_in_one_word_build() {
    let key = |at: usize| {
        format!(
            "{}########{}",
            "--------".repeat(at),
            "--------".repeat(399 - at)
        )
    };
    let arms: String = (0..400)
        .map(|at| format!("{{ key = '{}' }},", key(at)))
        .collect();
    let file = format!("[[dispatch]]\nname = 'f'\ntype = 'str'\narms = [{arms}]");
    let code = Folder::new().with("d.toml", file).ok("generate d.toml");
    assert!(code.matches("if ").count() < 20);
}
