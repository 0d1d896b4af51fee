//! Every edit that is offered for a random program keeps its behaviour, under two sets of features
//! and in both profiles. Results, panics, and the guards and calls that run are all compared.

use std::ops::Range;

use fastrand::Rng;

use super::compiled::{CONFIGURATIONS, forced, output, variants};
use crate::kind::Kind;
use crate::source::Sources;

const FUNCTIONS: usize = 42;
/// Each type, the keys from which its patterns are drawn, and how a number `n` becomes a key.
const TYPES: [(&str, Range<i128>, &str); 7] = [
    ("u8", 0..256, "n as u8"),
    ("i16", -40..3000, "(n as i16).wrapping_sub(100)"),
    (
        "u64",
        0..3000,
        "if n % 97 == 0 { u64::MAX - n as u64 } else { n as u64 }",
    ),
    ("char", 0..3000, "char::from_u32(n).unwrap_or(char::MAX)"),
    ("Unit", 0..256, "n as Unit"),
    (
        "&str",
        0..12,
        r#"["0", "1", "2", "3", "5", "7", "11", ""][n as usize % 8]"#,
    ),
    (
        "(u8, Option<u8>)",
        0..8,
        "((n % 9) as u8, Some((n / 9 % 10) as u8).filter(|it| *it < 9))",
    ),
];
const PRELUDE: &str = r#"
#[cfg(not(wide))] type Unit = u8;
#[cfg(wide)] type Unit = u16;
#[derive(Clone, Copy, Debug)] enum Kind { Low, High(u8) }
#[cfg_attr(not(wide), derive(Clone, Copy))] #[derive(Debug)] enum Fragile { One, Two }
#[cfg(not(wide))] const LIMIT: u32 = 3;
#[cfg(wide)] const LIMIT: u32 = 4;
thread_local!(static LOG: std::cell::Cell<u32> = Default::default());
#[inline(never)]
fn log(arm: u32) -> bool { LOG.set(LOG.get().wrapping_mul(31).wrapping_add(arm + 1)); LOG.get() % 2 == 0 }
#[inline(never)]
fn ask(name: &str, hot: [u32; 3], f: fn(u32) -> String) {
    if std::env::args().len() == 1 {
        return (0..600).for_each(|n| drop(std::panic::catch_unwind(|| f(hot[n as usize % 3] + n % 100))));
    }
    let answer = |n| format!("{:?} {},", std::panic::catch_unwind(|| f(n)).ok(), LOG.take());
    println!("{name}: {}", String::from_iter((0..3300).chain([0xffff, 0x10000]).map(answer)));
}
"#;

fn pattern(random: &mut Rng, name: &str, keys: &Range<i128>) -> String {
    let first = random.i128(keys.clone());
    let last = (first + random.i128(1..(keys.end / 12).max(3))).min(keys.end - 1);
    let literal = |key: i128| match name {
        "char" => format!("'\\u{{{key:x}}}'"),
        "u8" if key % 2 == 0 => format!("b'\\x{key:02x}'"),
        "&str" => format!("\"{key}\""),
        _ => key.to_string(),
    };
    let choice = random.u8(0..16);
    let mut inner = |name| pattern(random, name, keys);
    match (name, choice) {
        (_, 0..2) => format!("({} | {})", inner(name), inner(name)),
        ("(u8, Option<u8>)", 2) => format!("({}, ..)", inner("u8")),
        ("(u8, Option<u8>)", _) => format!("({}, Some({}))", inner("u8"), inner("u8")),
        ("&str", _) | (_, 2..=3) => literal(first),
        (_, 4) if first < last => format!("{}..{}", literal(first), literal(last)),
        (_, 5) if last > keys.end * 9 / 10 => format!("{}..", literal(last)),
        _ => format!("{}..={}", literal(first), literal(last)),
    }
}

/// A `match` on `KEY`, and the type of its results.
fn expression(random: &mut Rng, name: &str, keys: &Range<i128>) -> (String, &'static str) {
    let is_number = !name.contains(['&', '(']);
    let (result_type, results): (_, &[&str]) = match random.u8(0..8) {
        0 => ("&'static str", &[r#""a""#, r#""bc""#, r#""""#]),
        1 => (
            "Option<Kind>",
            &["None", "Some(Kind::Low)", "Some(Kind::High(7))"],
        ),
        2 => ("Fragile", &["Fragile::One", "Fragile::Two"]),
        3 => (
            "u32",
            &["1", "log(9) as u32", "if log(8) { panic!() } else { 2 }"],
        ),
        4 if is_number => ("u8", &["1", "n as u8 + 200", "n as u8 & 15", "n as u8 - 1"]),
        5 if is_number => (
            "u32",
            &["n as u8 as u32 + 1", "(n as u32 >> 2) & 7", "LIMIT"],
        ),
        _ => ("u32", &["1", "2", "{ 3 }", "LIMIT"]),
    };
    let has_effects = random.u8(0..4) == 0;
    let mut arms = String::new();
    for arm in 0..random.u32(8..20) {
        let attribute = [
            "#[cfg(wide)] ",
            "#[cfg(not(wide))]\n",
            "// A comment.\n",
            "",
            "",
            "",
        ];
        let guard = match random.u8(0..6) {
            0 if has_effects => format!(" if log({arm})"),
            0 if is_number => " if n as u8 % 3 == 0".into(),
            _ => String::new(),
        };
        let (attribute, result) = (
            random.choice(attribute).unwrap(),
            random.choice(results).unwrap(),
        );
        arms += &format!(
            "{attribute}n @ {}{guard} => {result},\n",
            pattern(random, name, keys)
        );
    }
    (
        format!("match KEY {{\n{arms}n => {}\n}}", results[0]),
        result_type,
    )
}

/// Tests of `key` that are joined by `||`.
fn chain(random: &mut Rng, prefix: &str) -> String {
    let mut test = |_| {
        let [one, other] = [(); 2].map(|()| format!("{prefix}'\\x{:02x}'", random.u8(0..128)));
        match random.u8(0..8) {
            0 => "key.is_ascii_alphanumeric()".into(),
            1 => format!("({one} <= key && key < {other})"),
            2 => format!("key > {one} && key != {other}"),
            3 => "log(key as u32)".into(),
            _ => format!("key == {one}"),
        }
    };
    Vec::from_iter((0..6).map(&mut test)).join(" || ")
}

/// Items with a function `f` of the key, in one of the forms that the edits tell apart.
fn function(random: &mut Rng, name: &str, keys: &Range<i128>) -> String {
    let (expression, result) = expression(random, name, keys);
    let (on_key, head) = (
        expression.replace("KEY", "key"),
        format!("pub fn f(key: {name}) -> {result}"),
    );
    let prefix = if name == "u8" { "b" } else { "" };
    match random.u8(0..10) {
        0 => format!("{head} {{\nlet result: {result} = {on_key};\nresult\n}}"),
        1 => format!("{head} {{ S::f(key) }}\nstruct S;\nimpl S {{\n{head} {{\n{on_key}\n}}\n}}"),
        2 => format!(
            "{head} {{ S(0).g(key) }}\nstruct S<T>(T);\nimpl<T> S<T> {{\nfn g(&self, key: {name}) -> {result} {{\n{on_key}\n}}\n}}"
        ),
        3 => format!(
            "{head} {{\nlet key = &key;\n{}\n}}",
            expression.replace("KEY", "*key")
        ),
        4 => format!("{head} {{\nconst LIMIT: u32 = 77;\nlog(0);\n{on_key}\n}}"),
        5 => format!(
            "{head} {{ <() as T>::g(key) }}\ntrait T {{\nfn g(key: {name}) -> {result} {{\n{on_key}\n}}\n}}\nimpl T for () {{}}"
        ),
        6 | 7 if ["u8", "char"].contains(&name) => {
            let (first, second) = (chain(random, prefix), pattern(random, name, keys));
            format!(
                "pub fn f(key: {name}) -> bool {{\nif {first} {{ log(1) }} else {{ !matches!(key, {second}) }}\n}}"
            )
        }
        _ => format!("{head} {{\n{on_key}\n}}"),
    }
}

#[test]
fn every_offered_edit_keeps_the_behaviour_in_every_configuration() {
    let mut random = Rng::with_seed(1);
    let (mut program, mut calls) = (PRELUDE.to_owned(), String::new());
    for number in 0..FUNCTIONS {
        let (name, keys, key) = &TYPES[number % TYPES.len()];
        program += &format!(
            "mod m{number} {{\nuse super::*;\n{}\n}}\n",
            function(&mut random, name, keys)
        );
        let hot = [(); 3].map(|()| random.u32(0..3000));
        calls += &format!(
            "ask(\"m{number}\", {hot:?}, |n| format!(\"{{:?}}\", m{number}::f({key})));\n"
        );
    }
    program += &format!("fn main() {{\nstd::panic::set_hook(Box::new(|_| ()));\n{calls}}}\n");

    let sources = Sources::of_text(&program);
    let candidates = forced(&sources);
    for kind in [Kind::Cold, Kind::Order, Kind::Table, Kind::Tree] {
        let count = candidates.all.iter().filter(|it| it.kind == kind).count();
        assert!(count >= 8, "only {count} of the kind {kind}");
    }
    assert!(
        candidates
            .all
            .iter()
            .any(|it| it.what.starts_with("a tree over tables"))
    );
    let variants = variants(&sources, &candidates);
    for flags in CONFIGURATIONS {
        let expected = output(&program, flags);
        for edited in &variants {
            let found = output(edited, flags);
            let wrong = found.lines().zip(expected.lines()).find(|(a, b)| a != b);
            let module = wrong.and_then(|(line, _)| line.split(':').next());
            assert!(found == expected, "{module:?} under {flags:?} in\n{edited}");
        }
    }
}
