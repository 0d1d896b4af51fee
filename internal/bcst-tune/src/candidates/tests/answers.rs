//! `order` and `table` keep every answer. Random functions are compiled as they are and as edited,
//! and both are asked for every key. Guards that run are a part of the answer.

use fastrand::Rng;

use super::{apply, compiled};
use crate::candidates::{lookup, order};
use crate::source::{MatchId, Sources};

const FUNCTIONS: usize = 120;
/// Each type, the keys from which its patterns are drawn, and the keys that it is asked for.
const TYPES: [(&str, std::ops::Range<i128>, &str); 6] = [
    ("u8", 0..256, "0..=255"),
    ("i16", -40..300, "-300..600"),
    (
        "u64",
        0..300,
        "(0..600).chain([1 << 32, (1 << 32) + 5, u64::MAX])",
    ),
    ("char", 0..400, "'\\0'..'\\u{400}'"),
    (
        "&str",
        0..12,
        "[\"0\", \"1\", \"2\", \"3\", \"5\", \"7\", \"11\", \"\"]",
    ),
    (
        "(u8, Option<u8>)",
        0..8,
        "(0..9).flat_map(|a| (0..9).map(Some).chain([None]).map(move |b| (a, b)))",
    ),
];
/// The first types, which a table can hold.
const NUMBERS: usize = 4;

fn pattern(random: &mut Rng, name: &str, keys: &std::ops::Range<i128>) -> String {
    let first = random.i128(keys.clone());
    let last = (first + random.i128(1..(keys.end / 8).max(3))).min(keys.end - 1);
    let literal = |key: i128| match name {
        "char" => format!("'\\u{{{key:x}}}'"),
        "u8" if key % 2 == 0 => format!("b'\\x{key:02x}'"),
        "&str" => format!("\"{key}\""),
        _ => key.to_string(),
    };
    match (name, random.u8(0..12)) {
        (_, 0..2) => format!(
            "({} | {})",
            pattern(random, name, keys),
            pattern(random, name, keys)
        ),
        ("(u8, Option<u8>)", 2) => format!("({}, ..)", pattern(random, "u8", keys)),
        ("(u8, Option<u8>)", 3) => format!("(.., Some({}))", pattern(random, "u8", keys)),
        ("(u8, Option<u8>)", _) => format!(
            "({}, Some({}))",
            pattern(random, "u8", keys),
            pattern(random, "u8", keys)
        ),
        ("&str", _) | (_, 2..=4) => literal(first),
        ("u8" | "i16", 5) => format!("SEVEN_{}", name.to_uppercase()),
        (_, 6) if first < last => format!("{}..{}", literal(first), literal(last)),
        (_, 7) if random.u8(0..4) == 0 => format!("{}..", literal(last)),
        _ => format!("{}..={}", literal(first), literal(last)),
    }
}

/// A function `f` of the key, in one of the forms that `table` tells apart.
fn function(
    random: &mut Rng,
    name: &str,
    keys: &std::ops::Range<i128>,
    is_constant: bool,
) -> String {
    let mut arms = String::new();
    for arm in 0..random.u32(2..12) {
        let (pattern, binds) = (pattern(random, name, keys), random.u8(0..4) == 0);
        let attribute = [
            "#[cfg(any())] ",
            "#[cfg(all())]\n",
            "// A comment.\n",
            "",
            "",
            "",
        ][random.usize(0..6)];
        let guard = match (random.u8(0..4), is_constant) {
            (0, true) => " if key as u32 % 3 == 0".into(),
            (0, false) => format!(" if guard({arm})"),
            _ => String::new(),
        };
        let result = if binds && is_constant {
            format!("(n as u8 as u32) + {arm}")
        } else {
            arm.to_string()
        };
        let result = if random.bool() {
            format!("{{ {result} }}")
        } else {
            result + ","
        };
        let (binding, end) = (
            if binds { "n @ " } else { "" },
            if random.u8(0..20) == 0 { " " } else { "\n" },
        );
        arms += &format!("{attribute}{binding}{pattern}{guard} => {result}{end}");
    }
    let body = format!("match key {{\n{arms}_ => 99\n}}");
    match random.u8(0..4) {
        0 => format!("pub fn f(key: {name}) -> u32 {{\n{body}\n}}\n"),
        1 => format!("pub fn f(key: {name}) -> u32 {{\nlet result: u32 = {body};\nresult\n}}\n"),
        2 => format!(
            "pub fn f(key: {name}) -> u32 {{ S::f(key) }}\nstruct S;\nimpl S {{\nfn f(key: {name}) -> u32 {{\n{body}\n}}\n}}\n"
        ),
        _ if !body.contains("key as") => {
            format!(
                "pub fn f(key: {name}) -> u32 {{\nlet key = &key;\n{}\n}}\n",
                body.replace("match key", "match *key")
            )
        }
        _ => format!("pub fn f(key: {name}) -> u32 {{\nguard(0);\n{body}\n}}\n"),
    }
}

#[test]
fn sorted_arms_and_tables_keep_every_answer() {
    let mut random = Rng::with_seed(1);
    let (mut modules, mut checks, mut sorted, mut tables) = (String::new(), String::new(), 0, 0);
    for number in 0..FUNCTIONS {
        let (name, keys, queries) = &TYPES[number % TYPES.len()];
        let has_table = number % TYPES.len() < NUMBERS && random.bool();
        let text = function(&mut random, name, keys, has_table);
        let sources = Sources::of_text(&text);
        let site = &sources.sites.matches[MatchId::FIRST];
        let counts = Vec::from_iter(site.arms.iter().map(|_| random.u64(0..100)));
        let order = order::sorted(&site.arms, &counts);
        sorted += usize::from(!order.is_sorted());
        let mut edits = vec![order::rearrange(&site.arms, &order, &text)];
        if has_table {
            let first = if *name == "u8" {
                0
            } else {
                64 * random.i128(0..4)
            };
            let last = if *name == "u8" { 255 } else { first + 127 };
            edits.push(
                lookup::look_up(
                    &sources,
                    site.place,
                    site.constant.as_ref().expect(&text),
                    name,
                    &(first..=last),
                )
                .expect(&text),
            );
            tables += 1;
        }
        let new = apply(&text, &edits);
        modules += &format!(
            "mod old{number} {{ use super::*;\n{text}}}\nmod new{number} {{ use super::*;\n{new}}}\n"
        );
        checks += &format!("same({number}, {queries}, old{number}::f, new{number}::f);\n");
    }
    assert!(
        sorted > FUNCTIONS / 2 && tables > FUNCTIONS / 4,
        "{sorted} {tables}"
    );
    let program = format!(
        "{modules}const SEVEN_U8: u8 = 7;\nconst SEVEN_I16: i16 = 7;
        thread_local!(static LOG: std::cell::Cell<u32> = Default::default());
        fn guard(arm: u32) -> bool {{ LOG.set(LOG.get().wrapping_mul(31) + arm + 1); LOG.get() % 2 == 0 }}
        fn same<K: Copy + std::fmt::Debug>(number: u32, keys: impl IntoIterator<Item = K>, old: fn(K) -> u32, new: fn(K) -> u32) {{
            for key in keys {{ assert_eq!((old(key), LOG.take()), (new(key), LOG.take()), \"{{number}}: {{key:?}}\"); }}
        }}
        fn main() {{ {checks} }}"
    );
    assert_eq!(compiled::run(&program), Ok(()));
}
