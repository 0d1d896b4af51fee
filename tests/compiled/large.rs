//! Tables that are too long to write out.

use std::fmt::Write;

use crate::package::Package;

/// A function that checks `dispatch!` against `match`, given each arm's weight and text.
fn agreement(name: &str, arms: impl Iterator<Item = (u64, String)>) -> String {
    let (mut native, mut weighted) = (String::new(), String::new());
    for (weight, arm) in arms {
        writeln!(native, "{arm},").unwrap();
        writeln!(weighted, "#[weight({weight})] {arm},").unwrap();
    }
    format!(
        "#[test] fn {name}() {{
            for x in 0..=u16::MAX {{
                assert_eq!(bcst::dispatch!(match x {{ {weighted} _ => -1 }}), match x {{ {native} _ => -1 }});
            }}
        }}"
    )
}

/// A function that checks the table form on the keys 0, 3, 6 and so on.
fn positions(name: &str, keys: u32, weight: impl Fn(u32) -> u64) -> String {
    let entries: String = (0..keys)
        .map(|at| format!("{} => {},", 3 * at, weight(at)))
        .collect();
    format!(
        "#[test] fn {name}() {{
            let find = bcst::dispatch!({entries});
            for x in 0..3 * {keys}usize + 9 {{
                assert_eq!(find(x), (x % 3 == 0 && x / 3 < {keys}).then_some(x / 3));
            }}
        }}"
    )
}

#[test]
fn long_tables_and_extreme_weights_give_right_answers() {
    // Each key has two arms, of which none, one or both are compiled.
    let conditions = (0..600).map(|at| {
        let (condition, key) = (at % 3 != 0 && at % 7 != 0, at / 2 * 5);
        (at % 11, format!("#[cfg({condition})] {key} => {at}"))
    });
    let conditions = || conditions.clone();
    let witness = [(1, "60000 => 9".to_owned())];
    let halving = |at: u32| {
        if at.is_multiple_of(100) {
            1 << (at / 100)
        } else {
            0
        }
    };
    let tests = [
        agreement("only_conditions", conditions()),
        agreement("conditions", conditions().chain(witness)),
        agreement(
            "heaviest_arms",
            (0..200).map(|at| (u64::MAX, format!("{} | {} => {at}", 3 * at, 1000 + at))),
        ),
        positions("heaviest_keys", 300, |_| u64::MAX),
        positions("halving", 5000, halving),
        // These trees are cut into functions, which must not take `x + 2^64` for `x`.
        agreement("pieces", (0..1100).map(|at| (at % 7, format!("{}..={} => {at}", 9 * at, 9 * at + 4)))),
        agreement("pieces_beside_a_table", (0..1100).map(|at| (1, format!("{}..={} => {at}", 9 * at, 9 * at + 4))))
            .replace("dispatch!(", "dispatch!(#[bcst(strategy = \"table\", max_table_bytes = 4000)] "),
        format!(
            "#[test] fn wide_pieces() {{
                let find = bcst::dispatch!({});
                for x in (-3000..3000i128).flat_map(|x| [x, x + (1 << 64), x - (1 << 64)]) {{
                    assert_eq!(find(x), (x % 2 == 0 && (-1100..1100).contains(&x)).then(|| (x + 1100) as usize / 2));
                }}
            }}",
            String::from_iter((-550..550).map(|at| format!("{} => 1,", 2 * at)))
        ),
    ];
    let source = format!("#![allow(unreachable_patterns)]\n{}", tests.join("\n"));
    let output = Package::new("large", 2024)
        .write("src/lib.rs", &source)
        .cargo("test --lib");
    assert!(output.contains("8 passed"), "{output}");
}

#[test]
fn long_runs_of_guards_give_right_answers() {
    // The first 300 arms have guards. For a `u8`, 44 of their keys wrap around onto the others.
    let arms = |wrapper: &str| {
        let guarded = (0..300)
            .map(|key| format!("{wrapper}({key}) if passes(x.is_some(), {key}) => {key},\n"));
        let plain = (0..100).map(|key| format!("{wrapper}({}) => -{key},\n", 2 * key));
        String::from_iter(guarded.chain(plain))
    };
    let tests = [
        // Each of these is written in another way.
        ("u8", "x", "Some", "_ => 999"),
        (
            "u8",
            "x",
            "Some",
            "rest if passes(Option::is_some(&{ x }), 0) => rest.map_or(0, i32::from), _ => 999",
        ),
        (
            "u8",
            "*x_ref",
            "Some",
            "rest if passes(Option::is_some(x_ref), 0) => rest.map_or(0, i32::from), _ => 999",
        ),
        ("u16", "x.unwrap()", "", "rest => rest.into()"),
    ];
    let checks = tests.map(|(key, scrutinee, wrapper, last)| {
        let whole = format!("match {scrutinee} {{ {} {last} }}", arms(wrapper));
        format!(
            "for x in (0..=255{key}).map(Some) {{
                let (x_ref, turn) = (&x, std::cell::Cell::new(0));
                let passes = |_: bool, key: u32| (turn.replace(turn.get() + 1) + key) % 3 == 0;
                let native = ({whole}, turn.replace(0));
                assert_eq!((bcst::dispatch!({whole}), turn.get()), native, \"{{x:?}}\");
            }}"
        )
    });
    let source = format!(
        "#![allow(warnings, overflowing_literals)] #[test] fn all() {{ {} }}",
        checks.concat()
    );
    let output = Package::new("many_guards", 2024)
        .write("src/lib.rs", &source)
        .cargo("test --lib");
    assert!(output.contains("1 passed"), "{output}");
}

#[test]
fn too_many_patterns_get_one_error() {
    let keys: Vec<_> = (0..=100_000).map(|key| key.to_string()).collect();
    let source = format!(
        "pub fn f(x: u32) -> u8 {{ bcst::dispatch!(match x {{ {} => 1,\n_ => 0 }}) }}",
        keys.join(" => 1,\n")
    );
    let package = Package::new("too_large", 2024);
    let output = package
        .write("src/lib.rs", &source)
        .try_cargo("check")
        .unwrap_err();
    assert!(
        output.contains("more than the limit of 100,000"),
        "{output}"
    );
    assert!(output.contains("due to 1 previous error"), "{output}");
}

#[test]
fn thousands_of_strings_give_right_answers() {
    let mut random = fastrand::Rng::with_seed(1);
    let mut word = |at| {
        (0..random.usize(..50))
            .map(|_| random.choice(['a', 'B']).unwrap())
            .collect::<String>()
            + &format!("{at}")
    };
    let keys: Vec<_> = (0..1200).map(&mut word).chain([String::new()]).collect();
    let function = |name: &str, options: &str, body: &str, miss: &str| {
        let arm = |(at, key)| format!("{key:?} => {},\n", body.replace('N', &format!("{at}")));
        let arms: String = keys.iter().enumerate().map(arm).collect();
        format!(
            "const fn {name}(x: &str) -> Option<usize> {{ bcst::dispatch!(#[bcst({options})] match x {{ {arms} {miss} }}) }}\n"
        )
    };
    let functions = [
        function("held", "", "Some(N)", "_ => None"),
        function(
            "leaving",
            "strategy = \"fastest\"",
            "Some(N)",
            "_other => return None",
        ),
        function(
            "code",
            "strategy = \"fastest\"",
            "N_usize.checked_add(0)",
            "_ => None",
        ),
        function("any_case", "ignore_case", "Some(N)", "_ => None"),
    ];
    let source = format!(
        r#"{}
        const KEYS: &[&str] = &{keys:?};
        #[test] fn all() {{
            let exact: std::collections::HashMap<_, _> = KEYS.iter().map(|key| key.to_string()).zip(0..).collect();
            let lower: std::collections::HashMap<_, _> = KEYS.iter().map(|key| key.to_lowercase()).zip(0..).collect();
            for key in KEYS {{
                let changed = (0..key.len()).map(|at| format!("{{}}A{{}}", &key[..at], &key[at + 1..]));
                for x in changed.chain([key.to_string(), format!("{{key}}\0"), key.repeat(9)]) {{
                    assert_eq!([held(&x), leaving(&x), code(&x)], [exact.get(&x).copied(); 3], "{{x}}");
                    assert_eq!(any_case(&x), lower.get(&x.to_lowercase()).copied(), "{{x}}");
                }}
            }}
        }}"#,
        functions.concat()
    );
    let output = Package::new("many_strings", 2024)
        .write("src/lib.rs", &source)
        .cargo("test --lib");
    assert!(output.contains("1 passed"), "{output}");
}
