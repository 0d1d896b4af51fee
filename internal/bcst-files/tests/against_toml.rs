//! The reader of counts files takes the same files as the `toml` crate, with the same counts.

use bcst_files::{CountedKey, Counts, Int, Source};
use fastrand::Rng;
use toml::de::{DeTable, DeValue};

/// Each table's name, with its keys and counts.
type Tables = Vec<(String, Vec<(String, u64)>)>;

const ROUNDS: usize = if cfg!(debug_assertions) {
    30_000
} else {
    1_000_000
};

#[rustfmt::skip]
const KEYS: &[&str] = &[
    "a", "b", "3", "-3", "0x1F", "1_0", "true", "1979-05-27", "''", "\"\"", "'a'", "\"b\"", "'a.b'",
    "'é #'", "'\\n'", "\"\\b\\t\\n\\f\\r\\e\\\"\\\\\"", "\"\\x41\\u00e9\\U0001F600\"", "\"'\t\"",
];

#[rustfmt::skip]
const COUNTS: &[&str] = &[
    "0", "7", "+7", "-0", "1_000", "0xfF", "0x0_1", "0o17", "0b101", "9223372036854775807", "7.0",
    "-0.0", "1e3", "2.5E+0_1", "1_0.0_0", "100e-02", "'12'", "\" 0x10 \"", "\"\\u0031\"", "'''\n5'''",
    "\"\"\"\n1\\  \n\n  2\"\"\"", "'''8\n'''", "'18446744073709551615'",
];

/// What damage puts into a file.
#[rustfmt::skip]
const PIECES: &[&str] = &[
    "", "[", "]", "{", "}", ".", ",", "=", "'", "\"", "'''", "\"\"\"", "\\", "\n", "\r", "\r\r\n", " ",
    "\t", "#", "-", "+", "_", "0", "9", "x", "e", "E", "b", "o", "u", "\0", "\u{7f}", "\u{c}", "é",
    "\u{feff}", "inf", "nan", ":", "[counts]\n", "[counts.a]\n", "counts.", "a.",
];

fn pick(rng: &mut Rng, choices: &[&'static str]) -> &'static str {
    choices[rng.usize(..choices.len())]
}

/// `key = value` at this level of `counts.NAME.KEY`, with dots or braces for the levels below.
fn assignment(rng: &mut Rng, level: usize) -> String {
    let key = match level {
        0 => pick(rng, &["counts", "'counts'", "\"count\\u0073\""]),
        _ => pick(rng, KEYS),
    };
    let (equals, dot) = (pick(rng, &["=", " = ", "\t= "]), pick(rng, &[".", " . "]));
    if level == 2 {
        format!("{key}{equals}{}", pick(rng, COUNTS))
    } else if rng.bool() {
        format!("{key}{dot}{}", assignment(rng, level + 1))
    } else {
        let members: Vec<_> = (0..rng.usize(..3))
            .map(|_| assignment(rng, level + 1))
            .collect();
        let members = members.join(pick(rng, &[",", " , ", ", # c\n", "\n,"]));
        format!("{key}{equals}{{{members}{}}}", pick(rng, &["", " ", ",\n"]))
    }
}

fn document(rng: &mut Rng) -> String {
    let (mut text, mut level) = (String::new(), 0);
    for _ in 0..rng.usize(1..5) {
        text += &match rng.usize(..8) {
            0 => {
                level = 1;
                "[counts]".to_owned()
            }
            1 | 2 => {
                level = 2;
                format!("[ counts.{}]", pick(rng, KEYS))
            }
            _ => assignment(rng, level),
        };
        text += pick(rng, &["\n", "\r\n", " # é\t'\n", "\n\n  "]);
    }
    for _ in 0..rng.usize(..3) {
        let mut chars: Vec<char> = text.chars().collect();
        let at = rng.usize(..=chars.len());
        let end = chars.len().min(at + rng.usize(..2));
        chars.splice(at..end, pick(rng, PIECES).chars());
        text = chars.into_iter().collect();
    }
    text
}

fn by_toml(text: &str) -> Option<Tables> {
    let mut tables = Tables::new();
    for (section, names) in DeTable::parse(text).ok()?.get_ref() {
        (section.get_ref() == "counts").then_some(())?;
        for (name, keys) in names.get_ref().as_table()? {
            let keys = keys.get_ref().as_table()?.iter();
            let counts = keys.map(|(key, n)| Some((key.to_string(), count(n.get_ref())?)));
            let mut counts: Vec<_> = counts.collect::<Option<_>>()?;
            counts.sort();
            tables.push((name.to_string(), counts));
        }
    }
    tables.sort();
    Some(tables)
}

fn count(value: &DeValue<'_>) -> Option<u64> {
    match value {
        DeValue::Integer(n) => u64::try_from(i64::from_str_radix(n.as_str(), n.radix()).ok()?).ok(),
        DeValue::String(text) => Int::parse(text.trim())?.to_string().parse().ok(),
        DeValue::Float(x) if !x.as_str().ends_with(".000") => {
            let x: f64 = x.as_str().parse().ok()?;
            (x.fract() == 0.0 && (0.0..2f64.powi(53)).contains(&x)).then_some(x as u64)
        }
        _ => None,
    }
}

fn by_bcst(source: &Source) -> Option<Tables> {
    let counts = Counts::parse(source).ok()?;
    let table = |name: &str| {
        let entries = counts.table(name).unwrap().iter();
        let entries = entries.map(|entry| match &entry.key {
            CountedKey::Text(key) => (key.clone(), entry.count),
            other => panic!("{other:?} is not from `counts`"),
        });
        (name.to_owned(), entries.collect())
    };
    Some(counts.names().map(table).collect())
}

#[test]
fn both_read_the_same() {
    let mut rng = Rng::with_seed(1);
    let mut sound = 0;
    for _ in 0..ROUNDS {
        // A stray NUL can make the file look like UTF-16.
        let Ok(source) = Source::new("c.toml", document(&mut rng).into()) else {
            continue;
        };
        let expected = by_toml(source.text());
        assert_eq!(by_bcst(&source), expected, "{:?}", source.text());
        sound += usize::from(expected.is_some());
    }
    assert!(ROUNDS / 5 < sound && sound < ROUNDS * 4 / 5, "{sound}");
}
