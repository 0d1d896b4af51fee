//! Input under the size limit gets an answer or an error, and never exhausts memory.

use crate::Folder;

const FUNCTION: &str = "[[dispatch]]\nname = 'f'\ntype = 'u32'\n";

#[test]
fn an_array_that_no_function_could_have_is_refused() {
    let file = format!(
        "{FUNCTION}arms = [{{ key = [{}] }}]",
        "1,".repeat(1_100_000)
    );
    let folder = Folder::new().with("d.toml", file);
    for command in ["generate d.toml", "explain d.toml", "merge d.toml"] {
        folder.fails(
            command,
            "d.toml:4:2000019: this array has over 1000000 values",
        );
    }
}

#[test]
fn more_tables_than_a_valid_file_has_are_refused() {
    let line = |at| format!("k{at}{} = 1\n", ".a".repeat(30));
    let folder = Folder::new().with("c.toml", String::from_iter((0..290_000).map(line)));
    folder.fails("merge c.toml", "the file has over 8388608 tables");
}

#[test]
fn brackets_and_commas_in_strings_and_comments_do_not_count() {
    let list = format!("[{}", ",".repeat(1_100_000));
    let file = format!("[counts.a] # it's {list}\n'{list}' = '''1'''\n\"\\\"{list}\" = 2\n");
    let merged = Folder::new().with("c.toml", file).ok("merge c.toml");
    assert_eq!(merged.matches(&list).count(), 2);
}

#[test]
fn a_huge_key_is_shortened_in_an_error() {
    let key = "é".repeat(100_000);
    let folder = Folder::new()
        .with("count.toml", format!("[counts.f]\n'{key}' = many\n"))
        .with(
            "twice.toml",
            format!("[counts.f]\n'{key}' = 1\n'{key}' = 2\n"),
        )
        .with(
            "key.toml",
            format!("{FUNCTION}arms = [{{ key = '{key}' }}]"),
        )
        .with("field.toml", format!("{FUNCTION}'{key}' = 1"))
        .with(
            "option.rs",
            format!("dispatch!(#[bcst({key})] match x {{ _ => 1 }})"),
        );
    for (command, advice) in [
        ("merge count.toml", "write a whole number"),
        ("merge twice.toml", "is given twice; keep one"),
        ("generate key.toml", "is not an integer"),
        ("generate field.toml", "expected one of"),
        ("explain option.rs", "expected one of"),
    ] {
        folder.fails(command, advice);
        assert!(
            folder.run(command).stderr.chars().count() < 500,
            "{command}"
        );
    }
}

/// Other systems do not enforce `ulimit -v`.
#[cfg(target_os = "linux")]
#[test]
fn each_reader_refuses_what_would_not_fit_the_address_space() {
    let lines = |count, line: &dyn Fn(u32) -> String| String::from_iter((0..count).map(line));
    let sum = format!("[{}]", "a,".repeat(4000));
    let values = lines(500, &|at| format!("{{ key = {at}, value = '{sum}' }},"));
    let folder = Folder::new()
        .with("small.toml", "[counts.a]\n1 = 1\n")
        .with(
            "dots.toml",
            lines(50_000, &|at| format!("k{at}{} = 1\n", ".a".repeat(30))),
        )
        .with("nested.toml", "[[[[[[[[[[]]]]]]]]]],".repeat(150_000))
        .with(
            "values.toml",
            format!("{FUNCTION}returns = 'A'\narms = [{values}]"),
        )
        .with(
            "profile.toml",
            format!("{FUNCTION}profile = 'dots.toml'\narms = [{{ key = 1 }}]"),
        )
        .with(
            "doc.toml",
            format!(
                "{FUNCTION}arms = [{{ key = 1 }}]\ndoc = '''{}'''",
                "\n".repeat(1_000_000)
            ),
        )
        .with("file.rs", "();".repeat(4_000_000))
        .with(
            "call.rs",
            format!("dispatch!(match x {{ _ => [{}] }})", "a,".repeat(1_200_000)),
        );
    for command in [
        "merge dots.toml",
        "merge small.toml -o dots.toml",
        "generate nested.toml",
        "generate values.toml",
        "generate profile.toml",
        "generate doc.toml",
        "explain nested.toml",
        "explain file.rs",
        "explain call.rs",
    ] {
        let output = std::process::Command::new("sh")
            .args(["-c", &format!("ulimit -v 1000000 && exec \"$0\" {command}")])
            .arg(env!("CARGO_BIN_EXE_bcst"))
            .current_dir(&folder.0)
            .output()
            .unwrap();
        let error = String::from_utf8_lossy(&output.stderr);
        assert!(
            output.status.code() == Some(1) && error.contains("MiB of memory"),
            "{command}: {error}"
        );
    }
}
