//! Gives the copy a repository of its own, for build scripts that ask git about the source.
//!
//! It has the user's commits and tags, and always looks clean. A version stamp is thus the same in
//! every build, and git never finds, or writes to, the user's repository.

use std::fs::{self, File};
use std::io;
use std::path::Path;
use std::process::{Command, Stdio};

/// The variables that would point git at the user's repository from any folder. They are set in git hooks.
pub const VARIABLES: [&str; 4] = [
    "GIT_DIR",
    "GIT_WORK_TREE",
    "GIT_INDEX_FILE",
    "GIT_COMMON_DIR",
];

/// Makes the folder `copy` a checkout of the repository at `top`. `temporary` must not exist yet.
pub fn clone_into(top: &Path, copy: &Path, temporary: &Path) -> io::Result<()> {
    let mut clone = git(top, "clone --quiet --shared --no-checkout --template= .");
    run(clone.arg(temporary))?;
    fs::rename(temporary.join(".git"), copy.join(".git"))?;
    fs::create_dir_all(copy.join(".git/info"))?;
    fs::write(copy.join(".git/info/exclude"), "*\n")?;
    run(&mut git(copy, "remote remove origin"))?;
    run(&mut git(copy, "read-tree HEAD"))?;
    let list = copy.join(".git/info/files");
    fs::write(&list, run(&mut git(copy, "ls-files -z"))?)?;
    let mut mark = git(copy, "update-index --assume-unchanged -z --stdin");
    run(mark.stdin(File::open(list)?)).map(drop)
}

fn git(folder: &Path, arguments: &str) -> Command {
    let mut command = Command::new("git");
    command.current_dir(folder).stdin(Stdio::null());
    command.args(arguments.split(' '));
    for variable in VARIABLES {
        command.env_remove(variable);
    }
    command
}

fn run(command: &mut Command) -> io::Result<Vec<u8>> {
    let run = bcst_timing::run(command, None)?;
    match run.status.success() {
        true => Ok(run.stdout),
        false => Err(io::Error::other(String::from_utf8_lossy(&run.stderr))),
    }
}
