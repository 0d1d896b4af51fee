//! A package outside the checkout, and a git repository of the working files for it to depend on.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::{Command, Output};
use std::sync::{Mutex, MutexGuard, PoisonError};

use tempfile::TempDir;

use crate::library;

pub struct Package {
    folder: TempDir,
    offline: bool,
    /// The repository's URL, unless the machine has no git.
    pub url: Option<String>,
    /// Packages share the cache, so there is one at a time.
    _turn: MutexGuard<'static, ()>,
}

/// Holds the repository and the build, so that later runs are quick.
fn cache() -> PathBuf {
    Path::new(env!("CARGO_TARGET_TMPDIR")).join("record_loop")
}

impl Package {
    pub fn new(manifest: &str) -> Self {
        static TURN: Mutex<()> = Mutex::new(());
        let turn = TURN.lock().unwrap_or_else(PoisonError::into_inner);
        let checkout = Path::new(env!("CARGO_MANIFEST_DIR"));
        let url = Command::new("git").output().is_ok().then(|| {
            let path = commit_working_files().to_str().unwrap().replace('\\', "/");
            format!("file:///{}", path.trim_start_matches('/'))
        });
        let mut package = Self {
            folder: tempfile::tempdir().unwrap(),
            offline: false,
            url,
            _turn: turn,
        };
        package.write("src/main.rs", "");

        // Offline, Cargo will not fetch even a local repository. The solver depends on nothing,
        // so asking for it alone fetches the repository with no use of the network.
        let solver = format!(
            "dependencies.bcst-core.{}\nworkspace = {{}}",
            package.source("bcst-core")
        );
        package.write("Cargo.toml", &format!("package.name = 'user'\n{solver}"));
        package.cargo("fetch --config net.offline=false");

        package.write("Cargo.toml", manifest);
        // The project's own versions are the ones that are downloaded already.
        fs::copy(checkout.join("Cargo.lock"), package.path("Cargo.lock")).unwrap();
        package.offline = package
            .output("tree --offline --all-features")
            .status
            .success();
        package
    }

    fn source(&self, folder: &str) -> String {
        match &self.url {
            Some(url) => format!("git = '{url}'"),
            None => format!("path = '{}/{folder}'", env!("CARGO_MANIFEST_DIR")),
        }
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.folder.path().join(name)
    }

    /// In a Cargo.toml, `BCST` and `CODEGEN` stand for where those crates are: in the repository,
    /// or on a machine without git, in the checkout.
    pub fn write(&self, name: &str, text: &str) {
        let mut text = text.to_owned();
        if name.ends_with("Cargo.toml") {
            text = text
                .replace("BCST", &self.source(""))
                .replace("CODEGEN", &self.source("bcst-codegen"));
        }
        fs::create_dir_all(self.path(name).parent().unwrap()).unwrap();
        fs::write(self.path(name), text).unwrap();
    }

    pub fn read(&self, name: &str) -> String {
        fs::read_to_string(self.path(name)).unwrap()
    }

    /// `args` may begin with variables, as in a shell.
    fn output(&self, args: &str) -> Output {
        let mut cargo = Command::new(env!("CARGO"));
        cargo
            .current_dir(&self.folder)
            .env("CARGO_TARGET_DIR", cache().join("target"))
            .env("CARGO_TERM_COLOR", "never")
            .env("CARGO_INCREMENTAL", "0");
        for name in ["BCST_RECORD", "BCST_RECORD_TO", "BCST_KEEP_MISSES"] {
            cargo.env_remove(name);
        }
        for word in args.split(' ') {
            match word.split_once('=').filter(|_| word.starts_with("BCST_")) {
                Some((name, value)) => cargo.env(name, value),
                None => cargo.arg(word),
            };
        }
        cargo
            .args(self.offline.then_some("--offline"))
            .output()
            .unwrap()
    }

    /// The standard error of a Cargo command that succeeds.
    #[track_caller]
    pub fn says(&self, args: &str) -> String {
        let output = self.output(args);
        let stderr = String::from_utf8(output.stderr).unwrap();
        assert!(output.status.success(), "{stderr}");
        stderr
    }

    /// The standard output of a Cargo command that succeeds.
    #[track_caller]
    pub fn cargo(&self, args: &str) -> String {
        let output = self.output(args);
        assert!(
            output.status.success(),
            "{}",
            String::from_utf8_lossy(&output.stderr)
        );
        String::from_utf8(output.stdout).unwrap()
    }

    /// The standard error of a Cargo command that fails.
    #[track_caller]
    pub fn fails(&self, args: &str) -> String {
        let output = self.output(args);
        assert!(!output.status.success(), "`cargo {args}` succeeded");
        String::from_utf8(output.stderr).unwrap()
    }

    /// The program that was built last.
    pub fn binary(&self) -> Vec<u8> {
        let name = format!("target/debug/user{}", std::env::consts::EXE_SUFFIX);
        fs::read(cache().join(name)).unwrap()
    }

    /// What a build script wrote last.
    pub fn generated(&self) -> String {
        let builds = fs::read_dir(cache().join("target/debug/build")).unwrap();
        let files = builds.map(|build| build.unwrap().path().join("out/dispatch.rs"));
        let newest = files.max_by_key(|file| file.metadata().and_then(|file| file.modified()).ok());
        fs::read_to_string(newest.unwrap()).unwrap()
    }
}

/// The repository also holds the library `from-git`.
///
/// The same files give the same commit, which Cargo does not build again.
fn commit_working_files() -> PathBuf {
    let repository = cache().join("repository");
    let _ = fs::remove_dir_all(&repository);
    copy(Path::new(env!("CARGO_MANIFEST_DIR")), &repository);
    for (name, text) in library::files("from-git") {
        let path = repository.join("from-git").join(name);
        let text = text
            .replace("BCST", "path = '..'")
            .replace("CODEGEN", "path = '../bcst-codegen'");
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(path, text).unwrap();
    }
    for args in [
        "init --quiet",
        "add --all --force",
        "commit --quiet --message Snapshot",
    ] {
        let mut git = Command::new("git");
        // The user's own settings might sign the commit, or point at another repository.
        git.env_clear().envs(
            ["PATH", "SYSTEMROOT"]
                .iter()
                .filter_map(|name| Some((name, std::env::var_os(name)?))),
        );
        for role in ["AUTHOR", "COMMITTER"] {
            git.env(format!("GIT_{role}_NAME"), "bcst");
            git.env(format!("GIT_{role}_EMAIL"), "bcst@example.invalid");
            git.env(format!("GIT_{role}_DATE"), "2000-01-01T00:00:00Z");
        }
        assert!(
            git.args(args.split(' '))
                .current_dir(&repository)
                .status()
                .unwrap()
                .success()
        );
    }
    repository
}

fn copy(from: &Path, to: &Path) {
    fs::create_dir_all(to).unwrap();
    for entry in fs::read_dir(from).unwrap() {
        let entry = entry.unwrap();
        let (path, name) = (entry.path(), entry.file_name());
        if name.as_encoded_bytes().starts_with(b".")
            || name == "target"
            || cache().starts_with(&path)
        {
            continue;
        } else if path.is_dir() {
            copy(&path, &to.join(name));
        } else {
            fs::copy(&path, to.join(name)).unwrap();
        }
    }
}
