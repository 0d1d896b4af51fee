//! What tables and trees before a `match` write, and what gets none.

use cargo_metadata::semver::Version;

use super::with_edits;
use crate::candidates::{CandidateId, Candidates, Heat, match_tree, table};
use crate::profile::Profile;
use crate::source::{CrateId, Sources};

/// The text with each table that is offered, or with each tree. The hot keys are 3, 40 and 1000.
fn edited(sources: &Sources, offer: super::super::Offer) -> Vec<String> {
    let mut profile = Profile::default();
    profile
        .calls
        .extend(sources.sites.functions.ids().map(|id| (id, 100)));
    for (key, times) in [(3, 50), (40, 30), (1000, 20)] {
        profile.add(&format!("key\t0\tu32\tnumber\t{key}\t{times}"));
    }
    let machine_code = Default::default();
    let (mut heat, mut candidates) = (
        Heat::new(sources, &profile, &machine_code),
        Candidates::default(),
    );
    heat.work = 1;
    offer(&heat, &mut candidates);
    let each = (0..candidates.all.len()).map(|at| [CandidateId(at)].into());
    each.map(|set| with_edits(sources, &candidates, &set))
        .collect()
}

fn table(text: &str) -> Option<String> {
    edited(&Sources::of_text(text), table::offer)
        .into_iter()
        .next()
}

#[test]
fn a_table_leaves_the_users_lines_where_they_are() {
    let arms =
        "    match byte {\n        b'a'..=b'z' => \"letter\",\n        _ => \"\",\n    }\n}\n";
    let head = "#[cfg(unix)]\npub fn name(byte: u8) -> &'static str {\n";
    let added =
        "    // The compiler fills this table from `name_by_match`, and follows any change to it.
    const TABLE: &[&str; 256] = &{
        let mut table = [name_by_match(0); 256];
        let mut key: u8 = 255;
        while key > 0 {
            table[key as usize] = name_by_match(key);
            key -= 1;
        }
        table
    };
    TABLE[byte as usize]
}

#[cfg(unix)]
const fn name_by_match(byte: u8) -> &'static str {
";
    let patched = [head, added, arms].concat();
    assert_eq!(table(&[head, arms].concat()), Some(patched.clone()));
    let sites = Sources::of_text(&patched).sites;
    assert!(sites.matches.iter().all(|site| site.lookup.is_none()));
}

#[test]
fn a_table_needs_types_and_results_that_the_text_shows() {
    let function =
        |types: &str, arms: &str| format!("fn f(key: {types} {{ match key {{ {arms} }} }}");
    for text in [
        function(
            "u8) -> u8",
            "b'0'..=b'9' => key - b'0', n @ b'a'..=b'f' => n - b'a' + 10, _ => 0",
        ),
        function(
            "u8) -> Option<(u8, &'static [u8])>",
            "1..=9 => Some((key & 1, &[1])), _ => None",
        ),
        function("u8) -> f32", "1..=9 => 0.5, _ => f32::NAN"),
        function("u8) -> Cost", "1..=9 => 1, _ => 2") + "type Cost = u32;",
        "impl K { fn f(key: u8) { let n: u8 = match key { 1..=9 => Self::N, _ => 0 }; } }".into(),
        "fn f(key: u8) -> bool { g() && (key == b'a' || key.is_ascii_hexdigit()) }".into(),
    ] {
        let tuned = table(&text).expect(&text);
        assert!(
            !text.contains("Cost") || tuned.contains("&[Cost; 256]"),
            "{tuned}"
        );
    }
    for text in [
        function("Unit) -> u8", "1..=9 => 1, _ => 0") + "type Unit = u8;",
        function("u8) -> u8", "1..=9 => 1, _ => key + 1"),
        function("u8) -> u8", "1..=9 => key - 2, _ => 0"),
        function("u8) -> u8", "1..=9 => 1, _ => 1 << key"),
        function("u8) -> u8", "1..=9 => 1, _ => 9 / key"),
        function("u8) -> u8", "1..=9 => 1, _ => BASE + 1") + "const BASE: u8 = 1;",
        function("u8) -> u8", "1..=9 => 1, _ => unreachable!()"),
        function("u8) -> usize", "1..=9 => 1, _ => key as usize * 1000"),
        function("u8) -> f32", "1..=9 => 0.5, _ => 1.0 / 3.0"),
        function("u8) -> f32", "1..=9 => 0.5, _ => key as f32"),
        function("u8) -> &'static u8", "1..=9 => &ONE, _ => &0") + "static ONE: u8 = 1;",
        function("u8) -> &'static u8", "1..=9 => &ONE, _ => &0")
            + "const ONE: u8 = 1; #[cfg(a)] static ONE: u8 = 1;",
        function("u8) -> &'static u8", "1..=9 => &other::ONE, _ => &0"),
        function("u8) -> K", "1..=9 => K::A, _ => K::B")
            + "#[cfg_attr(not(a), derive(Clone, Copy))] enum K { A, B }",
        "fn f(key: Token) -> bool { key == b'a' || key == b'b' || key == b'c' }".into(),
        "fn f(key: u8) -> bool { let key = g(key); key == b'a' || key == b'b' || key == b'c' }"
            .into(),
        "fn f(key: u8) { const N: u8 = 1; let n: u8 = match key { 1..=9 => N, _ => 0 }; }".into(),
        "fn f(key: &u8) -> u8 { match key { &b'a' => 1, _ => 0 } }".into(),
        "fn f(key: u8) { #[cfg(a)] { let n: u8 = match key { 1..=9 => N, _ => 0 }; } } #[cfg(a)] const N: u8 = 1;".into(),
        "fn f(key: u8) { #[cfg(a)] g(key == b'a' || key.is_ascii_hexdigit()); }".into(),
        "impl other::K { fn f(key: u8) { let n: u8 = match key { 1..=9 => Self::N, _ => 0 }; } }".into(),
        "#[rewrite] fn f(key: u8) -> u8 { match key { 1..=9 => 1, _ => 0 } }".into(),
    ] {
        assert_eq!(table(&text), None);
    }
}

#[test]
fn a_table_follows_the_rust_version() {
    let tables = |minor| {
        let mut sources = Sources::of_text(
            "fn f(c: char) -> u8 { match c { 'a'..='z' => 1, 'A'..='Z' => 1, '0'..='9' => 1, '!'..='/' => 1, _ => 0 } }",
        );
        sources.crates[CrateId::FIRST].rust_version = Some(Version::new(1, minor, 0));
        edited(&sources, table::offer).concat()
    };
    assert_eq!(tables(45), "");
    assert!(tables(66).contains("key as char") && !tables(66).contains("from_u32"));
    assert!(tables(67).contains("from_u32"));
}

#[test]
fn a_tree_stands_before_any_results_unless_a_move_could_change_them() {
    let arms = String::from_iter(
        (0..12).map(|it| format!("{}..={} => g({it}), ", 100 * it, 100 * it + 20)),
    );
    let trees = |before: &str, after: &str| {
        let text = format!("{before} {{ match key {{ {arms} _ => panic!() }} }} {after}");
        edited(&Sources::of_text(&text), match_tree::offer)
    };
    let method = &trees("impl<T> A<T> { fn f(&mut self, key: u32) -> T", "}")[0];
    assert!(
        method.contains("if key < 21 { Self::f_by_match(self, key) }"),
        "{method}"
    );
    let mut old = Sources::of_text(&format!(
        "fn f(key: u32) {{ match key {{ {arms} _ => () }} }}"
    ));
    old.crates[CrateId::FIRST].rust_version = Some(Version::new(1, 30, 0));
    assert_eq!(edited(&old, match_tree::offer), [""; 0]);
    for (before, after) in [
        (
            "impl Index<u32> for A { fn index(&self, key: u32) -> &u8",
            "}",
        ),
        ("#[track_caller] fn f(key: u32) -> u8", ""),
        ("async fn f(key: u32) -> u8", ""),
        ("#[methods] impl A { fn f(key: u32) -> u8", "}"),
        ("fn f(key: u32) -> u8", "fn g(n: u32) -> u8 { f(n) }"),
    ] {
        assert_eq!(trees(before, after), [""; 0]);
    }
}
