use crate::Folder;

#[test]
fn files_add_up() {
    let folder = Folder::new()
        .with("a.toml", "# Kept.\n[counts.op]\n3 = 1\n")
        .with("stdin", "counts.op = { 3 = 2, 1 = 5 }\nlengths.word.4 = 6");
    let sum = "[counts.op]\n1 = 5\n3 = 3\n\n[counts.word]\n\n[lengths.word]\n4 = 6\n";
    assert_eq!(folder.ok("merge a.toml -"), format!("version = 1\n\n{sum}"));
    folder.ok("merge a.toml - -o a.toml");
    assert_eq!(folder.read("a.toml"), format!("# Kept.\n{sum}"));
    folder.ok("merge - -o a.toml --add");
    assert!(folder.read("a.toml").contains("1 = 10\n3 = 5\n"));
}

#[test]
fn a_bad_file_changes_nothing() {
    let old = "[counts.op]\n3 = 1\n";
    let folder = Folder::new()
        .with("a.toml", old)
        .with("b.toml", "[counts.op]\n3 = -1\n");
    folder.fails(
        "merge a.toml b.toml -o a.toml",
        "error: b.toml:2:5: the count of `3` is -1",
    );
    folder.fails(
        "merge none.toml -o a.toml",
        "error: none.toml: cannot read the file",
    );
    assert_eq!(folder.read("a.toml"), old);
}
