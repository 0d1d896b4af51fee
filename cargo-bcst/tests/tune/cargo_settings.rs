//! Tune builds and starts a program as Cargo does, whatever Cargo's configuration is.
//!
//! Each program prints what it saw and fails. Tune then shows that output and stops, so nothing
//! here is timed.

use std::fs;
use std::os::unix::fs::PermissionsExt;
use std::path::PathBuf;
use std::process::{Command, Stdio};

use tempfile::TempDir;

use crate::workspace::{bcst, succeeds};

const MANIFEST: &str = "[package]\nname = 'app'\nedition = '2024'\n[workspace]\n";
const CONFIG: &str = ".cargo/config.toml";

struct Project {
    root: PathBuf,
    _folder: TempDir,
}

/// A program that prints the value of `expression` in brackets, and fails.
fn printing(expression: &str) -> String {
    format!("fn main() {{ eprintln!(\"[{{}}]\", {expression}); std::process::exit(1) }}")
}

impl Project {
    /// A package whose binary prints `expression`. The `files` may replace its own.
    fn new(expression: &str, files: &[(&str, &str)]) -> Self {
        let folder = tempfile::tempdir().unwrap();
        let root = folder.path().canonicalize().unwrap().join("app");
        let main = printing(expression);
        let own = [("Cargo.toml", MANIFEST), ("src/main.rs", &main)];
        for (path, text) in own.iter().chain(files) {
            let path = root.join(path);
            fs::create_dir_all(path.parent().unwrap()).unwrap();
            fs::write(&path, text).unwrap();
            if text.starts_with("#!/") {
                fs::set_permissions(path, fs::Permissions::from_mode(0o755)).unwrap();
            }
        }
        Self {
            root,
            _folder: folder,
        }
    }

    /// Asserts that tune fails with `expected` on its standard error, and returns all of that.
    #[track_caller]
    fn says(&self, arguments: &[&str], expected: &str) -> String {
        let mut tune = Command::new(bcst());
        tune.current_dir(&self.root).stdin(Stdio::null());
        tune.env_remove("CARGO_TARGET_DIR")
            .env_remove("RUSTC_WRAPPER");
        let output = tune.arg("tune").args(arguments).output().unwrap();
        let said = String::from_utf8_lossy(&output.stderr).into_owned();
        assert!(
            !output.status.success() && said.contains(expected),
            "{said}"
        );
        said
    }
}

#[test]
fn a_build_script_may_run_cargo() {
    let script = r#"fn main() {
        let out = format!("--target-dir={}/guest", std::env::var("OUT_DIR").unwrap());
        for target_dir in [None, Some(out)] {
            let mut cargo = std::process::Command::new(std::env::var("CARGO").unwrap());
            cargo.current_dir("guest").args(["build", "--release"]).args(target_dir);
            assert!(cargo.status().unwrap().success());
        }
    }"#;
    let guest = MANIFEST.replace("app", "guest");
    let files = [
        ("build.rs", script),
        ("guest/Cargo.toml", &guest),
        ("guest/src/main.rs", "fn main() {}"),
    ];
    let project = Project::new("6 * 7", &files);
    project.says(&[], "[42]");
    assert!(!project.root.join("guest/target").exists());
}

#[test]
fn a_new_target_folder_is_tagged_and_the_users_build_folder_is_left_alone() {
    let project = Project::new("6 * 7", &[(CONFIG, "build.build-dir = 'objects'")]);
    project.says(&[], "[42]");
    let tag = fs::read_to_string(project.root.join("target/CACHEDIR.TAG")).unwrap();
    assert!(tag.starts_with("Signature: 8a477f597d28d172789f06886806bc55"));
    assert!(!project.root.join("objects").exists());
}

#[test]
fn a_relative_variable_keeps_its_slash_and_leads_to_its_files() {
    let config = "[env]
        TOP = { value = '', relative = true }
        BUILT = { value = 'target/assets', relative = true }
        CACHED = { value = 'cache/', relative = true }";
    let expression = r#"concat!(
        include_str!(concat!(env!("TOP"), "a")),
        include_str!(concat!(env!("BUILT"), "/b")),
        include_str!(concat!(env!("CACHED"), "c")),
    ).to_owned() + &env!("TOP").starts_with(env!("CARGO_MANIFEST_DIR")).to_string()"#;
    let files = [
        (CONFIG, config),
        ("a", "1 "),
        ("target/assets/b", "2 "),
        ("cache/c", "3 "),
        ("cache/CACHEDIR.TAG", ""),
    ];
    Project::new(expression, &files).says(&[], "[1 2 3 true]");
}

#[test]
fn the_runner_is_found_wherever_it_is_set() {
    let rustc = Command::new("rustc").arg("--print=host-tuple").output();
    let host = String::from_utf8(rustc.unwrap().stdout).unwrap();
    let runner = |value| format!("target.'{}'.runner = {value}", host.trim());
    let files = [
        (
            CONFIG,
            "include = ['more.toml']\nbuild.rustflags = '--cfg emulated'",
        ),
        (
            ".cargo/more.toml",
            "target.'cfg(emulated)'.runner = 'env BY=include'",
        ),
        (".cargo/extra.toml", &runner("'env BY=file'")),
    ];
    let project = Project::new(r#"std::env::var("BY").unwrap()"#, &files);
    project.says(&[], "[include]");
    project.says(&["--config", ".cargo/extra.toml"], "[file]");
    project.says(&["--config", &runner("['env', 'BY=array']")], "[array]");
    project.says(&["--config", &runner("'env BY=string'")], "[string]");
}

#[test]
fn both_of_the_users_wrappers_are_called() {
    let config = "[build]
        rustc-wrapper = 'my-cache/outer'
        rustc-workspace-wrapper = 'my-cache/inner'";
    let files = [
        (CONFIG, config),
        ("my-cache/outer", "#!/bin/sh\nOUTER=1 exec \"$@\"\n"),
        ("my-cache/inner", "#!/bin/sh\nINNER=2 exec \"$@\"\n"),
    ];
    Project::new(r#"concat!(env!("OUTER"), env!("INNER"))"#, &files).says(&[], "[12]");
}

#[test]
fn a_benchmark_is_built_in_the_bench_profile() {
    let manifest = format!(
        "{MANIFEST}[[bench]]\nname = 'b'\nharness = false\n[profile.bench]\ndebug-assertions = true"
    );
    let bench = printing("cfg!(debug_assertions)");
    let project = Project::new("0", &[("Cargo.toml", &manifest), ("benches/b.rs", &bench)]);
    project.says(&["--bench=b"], "[true]");
    project.says(&["--bench=b", "--release"], "[false]");
    project.says(&["--lib"], "there is no library");
}

#[cfg(target_os = "linux")]
#[test]
fn a_full_disk_is_called_so() {
    let script = r#"fn main() { std::fs::write("/dev/full", "table").unwrap() }"#;
    let said = Project::new("0", &[("build.rs", script)]).says(&[], "is full; free some space");
    assert!(!said.contains("not copied"), "{said}");
}

#[cfg(target_os = "linux")]
#[test]
fn a_dependency_that_is_up_to_date_is_still_named_for_its_time() {
    let spin = "#[inline(never)] pub fn spin() { (0..50_000_000_u64).for_each(|it| { std::hint::black_box(it); }) }";
    let manifest = MANIFEST.replace("app", "spinner");
    let library = Project::new("0", &[("Cargo.toml", &manifest), ("src/lib.rs", spin)]);
    let commit = "git init -q && git add . && git -c user.name=- -c user.email=- commit -qm first";
    let mut git = Command::new("sh");
    git.args(["-c", commit]).current_dir(&library.root);
    succeeds(git);
    let path = library.root.display();
    let manifest = format!("{MANIFEST}[dependencies]\nspinner.git = 'file://{path}'");
    let main = "fn main() { spinner::spin() }";
    let project = Project::new("0", &[("Cargo.toml", &manifest), ("src/main.rs", main)]);
    for _ in 0..2 {
        let mut tune = Command::new(bcst());
        tune.args(["tune", "--list"]).current_dir(&project.root);
        tune.stdin(Stdio::null()).env_remove("CARGO_TARGET_DIR");
        tune.env("CARGO_HOME", library.root.with_file_name("home"));
        let list = succeeds(tune);
        assert!(
            list.contains("To tune `spinner`") || list.contains("is not known"),
            "{list}"
        );
    }
}
