//! Integers, characters, bytes and misspelt names.

use bcst_files::{Int, did_you_mean, parse_char, parse_hex};

#[test]
fn integers_keep_their_order_and_their_text() {
    let values: [Int; 7] = [
        Int::MIN,
        (-2).into(),
        (-1i8).into(),
        Int::ZERO,
        i128::MAX.into(),
        (1u128 << 127).into(),
        Int::MAX,
    ];
    assert!(values.is_sorted_by(|a, b| a < b));
    for value in values {
        assert_eq!(Int::parse(&value.to_string()), Some(value));
        assert_eq!(
            value.next().and_then(Int::previous),
            (value != Int::MAX).then_some(value)
        );
        assert_eq!(
            value.previous().and_then(Int::next),
            (value != Int::MIN).then_some(value)
        );
    }
    assert_eq!(values[2].next(), Some(Int::ZERO));
    assert_eq!(values[4].next(), Some(values[5]));
}

#[test]
fn integers_in_every_spelling() {
    for (text, value) in [
        ("-0", 0),
        ("+1_000", 1000),
        ("-0xFf", -255),
        ("0o17", 15),
        ("007", 7),
    ] {
        assert_eq!(Int::parse(text), Some(value.into()));
    }
    let past_the_ends = [
        format!("{}0", u128::MAX),
        format!("-{}", (1u128 << 127) + 1),
    ];
    for text in [
        "",
        "-",
        "0x",
        "0x_",
        "_1",
        "--1",
        "0b2",
        "1.0",
        " 1",
        &past_the_ends[0],
        &past_the_ends[1],
    ] {
        assert_eq!(Int::parse(text), None, "{text}");
    }
}

#[test]
fn characters_and_bytes() {
    assert_eq!(
        ["é", "U+00E9", "U"].map(parse_char),
        [Some('é'), Some('é'), Some('U')]
    );
    assert_eq!(
        ["", "ab", "U+", "U++41", "U+D800"].map(parse_char),
        [None; 5]
    );
    assert_eq!(parse_hex("00 fF"), Some(vec![0, 255]));
    assert_eq!(
        ["f", "f f", "+1", "é"].map(parse_hex),
        [None, None, None, None]
    );
}

#[test]
fn suggestions() {
    let known = ["key", "weight", "to"];
    assert_eq!(did_you_mean("Wieght", &known), "did you mean `weight`?");
    assert_eq!(did_you_mean("keys", &known), "did you mean `key`?");
    assert_eq!(
        did_you_mean("zz", &known),
        "expected one of `key`, `weight`, `to`"
    );
}
