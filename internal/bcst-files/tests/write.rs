//! Adding to counts files.

use std::fs;

use bcst_files::{CountedKey, Counts, Source, Tally, parse_char};

fn tally(counts: &[(&str, u64)]) -> Tally {
    let mut tally = Tally::default();
    tally.add(
        "op",
        counts
            .iter()
            .map(|&(key, count)| (CountedKey::Text(key.into()), count)),
    );
    tally
}

/// The text of a file that held `old`, after `change`.
fn after(old: &str, change: impl Fn(&std::path::Path)) -> String {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("c.toml");
    fs::write(&path, old).unwrap();
    change(&path);
    if cfg!(unix) {
        assert_eq!(fs::read_dir(folder.path()).unwrap().count(), 1);
    }
    fs::read_to_string(path).unwrap()
}

#[test]
fn a_new_file_is_sorted_by_number() {
    let expected = "version = 1\n\n[counts.op]\n-1 = 3\n9 = 2\n10 = 1\n";
    assert_eq!(
        tally(&[("10", 1), ("9", 2), ("-1", 3)]).to_string(),
        expected
    );
    let text = after("# Mine.\n", |path| {
        tally(&[("10", 1), ("-1", 3)]).add_to(path).unwrap();
        tally(&[("9", 2)]).add_to(path).unwrap();
    });
    assert_eq!(text, format!("# Mine.\n{expected}"));
}

#[test]
fn comments_other_tables_and_line_ends_stay() {
    let old = "# Top.\n[counts.op] # Head.\n# Hot.\n7 = '0x10' # Load.\n1 = 1\n\n[counts.other]\na   = 1_0\n";
    for end in ["\n", "\r\n"] {
        let added = after(&old.replace('\n', end), |path| {
            tally(&[("7", 1), ("2", 5)]).add_to(path).unwrap()
        });
        assert_eq!(
            added,
            old.replace("'0x10'", "17")
                .replace("1 = 1\n", "1 = 1\n2 = 5\n")
                .replace('\n', end)
        );
    }
    let replaced = after(old, |path| tally(&[("7", 1)]).replace_in(path).unwrap());
    assert_eq!(replaced, old.replace("'0x10'", "1").replace("1 = 1\n", ""));
}

#[test]
fn any_key_reads_back_from_any_layout() {
    let texts = ["", "a.b", "\"'\\", "\r\n\0\u{7f}\u{feff}", "]\n[counts.x]"];
    let mut keys: Vec<_> = texts
        .map(|text| CountedKey::from_bytes(text.as_bytes()))
        .into();
    keys.extend([CountedKey::from_bytes(b"\xff\0"), CountedKey::Length(3)]);
    keys.sort();
    let mut tally = Tally::default();
    tally.add("a.b", keys.iter().map(|key| (key.clone(), u64::MAX - 1)));
    for old in [
        "",
        "counts = { x = { 1 = 2 } }",
        "counts.x.1 = 2",
        "[counts]\n'a.b' = {}\r\n",
    ] {
        let text = after(old, |path| (0..2).for_each(|_| tally.add_to(path).unwrap()));
        let counts = Counts::parse(&Source::new("", text.into()).unwrap()).unwrap();
        let entries = counts.table("a.b").unwrap();
        assert!(entries.iter().map(|entry| &entry.key).eq(&keys));
        assert!(entries.iter().all(|entry| entry.count == u64::MAX));
    }
}

#[test]
fn every_character_reads_back() {
    for c in ('\0'..'\u{3000}').chain([char::MAX]) {
        assert!(
            matches!(CountedKey::from_char(c), CountedKey::Text(text) if parse_char(&text) == Some(c))
        );
    }
}

#[test]
fn a_file_of_another_kind_is_left_alone() {
    for old in ["[[dispatch]]\nname = 'op'", "version = 2", "fn main() {}"] {
        assert_eq!(
            after(old, |path| assert!(tally(&[]).replace_in(path).is_err())),
            old
        );
    }
}

#[cfg(unix)]
#[test]
fn links_and_permissions_stay() {
    use std::os::unix::fs::{PermissionsExt, symlink};
    let folder = tempfile::tempdir().unwrap();
    let (link, file) = (folder.path().join("link"), folder.path().join("new/c.toml"));
    symlink("new/c.toml", &link).unwrap();
    tally(&[("1", 1)]).add_to(&link).unwrap();
    fs::set_permissions(&file, PermissionsExt::from_mode(0o600)).unwrap();
    tally(&[("1", 1)]).add_to(&link).unwrap();
    assert!(link.is_symlink());
    assert_eq!(
        fs::metadata(&file).unwrap().permissions().mode() & 0o777,
        0o600
    );

    fs::set_permissions(&file, PermissionsExt::from_mode(0o400)).unwrap();
    assert!(
        tally(&[("1", 1)])
            .add_to(&link)
            .unwrap_err()
            .to_string()
            .ends_with("read-only")
    );
    assert_eq!(
        fs::read_to_string(file).unwrap(),
        tally(&[("1", 2)]).to_string()
    );
}

#[test]
fn a_file_of_the_first_release_opens_whole_and_takes_more() {
    let old = include_str!("written_by_0_1_0.toml").replace("\r\n", "\n");
    let counts = Counts::parse(&Source::new("", old.clone().into()).unwrap()).unwrap();
    let summary = |name| {
        let entries = counts.table(name).unwrap();
        let total: u128 = entries.iter().map(|entry| u128::from(entry.count)).sum();
        (name, entries.len(), total)
    };
    assert_eq!(
        counts.names().map(summary).collect::<Vec<_>>(),
        [
            ("arms", 2, (1 << 64) + 1),
            ("ch", 6, 6),
            ("http.method", 6, 36),
            ("op", 4, 5)
        ]
    );
    let new = after(&old, |path| tally(&[("3", 5)]).add_to(path).unwrap());
    assert_eq!(new, old.replace("\n3 = 2\n", "\n3 = 7\n"));
}
