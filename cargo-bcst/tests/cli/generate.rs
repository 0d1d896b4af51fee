use crate::Folder;

const TABLE: &str = "[[dispatch]]\nname = 'op'\ntype = 'u8'\nprofile = 'c.toml'\narms = [{ key = 1 }, { key = 3 }]\n";

fn folder() -> Folder {
    Folder::new()
        .with("sub/d.toml", TABLE)
        .with("sub/c.toml", "[counts.op]\n3 = 9\n")
}

#[test]
fn check_follows_the_table_and_its_counts() {
    let check = "generate sub/d.toml -o out.rs --check";
    let folder = folder();
    folder.fails(check, "out.rs: cannot read the file");
    folder.ok("generate sub/d.toml -o out.rs");
    let code = folder.read("out.rs");
    assert!(code.contains("pub fn op("));
    assert_eq!(folder.ok("generate sub/d.toml"), code);

    let windows = code.replace('\n', "\r\n");
    let folder = folder.with("out.rs", &windows);
    assert_eq!(folder.ok(check), "");
    let folder = folder.with("sub/c.toml", "[counts.op]\n1 = 9\n");
    folder.fails(check, "the file is out of date");
    assert_eq!(folder.read("out.rs"), windows);
}

#[test]
fn a_profile_on_standard_input_is_relative_to_the_present_folder() {
    let folder = folder().with("stdin", TABLE.replace("c.toml", "sub/c.toml"));
    assert!(folder.ok("generate -").contains("pub fn op("));
}

#[test]
fn no_file_is_lost_to_a_mistake() {
    let folder = folder()
        .with("out.rs", "old")
        .with("bad.toml", TABLE.replace("type", "tpye"));
    folder.fails("generate bad.toml -o out.rs", "bad.toml:3:1: ");
    folder.fails(
        "generate sub/d.toml -o sub/c.toml",
        "would replace an input file",
    );
    folder.fails("generate out.rs", "expected a TOML file");
    assert_eq!(folder.read("out.rs"), "old");
}
