//! Counts files, as both front ends read them through `profile`.

use std::fs;

use crate::{body, expand, generate, generate_with};

fn file(key_type: &str, fields: &str) -> String {
    format!("[[dispatch]]\nname = 'f'\ntype = '{key_type}'\n{fields}")
}

fn with_counts(counts: impl AsRef<[u8]>) -> Result<String, String> {
    let arms = "arms = [{ key = 1, weight = 999 }, { key = 3 }, { key = 5 }, { key = 70 }]";
    generate_with(
        file("u8", &format!("profile = 'counts.toml'\n{arms}")),
        counts,
    )
}

/// What the macro gives for `input`, whose table `f` has these counts.
fn expand_with(counts: &str, input: &str) -> String {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("counts.toml");
    fs::write(&path, counts).unwrap();
    expand(&format!(
        "#[bcst(name = \"f\", profile = {path:?})] {input}"
    ))
    .to_string()
}

fn first_test(code: &str) -> &str {
    code.split(" if ")
        .nth(1)
        .unwrap()
        .split(" {")
        .next()
        .unwrap()
}

const COUNTS: &str = "version = 1\n[counts.f]\n1 = 2\n3 = 30\n5 = 900\n70 = 4\n";

#[test]
fn counts_replace_the_weights_in_both_front_ends() {
    let weighted = "arms = [{ key = 1, weight = 2 }, { key = 3, weight = 30 }, \
                    { key = 5, weight = 900 }, { key = 70, weight = 4 }]";
    let expected = generate(file("u8", weighted)).unwrap();
    assert_eq!(with_counts(COUNTS).unwrap(), expected);
    let from_macro = expand_with(COUNTS, "fn f(key: u8) -> Option<usize>; 1 => 999, 3, 5, 70");
    assert_eq!(body(&from_macro), body(&expected));
}

#[test]
fn spellings_encodings_and_order_do_not_show() {
    let expected = with_counts(COUNTS).unwrap();
    let utf16 = format!("\u{feff}{}", COUNTS.replace('\n', "\r\n"));
    let utf16: Vec<_> = utf16.encode_utf16().flat_map(u16::to_le_bytes).collect();
    assert_eq!(with_counts(utf16).unwrap(), expected);
    let inline = "counts = { f = { 0x46 = 4, '5' = '9_00', 0b11 = 0x1e, 01 = 2 }, g = { 1 = 9 } }\nversion = 1";
    assert_eq!(with_counts(inline).unwrap(), expected);
}

#[test]
fn two_spellings_of_a_key_add_up() {
    let counts = "version = 1\n[counts.f]\n3 = 500\n5 = 300\n0x5 = 300\n0b101 = 300";
    assert_eq!(first_test(&with_counts(counts).unwrap()), "__key == 5");
    let counts = "version = 1\n[counts.f]\na = 500\n'é' = 300\n'U+00E9' = 300\n'u+e9' = 300";
    assert_eq!(
        first_test(&expand_with(counts, "'a', 'é', 'z'")),
        "__key == 'é'"
    );
}

#[test]
fn stale_counts_still_build() {
    // 70 has been added since, and 9 removed.
    let stale = with_counts("version = 1\n[counts.f]\n5 = 900\n9 = 40\n1 = 1").unwrap();
    assert_eq!(first_test(&stale), "__key == 5");
    assert!(stale.contains("Some(3)"));
    assert!(with_counts("version = 1\n[counts.f]").is_ok());

    let counts = "version = 1\n[counts.f]\n'Op::Gone' = 50\n'Op::Store(_)' = 900";
    let hot = expand_with(
        counts,
        "match op { Op::Load => 1, Op::Store(_) => 2, Op::New => 3 }",
    );
    assert!(
        hot.find("Store") < hot.find("Load") && !hot.contains("compile_error"),
        "{hot}"
    );
}

#[test]
fn errors_point_into_both_files() {
    let error = |counts| with_counts(counts).unwrap_err();
    let (profile, hint) = ("dispatch.toml:4:11: counts.toml", "did you mean `F`?");
    assert!(error("version = 1\n[counts.f]\n1 = -2").starts_with(&format!("{profile}:3:5: ")));
    assert!(
        error("version = 1\n[counts.f]\nGET = 2")
            .starts_with(&format!("{profile}:3:1: \"GET\" is not an integer"))
    );
    assert!(
        error("version = 1\n[counts.f]\n256 = 2")
            .starts_with(&format!("{profile}:3:1: 256 does not fit"))
    );
    assert!(error("version = 2").starts_with(&format!("{profile}:1:11: the file has version 2")));
    let absent = error("version = 1\n[counts.F]");
    assert!(
        absent.starts_with(&format!("{profile}:1:1: no counts for the table \"f\""))
            && absent.contains(hint),
        "{absent}"
    );
    let missing = generate(file("u8", "profile = 'missing.toml'\narms = []")).unwrap_err();
    assert!(missing.starts_with("dispatch.toml:4:11: missing.toml: there is no such counts file"));
    assert!(missing.ends_with("add it to `include` in Cargo.toml"));
    assert!(expand_with("version = 1\n[counts.f]\n1 = x", "1, 2").contains("counts.toml:3:5: "));
}
