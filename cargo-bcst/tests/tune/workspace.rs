//! A small workspace outside the checkout, and the command run in it.

use std::collections::BTreeMap;
use std::fs;
use std::path::{Path, PathBuf};
use std::process::{Command, Output, Stdio};

use tempfile::TempDir;

/// The cost that the program prints owes nothing to the clock. It halves once the `match` in
/// `step` is wrapped, which the program can tell from the line numbers.
const LIBRARY: &str = r#"#![no_std]
#![deny(warnings)]

pub const fn step(op: u8) -> (u32, u32) {
    let before = line!();
    // The hot one.
    let cycles = match op {
        3 => 1,
        5 | 6 => 2,
        0x10..=0x1f => 4,
        _ => 9,
    };
    (cycles, if line!() - before > 8 { 50 } else { 100 })
}

const fn width(bits: u8) -> usize {
    match bits {
        8 => 1,
        _ => 2,
    }
}

pub const WIDTH: usize = width(8);

#[macro_export]
macro_rules! is_three {
    ($op:expr) => {
        matches!($op, 3)
    };
}

macro_rules! pick {
    ($key:expr, $($pattern:pat => $value:expr),*) => {
        match $key {
            $($pattern => $value,)*
        }
    };
}

pub fn rare<T: AsRef<str>>(word: Option<T>, total: &mut u32) {
    match word {
        Some(word) => match word.as_ref() {
            "a b" => *total += 1,
            _ => *total += 2,
        },
        #[cfg(any())]
        Gone => {}
        None => {}
    }
    *total += pick!(-(*total as i32), -1 => 1, _ => 2);
}

pub const IS_NARROW: bool = matches!(WIDTH, 0 | 1);
"#;

const PROGRAM: &str = r#"use std::{env, fs, process, thread};

fn main() {
    let mut arguments = env::args().skip(1);
    let (mode, file) = (arguments.next().unwrap_or_default(), arguments.next());
    if mode == "fail" {
        panic!("no such input");
    } else if mode == "mute" {
        return;
    } else if mode == "hang" {
        fs::write(file.as_ref().unwrap(), process::id().to_string()).unwrap();
        loop {
            thread::park();
        }
    } else if mode == "edit" {
        fs::write(file.as_ref().unwrap(), "// edited\n").unwrap();
    }
    let (mut total, mut cost) = (outside::SEED + ops::WIDTH as u32, 0);
    ops::rare(Some("a b"), &mut total);
    for op in include_bytes!("../../../ops.bin").repeat(1000) {
        let (cycles, last) = ops::step(op);
        (total, cost) = (total + cycles, last);
    }
    if mode == "hurt" {
        cost = 150 - cost / 2;
    } else if mode == "log" {
        let folder = std::path::PathBuf::from(file.unwrap());
        let log = fs::read_to_string(folder.join("log")).unwrap_or_default() + &format!("{cost}\n");
        fs::write(folder.join("log"), &log).unwrap();
        while log.matches("50\n").count() >= 14 && folder.join("stop").exists() {
            thread::park();
        }
    }
    println!("{}", if mode == "differ" { cost } else { total });
    println!("cost {cost}");
}
"#;

pub struct Workspace {
    _folder: TempDir,
    pub root: PathBuf,
}

impl Workspace {
    pub fn new() -> Self {
        let folder = tempfile::tempdir().unwrap();
        let root = folder.path().canonicalize().unwrap().join("my $vm's");
        let checkout = checkout();
        let bcst =
            "../".repeat(root.iter().count()) + checkout.to_str().unwrap().trim_start_matches('/');
        let package =
            |name, rest| format!("[package]\nname = \"{name}\"\nedition = \"2024\"\n{rest}\n");
        let uses = "[dependencies]\nops.path = \"../ops\"\noutside.path = \"../../outside\"";
        let uses_bcst = format!("include = [\"/src\"]\n[dependencies]\nbcst.path = {bcst:?}");
        for (path, text) in [
            (
                "Cargo.toml",
                "[workspace]\nmembers = [\"ops\", \"vm\"]\nresolver = \"3\"\n".into(),
            ),
            ("ops/Cargo.toml", package("ops", &*uses_bcst)),
            ("ops/src/lib.rs", LIBRARY.replace('\n', "\r\n")),
            ("vm/Cargo.toml", package("vm", uses)),
            ("vm/src/main.rs", PROGRAM.into()),
            ("../outside/Cargo.toml", package("outside", "")),
            ("../outside/src/lib.rs", "pub const SEED: u32 = 7;\n".into()),
            ("../ops.bin", "\x03\x03\x03\x05\x11\x03\x03\x7f".into()),
        ] {
            let path = root.join(path);
            fs::create_dir_all(path.parent().unwrap()).unwrap();
            fs::write(path, text).unwrap();
        }
        Self {
            _folder: folder,
            root,
        }
    }

    /// A program that runs in the workspace. Each test builds in a folder of its own.
    pub fn command(&self, program: &str, arguments: &[&str]) -> Command {
        let test = std::thread::current().name().unwrap().replace("::", "-");
        let mut command = Command::new(program);
        command
            .args(arguments)
            .current_dir(&self.root)
            .stdin(Stdio::null());
        command.env(
            "CARGO_TARGET_DIR",
            Path::new(env!("CARGO_TARGET_TMPDIR")).join(test),
        );
        command
    }

    /// Only `dispatch!` is tried, since any other edit would move the lines too.
    pub fn tune(&self, arguments: &str) -> Command {
        let mut command = self.command(&bcst(), &["tune", "--skip=inline,cold,order,table"]);
        command.args(arguments.split_whitespace());
        command
    }

    pub fn files(&self) -> BTreeMap<PathBuf, String> {
        let text = |(path, bytes)| (self.root.join(path), String::from_utf8(bytes).unwrap());
        files_under(&self.root).into_iter().map(text).collect()
    }
}

pub fn checkout() -> &'static Path {
    Path::new(env!("CARGO_MANIFEST_DIR")).parent().unwrap()
}

/// `BCST_COMMAND` may name an installed command.
pub fn bcst() -> String {
    std::env::var("BCST_COMMAND").unwrap_or(env!("CARGO_BIN_EXE_bcst").into())
}

/// The bytes of each file, and the target of each symbolic link, by their paths from `top`.
pub fn files_under(top: &Path) -> BTreeMap<PathBuf, Vec<u8>> {
    let (mut files, mut waiting) = (BTreeMap::new(), vec![top.to_owned()]);
    while let Some(path) = waiting.pop() {
        let name = path.strip_prefix(top).unwrap().to_owned();
        match (fs::read_link(&path), fs::read_dir(&path)) {
            (Ok(link), _) => drop(files.insert(name, link.into_os_string().into_encoded_bytes())),
            (_, Ok(entries)) => waiting.extend(entries.map(|entry| entry.unwrap().path())),
            _ => drop(files.insert(name, fs::read(path).unwrap())),
        }
    }
    files
}

/// The standard output of a command that must succeed.
#[track_caller]
pub fn succeeds(mut command: Command) -> String {
    let Output {
        status,
        stdout,
        stderr,
    } = command.output().unwrap();
    assert!(status.success(), "{}", String::from_utf8_lossy(&stderr));
    String::from_utf8(stdout).unwrap()
}

#[track_caller]
pub fn assert_failure(output: Output, message: &str) {
    let said = String::from_utf8_lossy(&output.stderr);
    assert!(
        output.status.code() == Some(1) && output.stdout.is_empty() && said.contains(message),
        "{said}"
    );
}
