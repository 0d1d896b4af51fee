//! A package that depends on this checkout, and the tools that `BCST_TOOLCHAIN` names.

use std::path::{Path, PathBuf};
use std::process::Command;
use std::{env, fs};

const CHECKOUT: &str = env!("CARGO_MANIFEST_DIR");

pub struct Package {
    pub folder: PathBuf,
}

impl Package {
    /// `CHECKOUT` in `dependencies` stands for the folder of this project.
    pub fn new(name: &str, dependencies: &str) -> Self {
        let package = Self {
            folder: Path::new(env!("CARGO_TARGET_TMPDIR"))
                .join("toolchains")
                .join(name),
        };
        let dependencies = dependencies.replace("CHECKOUT", CHECKOUT);
        let manifest = format!(
            "package = {{ name = '{name}', edition = '2024' }}
             profile.dev = {{ debug = false, incremental = false }}
             workspace = {{}}
             {dependencies}"
        );
        package.write("Cargo.toml", &manifest);
        let lock = Path::new(CHECKOUT).join("Cargo.lock");
        fs::copy(lock, package.folder.join("Cargo.lock")).unwrap();
        package
    }

    pub fn write(&self, name: &str, text: &str) {
        let path = self.folder.join(name);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(path, text).unwrap();
    }

    /// A tool, to be run in this package. It finds the other tools of its own toolchain first.
    pub fn tool(&self, name: &str) -> Command {
        let root = env::var_os("BCST_TOOLCHAIN").expect("set BCST_TOOLCHAIN, as .ci/run does");
        let (bin, lib) = (Path::new(&root).join("bin"), Path::new(&root).join("lib"));
        let others = env::var_os("PATH").unwrap_or_default();
        let path = [bin.clone()].into_iter().chain(env::split_paths(&others));
        // Debian keeps the compiler's own libraries in a folder that is named for the machine.
        let libraries = fs::read_dir(lib)
            .unwrap()
            .map(|entry| entry.unwrap().path());
        let mut tool = Command::new(bin.join(name));
        tool.current_dir(&self.folder)
            .env("PATH", env::join_paths(path).unwrap())
            .env("LD_LIBRARY_PATH", env::join_paths(libraries).unwrap())
            .env("CARGO", bin.join("cargo"))
            .env("RUSTC", bin.join("rustc"))
            .env("CARGO_TARGET_DIR", self.folder.join("target"));
        tool
    }

    /// The standard output of a tool that succeeds.
    #[track_caller]
    pub fn run(&self, name: &str, args: &[&str]) -> String {
        let output = self.tool(name).args(args).output().unwrap();
        assert!(
            output.status.success(),
            "{}",
            String::from_utf8_lossy(&output.stderr)
        );
        String::from_utf8(output.stdout).unwrap()
    }
}
