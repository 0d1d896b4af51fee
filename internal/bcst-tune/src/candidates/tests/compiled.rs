//! Builds and runs a program of one file.

use std::process::Command;

/// The error is what rustc or the program complained of.
pub fn run(program: &str) -> Result<(), String> {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("main.rs"), program).unwrap();
    let mut rustc = Command::new("rustc");
    rustc.args(["--edition=2024", "--cap-lints=allow", "main.rs"]);
    for mut command in [rustc, Command::new(folder.path().join("main"))] {
        let output = command.current_dir(&folder).output().unwrap();
        if !output.status.success() {
            return Err(String::from_utf8_lossy(&output.stderr).into());
        }
    }
    Ok(())
}
