//! The docs show what the command does today.

use std::fs;

use crate::Folder;

fn doc(name: &str) -> String {
    let path = format!("{}/../docs/{name}", env!("CARGO_MANIFEST_DIR"));
    fs::read_to_string(path).unwrap().replace("\r\n", "\n")
}

/// The first block of `language` on a page.
fn block(page: &str, language: &str) -> String {
    doc(page)
        .split("```")
        .find_map(|block| block.strip_prefix(language)?.strip_prefix('\n'))
        .unwrap()
        .into()
}

#[test]
fn the_example_of_explain_is_current() {
    assert_eq!(block("command.md", "toml"), doc("tree.toml"));
    let folder = Folder::new().with("tree.toml", doc("tree.toml"));
    let report = folder.ok("explain tree.toml");
    assert!(report.starts_with(&block("command.md", "text")), "{report}");
    let command = "bcst explain docs/tree.toml -o docs/tree.svg";
    assert!(
        folder.ok("explain tree.toml -f svg") == doc("tree.svg"),
        "run `{command}`"
    );
}

#[test]
fn the_example_of_a_counts_file_is_read() {
    let merged = Folder::new()
        .with("stdin", block("counts.md", "toml"))
        .ok("merge -");
    assert!(merged.contains("GET = 7000\n") && merged.contains("[hex.method]\nfffe = 1\n"));
}

#[test]
fn the_walk_through_shows_the_tree_of_its_counts() {
    let folder = Folder::new()
        .with("main.rs", block("walk-through.md", "rust"))
        .with("counts.toml", block("walk-through.md", "toml"))
        .with("Cargo.toml", "");
    let report = folder.ok("explain main.rs");
    assert!(
        report.starts_with(&block("walk-through.md", "text")),
        "{report}"
    );
}

#[test]
fn the_readme_is_right_about_its_examples() {
    let folder = Folder::new()
        .with(
            "a.rs",
            block("../README.md", "rust").replace("assert_eq!", "// "),
        )
        .with("a.toml", block("../README.md", "toml"));
    let report = folder.ok("explain a.rs");
    assert!(
        report.contains("2.120  this tree") && report.contains("9.640  source order"),
        "{report}"
    );
    assert!(folder.ok("generate a.toml").contains("pub fn script("));
}
