//! Files as people and tools save them.

use std::path::Path;

use bcst_files::{CountedKey, Counts, Source};
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

const PLAIN: &str = "version = 1\n\n[counts.op]\n3 = 900\n\"é\" = 4\n\n[hex.op]\nff00 = 2\n\n[lengths.op]\n12 = 7\n";

fn read(bytes: impl Into<Vec<u8>>) -> Result<Vec<(CountedKey, u64)>, String> {
    let source = Source::new("c.toml", bytes.into()).map_err(|error| error.to_string())?;
    let counts = Counts::parse(&source).map_err(|error| format!("{error:?}"))?;
    let entries = counts.table("op").unwrap_or_default();
    Ok(entries
        .iter()
        .map(|entry| (entry.key.clone(), entry.count))
        .collect())
}

fn utf16(text: &str, unit: fn(u16) -> [u8; 2]) -> Vec<u8> {
    text.encode_utf16().flat_map(unit).collect()
}

#[test]
fn every_form_gives_the_same_counts() {
    let marked = format!("\u{feff}{PLAIN}");
    let forms = [
        PLAIN.into(),
        marked.clone().into(),
        PLAIN.replace('\n', "\r\n").into(),
        PLAIN.replace('\n', "\r").into(),
        utf16(&marked, u16::to_le_bytes),
        utf16(&marked, u16::to_be_bytes),
        utf16(PLAIN, u16::to_le_bytes),
        utf16(PLAIN, u16::to_be_bytes),
        "lengths.op.0xc = 7.0\nhex = { op = { 'FF 00' = '2' } }\ncounts.op = { 'é' = 0b100, 3 = 9_00 }".into(),
    ];
    let expected = [
        (CountedKey::Text("3".into()), 900),
        (CountedKey::Text("é".into()), 4),
        (CountedKey::Bytes(vec![0xff, 0]), 2),
        (CountedKey::Length(12), 7),
    ];
    for form in forms {
        assert_eq!(read(form).unwrap(), expected);
    }
}

#[test]
fn a_count_beyond_toml_is_a_string() {
    assert_eq!(
        read("counts.op.a = '18446744073709551615'").unwrap()[0].1,
        u64::MAX
    );
}

#[test]
fn errors_say_where_and_why() {
    let cases: [(&[u8], &str); 25] = [
        (b"[counts.op]\n3 = 1,000", "2:5: the count of `3` is 1,000;"),
        (
            b"[counts.op]\n3: 1",
            "2:2: expected `=`; write `key = count`",
        ),
        (b"[counts.op]\n3 =\n", "2:4: expected a value"),
        (
            b"[counts.my op]",
            "1:12: expected `]`; put a name in quotes",
        ),
        (b"[counts.op]\n'a = 1", "2:1: this quote is never closed"),
        (b"[counts.op]\n\"a\\d\" = 1", "2:3: this is not an escape"),
        (
            b"counts.op = { a = 1\n",
            "1:13: this bracket is never closed",
        ),
        ("a =\u{a0}'x'".as_bytes(), "U+00A0 is not TOML"),
        ("a = “x”".as_bytes(), "U+201C is not TOML"),
        (b"```toml\n", "this Markdown fence is not TOML"),
        (
            b"[count.op]",
            "1:2: unknown field `count`; did you mean `counts`?",
        ),
        (
            b"[op]\n3 = 1",
            "1:2: unknown section `op`; a table's counts go under",
        ),
        (
            b"[[dispatch]]",
            "1:3: `dispatch` belongs in a dispatch file",
        ),
        (
            b"a = 1\nversion = 2",
            "2:11: the file has version 2, and this bcst reads version 1; upgrade",
        ),
        (b"version = 'x'", "1:11: this is not a version"),
        (
            b"[counts]\n3 = 1",
            "2:5: expected `key = count` lines under `[counts.NAME]`",
        ),
        (b"[counts.op]\n3 = -1", "2:5: the count of `3` is -1;"),
        (b"[counts.op]\n3 = 1.000", "2:5: the count of `3` is 1.000;"),
        (
            b"[counts.op]\n3 = '1,000'",
            "2:5: the count of `3` is '1,000';",
        ),
        (b"[counts.op]\na.html = 1", "2:1: `a` holds a table"),
        (b"[counts.op]\n3 = 1\n3 = 2", "3:1: `3` is given twice"),
        (b"[hex.op]\nfff = 1", "2:1: `fff` is not hex"),
        (b"[lengths.op]\n-1 = 1", "2:1: `-1` is not a length"),
        (b"[counts.op]\n'\xe9' = 1", "2:2: byte 0xe9 is not UTF-8"),
        (
            b"[counts.op]\n<<<<<<< HEAD\n3 = 1",
            "the file has an unresolved merge conflict",
        ),
    ];
    for (text, expected) in cases {
        let error = read(text).unwrap_err();
        assert!(
            error.starts_with("c.toml:") && error.contains(expected),
            "{error}"
        );
    }
}

#[test]
fn deep_nesting_is_refused() {
    let dotted = format!("{} = {{", ["a"; 30].join("."));
    for text in [
        format!("a = {}", "[".repeat(99_999)),
        "a.".repeat(99_999),
        dotted.repeat(79),
    ] {
        let limit = "nesting is over the limit";
        #[cfg(feature = "toml")]
        {
            let source = Source::new("", text.clone().into()).unwrap();
            assert!(source.toml().unwrap_err().message().contains(limit));
        }
        assert!(read(text).unwrap_err().contains(limit));
    }
    let floats = format!("a = [{}]", "0.5, ".repeat(100));
    #[cfg(feature = "toml")]
    assert!(
        Source::new("", floats.clone().into())
            .unwrap()
            .toml()
            .is_ok()
    );
    assert!(read(floats).unwrap_err().contains("unknown field `a`"));
}

#[test]
fn only_files_are_read() {
    assert!(
        Source::read(Path::new("no/such.toml"))
            .unwrap_err()
            .is_not_found()
    );
    let folder = Source::read(Path::new("src")).unwrap_err();
    assert_eq!(folder.to_string(), "src: this is a directory; name a file");
    let endless = Source::from_reader(Path::new("zero"), std::io::repeat(0)).unwrap_err();
    assert_eq!(
        endless.to_string(),
        "zero: the file is over the limit of 64 MiB"
    );
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 3000,
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        ..ProptestConfig::default()
    })]

    #[test]
    fn damage_gives_counts_or_a_placed_error(
        wide: bool,
        edits in prop::collection::vec(
            (any::<prop::sample::Index>(), 0..4usize, prop_oneof![
                any::<u8>(),
                prop::sample::select(&b"[]{}.,='\"\\\n\r#-_0x"[..]),
            ]),
            1..5,
        ),
    ) {
        let mut bytes = if wide { utf16(PLAIN, u16::to_le_bytes) } else { PLAIN.into() };
        for (at, removed, byte) in edits {
            let at = at.index(bytes.len());
            bytes.splice(at..bytes.len().min(at + removed), [byte]);
        }
        if let Err(error) = read(bytes) {
            let mut position = error.split(':').skip(1).take(2);
            prop_assert!(position.all(|n| n.parse::<usize>().is_ok()), "{error}");
        }
    }
}
