//! Small Cargo projects, each named for one situation. Tune must change none of their files, and
//! hand back a patch that applies and checks.

use std::collections::BTreeMap;
use std::fs;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

use serde::Deserialize;

use crate::workspace::{bcst, checkout, files_under, succeeds};

/// The content of a project's `case.toml`.
#[derive(Default, Deserialize)]
#[serde(default, deny_unknown_fields)]
struct Case {
    /// Where `classify.rs` goes.
    hot: Vec<PathBuf>,
    /// Shell lines for before the run, and for after the patch.
    setup: Option<String>,
    then: Option<String>,
    /// Where the command runs, and where the patch is applied if that is elsewhere.
    cwd: PathBuf,
    apply_in: Option<PathBuf>,
    args: Vec<String>,
    env: BTreeMap<String, String>,
    /// The value of `--skip`. By default one kind is left, to keep the run short.
    skip: Option<String>,
    /// Folders of the target folder that must not change.
    keep: Vec<PathBuf>,
    /// Whether it depends on bcst, whose path takes the place of `@BCST@`.
    dependency: bool,
    gains: Option<bool>,
    /// What standard error must have, and must not.
    says: String,
    never_says: Option<String>,
}

fn lay_out(name: &str, root: &Path) -> Case {
    let projects = checkout().join("cargo-bcst/tests/tune/projects");
    let mut files = files_under(&projects.join(name));
    let case: Case = toml::from_slice(&files.remove(Path::new("case.toml")).unwrap()).unwrap();
    let hot = fs::read(projects.join("classify.rs")).unwrap();
    files.extend(case.hot.iter().map(|path| (path.clone(), hot.clone())));
    for (path, bytes) in files {
        let (path, text) = (root.join(path), String::from_utf8(bytes).unwrap());
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(path, text.replace("@BCST@", checkout().to_str().unwrap())).unwrap();
    }
    case
}

fn tune(name: &str) {
    let folder = tempfile::tempdir().unwrap();
    let root = folder.path().canonicalize().unwrap().join("project");
    let case = lay_out(&name.replace('_', "-"), &root);
    // The projects share their dependencies' builds, and so take turns.
    let target = Path::new(env!("CARGO_TARGET_TMPDIR")).join("projects");
    let turn = fs::File::create(target.with_extension("lock")).unwrap();
    turn.lock().unwrap();
    let command = |program: &str, folder: &Path| {
        let mut command = Command::new(program);
        command.current_dir(root.join(folder)).stdin(Stdio::null());
        command.env("CARGO_TARGET_DIR", &target).envs(&case.env);
        for role in ["AUTHOR", "COMMITTER"] {
            command
                .env(format!("GIT_{role}_NAME"), "Test")
                .env(format!("GIT_{role}_EMAIL"), "test@example.com");
        }
        command
    };
    let shell = |line: &str, folder: &Path| {
        let mut shell = command("sh", folder);
        shell.args(["-c", line]);
        succeeds(shell)
    };
    let snapshot = || {
        let mut files = files_under(&root);
        files.retain(|path, _| !path.iter().any(|part| part == "target"));
        (
            files,
            Vec::from_iter(case.keep.iter().map(|kept| files_under(&target.join(kept)))),
        )
    };
    shell(case.setup.as_deref().unwrap_or("true"), Path::new(""));
    let before = snapshot();

    let skip = if case.dependency {
        "inline,cold,order,table"
    } else {
        "inline,cold,order,dispatch"
    };
    let mut tune = command(&bcst(), &case.cwd);
    tune.args([
        "tune",
        "--budget=3m",
        "--skip",
        case.skip.as_deref().unwrap_or(skip),
    ]);
    let output = tune.args(&case.args).output().unwrap();
    let (patch, said) = (
        String::from_utf8(output.stdout).unwrap(),
        String::from_utf8_lossy(&output.stderr),
    );
    assert!(snapshot() == before, "a file was changed\n{said}");
    assert_eq!(!patch.is_empty(), case.gains.unwrap_or(true), "{said}");
    assert!(
        said.contains(&case.says) && !case.never_says.as_ref().is_some_and(|it| said.contains(it)),
        "{said}"
    );
    if patch.is_empty() {
        return;
    }
    assert!(case.dependency || !patch.contains("bcst"), "{patch}");
    fs::write(folder.path().join("patch"), &patch).unwrap();
    shell(
        &format!("git apply {}/patch", folder.path().display()),
        case.apply_in.as_ref().unwrap_or(&case.cwd),
    );
    assert!(snapshot() != before, "{patch}");
    shell(
        case.then
            .as_deref()
            .unwrap_or("cargo check --workspace --all-targets"),
        &case.cwd,
    );
}

macro_rules! projects {
    ($($name:ident)*) => {
        $(#[test] fn $name() { tune(stringify!($name)) })*

        #[test]
        fn every_folder_is_a_test() {
            let folders = checkout().join("cargo-bcst/tests/tune/projects").read_dir().unwrap();
            let folders = folders.filter(|entry| entry.as_ref().unwrap().path().is_dir());
            assert_eq!(folders.count(), [$(stringify!($name)),*].len());
        }
    };
}

projects! {
    broken_before cargo_flags cdylib check_no_default check_release config_patch config_paths
    criterion divan exit_one generated_source git_stamp header lib_benches lib_tests libtest_bench
    libtest_score link_argument linked_file linked_folder nested_build old_edition outside_module
    package_override patched plain run_env runner shared_file short_run signal spawns_binary
    strict_clippy test_folder unused_crates
}
