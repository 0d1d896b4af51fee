//! A tree before a binary search agrees with the standard library, and is offered only where it must.

use std::collections::BTreeSet;

use cargo_metadata::semver::Version;
use fastrand::Rng;

use super::compiled::{forced, output, variants};
use crate::source::{CrateId, Sources, words};

/// The type of an entry, the entry for the key `K`, and a search of `TABLE` for `key`.
const SEARCHES: [(&str, &str, &str); 6] = [
    ("u32", "K", "TABLE.binary_search(&key)"),
    ("u32", "K", "TABLE.partition_point(|entry| *entry <= key)"),
    (
        "(u32, char)",
        "(K, 'x')",
        "TABLE.binary_search_by_key(&key, |entry| entry.0)",
    ),
    ("&str", "\"K\"", "TABLE.binary_search(&&*key.to_string())"),
    (
        "(u32, u32, bool)",
        "(K, K + 1, true)",
        "TABLE.binary_search_by(|&(low, high, _)| if key < low { Greater } else if high < key { Less } else { Equal })",
    ),
    ("u32", "K", "find(key, TABLE)"),
];
const FIND: &str = "fn find(key: u32, table: &[u32]) -> Result<usize, usize> {\n    table.binary_search_by(|entry| entry.cmp(&key))\n}\n";

/// Makes new keys for a table from its own.
type Change = fn(&mut Rng, &BTreeSet<u32>) -> BTreeSet<u32>;

/// Keys of three digits, so that their strings are sorted too, and with room for ranges of two.
fn keys(random: &mut Rng, count: usize) -> BTreeSet<u32> {
    (0..count).map(|_| 2 * random.u32(60..490)).collect()
}

fn table(entry: &str, keys: &BTreeSet<u32>) -> String {
    let entries = keys
        .iter()
        .map(|key| entry.replace('K', &key.to_string()) + ", ");
    format!("/*<*/ &[{}] /*>*/", String::from_iter(entries))
}

/// Gives each table of the program other keys, which `change` makes of its own.
fn with_tables(program: &str, own: &[BTreeSet<u32>], change: Change) -> String {
    let (mut parts, mut random) = (program.split("/*<*/"), Rng::with_seed(2));
    let mut changed = parts.next().unwrap().to_owned();
    for (number, part) in parts.enumerate() {
        changed += &table(
            SEARCHES[number % SEARCHES.len()].1,
            &change(&mut random, &own[number]),
        );
        changed += part.split_once("/*>*/").unwrap().1;
    }
    changed
}

#[test]
fn a_tree_stays_right_when_its_table_grows_shrinks_or_changes() {
    let mut random = Rng::with_seed(1);
    let (mut program, mut calls, mut tables) = (String::new(), String::new(), Vec::new());
    for number in 0..4 * SEARCHES.len() {
        let (entry_type, entry, search) = SEARCHES[number % SEARCHES.len()];
        let count = random.usize(12..200);
        let own = keys(&mut random, count);
        let names = |text: &str| {
            text.replace("TABLE", &format!("T{number}"))
                .replace("find", &format!("find{number}"))
        };
        let find = if search.starts_with("find") { FIND } else { "" };
        program += &names(&format!(
            "const TABLE: &[{entry_type}] = {};\nfn f{number}(key: u32) -> impl std::fmt::Debug {{\n    {search}\n}}\n{find}",
            table(entry, &own)
        ));
        // The first and the last outcome are sometimes hot.
        let mut hot = Vec::from_iter((0..20).map(|_| random.u32(100..1000)));
        hot.extend(
            [100, 999, *own.first().unwrap(), *own.last().unwrap()]
                .into_iter()
                .filter(|_| random.bool()),
        );
        let queries = hot.iter().flat_map(|key| vec![*key; 1 << random.u8(0..5)]);
        calls += &format!("ask(&{:?}, f{number});\n", Vec::from_iter(queries));
        tables.push(own);
    }
    program += &format!(
        "use std::cmp::Ordering::*;
        fn ask<R: std::fmt::Debug>(hot: &[u32], f: fn(u32) -> R) {{
            let keys = if std::env::args().len() > 1 {{ (100..1000).collect() }} else {{ hot.to_vec() }};
            println!(\"{{:?}}\", Vec::from_iter(keys.into_iter().map(f)));
        }}
        fn main() {{ {calls} }}"
    );
    let sources = Sources::of_text(&program);
    let candidates = forced(&sources);
    let trees = candidates
        .all
        .iter()
        .filter(|it| it.what.contains("frequent outcomes"));
    assert_eq!(
        BTreeSet::from_iter(trees.map(|it| it.place.line)).len(),
        tables.len()
    );
    let changes: [Change; 4] = [
        |_, own| own.clone(),
        |random, own| own | &keys(random, 30),
        |random, own| {
            own.iter()
                .copied()
                .take(random.usize(0..own.len()))
                .collect()
        },
        |random, own| {
            keys(random, 4 * own.len())
                .into_iter()
                .take(own.len())
                .collect()
        },
    ];
    let variants = variants(&sources, &candidates);
    for change in changes {
        let expected = output(&with_tables(&program, &tables, change), &[]);
        for edited in &variants {
            assert!(
                output(&with_tables(edited, &tables, change), &[]) == expected,
                "{edited}"
            );
        }
    }
}

#[test]
fn a_search_is_a_site_only_if_its_text_shows_a_fixed_table_and_no_effects() {
    let is_site = |items: &str| {
        !Sources::of_text(&format!("const A: &[u8] = &[1, 2]; {items}"))
            .sites
            .searches
            .is_empty()
    };
    let helper = "fn find(t: &[u8]) { t.binary_search(&1); }";
    for items in [
        "fn f() { A[1..].binary_search(&1); }",
        "static B: [u8; 1] = [1]; fn f() { B.binary_search(&1); }",
        "fn f(&self) { A.binary_search_by(|e| { let &(a, _) = e; a.cmp(&self.key) }); }",
        "fn f(c: u8) { A.as_slice().binary_search_by(|e| u32::from(*e).cmp(&(c as u32))); }",
        "fn find(t: &[u8; 2]) { t.binary_search(&1); } fn f() { find(A); }",
        "const B: &[u8] = &[ONE]; const ONE: u8 = 1; fn f() { B.binary_search(&1); }",
        "mod t { #[cfg(a)] pub const B: &[u8] = &[1]; } #[cfg(a)] use t::B; #[cfg(a)] fn f() { B.binary_search(&1); }",
        "fn f() { #[cfg(more)] g(); A.binary_search(&1); }",
        &format!("mod private {{ pub {helper} }} fn f() {{ private::find(A); find(&A[..1]); }}"),
    ] {
        assert!(is_site(items), "{items}");
    }
    for items in [
        "fn f(n: usize) { A[n..].binary_search(&1); }",
        "fn f(&self) { self.table.binary_search(&1); }",
        "static mut B: [u8; 1] = [1]; unsafe fn f() { B.binary_search(&1); }",
        "static B: LazyLock<Vec<u8>> = LazyLock::new(make); fn f() { B.binary_search(&1); }",
        "const B: &[u8] = &[1, #[cfg(more)] 1]; fn f() { B.binary_search(&1); }",
        "#[cfg(more)] const A: &[u8] = &[1, 1]; fn f() { A.binary_search(&1); }",
        "#[cfg(more)] use other::B as A; fn f() { A.binary_search(&1); }",
        "fn f() { A.binary_search_by(|e| { n += 1; e.cmp(&1) }); }",
        "fn f() { A.binary_search_by(|e| { n.set(1); e.cmp(&1) }); }",
        "fn f() { A.binary_search_by(|e| { trace!(); e.cmp(&1) }); }",
        "fn f() { A.binary_search_by(|e| weigh(e).cmp(&1)); }",
        "fn f() { A.binary_search_by(|e| (e + 1).cmp(&1)); }",
        "fn f() { A.binary_search_by(compare); }",
        "#[cfg(more)] use other::A; fn f() { A.binary_search(&1); }",
        "const B: &[u8] = &[1, N]; const N: u8 = M; #[cfg(a)] const M: u8 = 1; #[cfg(not(a))] const M: u8 = 2; fn f() { B.binary_search(&1); }",
        "const B: &[u8] = &[1, N]; const N: u8 = if cfg!(a) { 1 } else { 2 }; fn f() { B.binary_search(&1); }",
        "pub trait T { const B: &[u8] = &[1]; fn f() { Self::B.binary_search(&1); } }",
        "trait T { fn binary_search(&self, key: &u8); } fn f() { A.binary_search(&1); }",
        "trait T { fn rev(self) -> u8; } fn f() { A.binary_search_by(|e| e.rev().cmp(&1)); }",
        "fn f() { #[cfg(more)] A.binary_search(&1); }",
        "fn f() { match k { #[cfg(more)] 1 => A.binary_search(&1), _ => g() } }",
        "fn f() { S { #[cfg(more)] at: A.binary_search(&1) }; }",
        "fn f() { g(#[cfg(more)] A.binary_search(&1).is_ok()); }",
        "#[cfg_attr(more, rewrite)] mod m { fn f() { A.binary_search(&1); } }",
        "fn f() { A.binary_search_by(|e| if e < low { Less } else if e > high { Greater } else { Equal }); }",
        "fn f() { A.binary_search_by(|e| if keys.contains(e) { Equal } else { e.cmp(keys.start()) }); }",
        "fn f() { A.binary_search_by(|e| e.as_bytes().len().cmp(&n)); }",
        "fn f() { A.binary_search_by(|e| e.bytes().map(|b| b & 31).cmp(key.bytes())); }",
        "fn f() { A.binary_search_by(|e| { for (a, b) in e.iter().zip(key) { if a != b { return a.cmp(b); } } Equal }); }",
        &format!("pub {helper} fn f() {{ find(A); }}"),
        &format!("mod private {{ pub {helper} }} pub use private::*; fn f() {{ find(A); }}"),
        &format!("{helper} fn f(own: &[u8]) {{ find(A); #[cfg(more)] find(own); }}"),
        &format!("{helper} fn f() {{ find(A); all.map(find); }}"),
    ] {
        assert!(!is_site(items), "{items}");
    }
}

#[test]
fn only_tables_that_the_run_finds_sorted_get_a_tree() {
    let numbers = |range: std::ops::Range<u32>, last: &str| {
        String::from_iter(range.map(|it| format!("{}, ", 10 * it))) + last
    };
    let ranges = |last: &str| {
        String::from_iter((0..20).map(|it| format!("({}, {}), ", 10 * it, 10 * it + 5))) + last
    };
    let by_range =
        "binary_search_by(|r| if key < r.0 { Greater } else if r.1 < key { Less } else { Equal })";
    let program = format!(
        "use std::cmp::Ordering::*;
        const GOOD: &[u32] = &[{}]; const LONG: &[u32] = &[{}]; const EQUAL: &[u32] = &[{}];
        const UNSORTED: &[u32] = &[{}]; const TWIN: &[u32] = &[{}]; const UNSEEN: &[u32] = &[{}];
        const RANGES: &[(u32, u32)] = &[{}]; const OVERLAPPING: &[(u32, u32)] = &[{}];
        fn find(key: u32, table: &[u32]) -> Result<usize, usize> {{ table.binary_search_by(|it| it.cmp(&key)) }}
        fn main() {{
            let is_all = std::env::args().len() > 1;
            for key in if is_all {{ 0..400 }} else {{ 28..31 }} {{
                let found = [find(key, GOOD), find(key, LONG), find(key, EQUAL), find(key, TWIN)];
                let more = [UNSORTED.binary_search(&key), RANGES.{by_range}, OVERLAPPING.{by_range}];
                println!(\"{{found:?}} {{more:?}} {{:?}}\", is_all.then(|| find(key, UNSEEN)));
            }}
        }}",
        numbers(0..20, ""), numbers(0..30, ""), numbers(0..20, "190"), numbers(0..20, "5"), numbers(0..25, ""), numbers(0..24, "230"),
        ranges(""), ranges("(195, 200)"),
    );
    let sources = Sources::of_text(&program);
    let candidates = forced(&sources);
    let named = candidates.all.iter().flat_map(|it| words(&it.what));
    let tables =
        BTreeSet::from_iter(named.filter(|it| it.len() > 1 && it.chars().all(char::is_uppercase)));
    assert_eq!(tables, ["GOOD", "LONG", "RANGES"].into());
    let expected = output(&program, &[]);
    for edited in variants(&sources, &candidates) {
        assert!(output(&edited, &[]) == expected, "{edited}");
    }
}

#[test]
fn the_counting_build_checks_all_that_a_comparator_could_run_code_on() {
    for (body, operand) in [
        ("u32::from(e.0).cmp(&key)", "e.0"),
        ("{ let high = e.0 >> 8; high.cmp(&key) }", "e.0"),
        ("KEY.cmp(e)", "KEY"),
        ("{ { let key = e; } key.cmp(e) }", "key"),
        ("{ for key in key { return key.cmp(e); } Less }", "key"),
    ] {
        let text = format!("const A: &[E] = &[]; fn f() {{ A.binary_search_by(|e| {body}); }}");
        let searches = Sources::of_text(&text).sites.searches;
        let operands = &searches.first().expect(body).comparator.operands;
        assert!(operands.iter().any(|it| it == operand), "{body}");
    }
}

#[test]
fn a_table_must_be_sorted_in_the_way_that_its_comparator_reads_it() {
    let program = r#"use std::cmp::Ordering::*;
        const LETTERS: &[u8] = &[1, 2, 3, 4, 5, 6, b'A', b'B', b'a'];
        const FOLDED: &[u8] = &[1, 2, 3, 4, 5, 6, b'A', b'B', b'c'];
        const BY_LENGTH: &[&str] = &["a", "b", "c", "d", "e", "z", "xx", "yy"];
        const SHORT_FIRST: [&str; 8] = ["a", "b", "c", "d", "e", "z", "xx", "yy"];
        const SPANS: &[std::ops::RangeInclusive<u8>] = &[0..=0, 1..=1, 2..=3, 4..=5, 6..=7, 8..=9, 10..=11, 12..=13];
        const PAIRS: [(u8, u8); 8] = [(0, 0), (1, 1), (2, 3), (4, 5), (6, 7), (8, 9), (10, 11), (12, 13)];
        fn pair(c: u8, pairs: &[(u8, u8); 8]) -> Result<usize, usize> {
            pairs.binary_search_by(|&(a, b)| if (a..=b).contains(&c) { Equal } else { u32::from(a).cmp(&(c as u32)) })
        }
        fn main() {
            let keys = [(2_u8, "b"), (b'a', "z"), (9, "xx")];
            for &(c, word) in &keys[..if std::env::args().len() > 1 { 3 } else { 1 }] {
                let found = [
                    LETTERS.binary_search_by(|e| e.to_ascii_lowercase().cmp(&c)),
                    FOLDED.binary_search_by(|e| e.to_ascii_lowercase().cmp(&c)),
                    BY_LENGTH.binary_search_by(|e| e.cmp(&word)),
                    SHORT_FIRST.as_slice().binary_search_by(|e| e.len().cmp(&word.len()).then_with(|| e.cmp(&word))),
                    SPANS.binary_search_by(|e| if e.contains(&c) { Equal } else { e.start().cmp(&c) }),
                    pair(c, &PAIRS),
                ];
                println!("{found:?}");
            }
        }"#;
    let mut sources = Sources::of_text(program);
    let candidates = forced(&sources);
    let named = candidates
        .all
        .iter()
        .filter_map(|it| it.what.split_once("outcomes in `"));
    let tables = BTreeSet::from_iter(named.map(|(_, it)| it.trim_end_matches('`')));
    assert_eq!(tables, ["FOLDED", "PAIRS", "SHORT_FIRST", "SPANS"].into());
    let expected = output(program, &[]);
    assert_eq!(output(&variants(&sources, &candidates)[0], &[]), expected);

    sources.crates[CrateId::FIRST].rust_version = Some(Version::new(1, 17, 0));
    let old = variants(&sources, &forced(&sources)).remove(0);
    for newer in ["impl ", "rustfmt::", "const fn", "-> std::"] {
        assert!(old.contains("_search(") && !old.contains(newer), "{old}");
    }
    assert_eq!(output(&old, &[]), expected);
}

#[test]
fn a_tree_builds_in_the_2015_edition_with_and_without_std() {
    let mut sources = Sources::of_text(
        "#![cfg_attr(wide, no_std)]
        pub mod inner {
            const A: &[u8] = &[1, 2, 3, 4, 5, 6, 7, 8];
            pub fn has(key: u8) -> bool { A.binary_search(&key).is_ok() }
        }
        pub fn main() { inner::has(3); }",
    );
    sources.crates[CrateId::FIRST].edition = "2015".into();
    let edited = variants(&sources, &forced(&sources)).remove(0);
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("lib.rs"), &edited).unwrap();
    for cfg in ["--cfg=wide", "--cfg=narrow"] {
        let mut rustc = std::process::Command::new("rustc");
        rustc.args([
            "--edition=2015",
            "--crate-type=lib",
            "--emit=metadata",
            cfg,
            "lib.rs",
        ]);
        assert!(
            rustc.current_dir(&folder).status().unwrap().success(),
            "{edited}"
        );
    }
}
