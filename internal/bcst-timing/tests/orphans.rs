//! No process outlives a run. Adopting orphans affects the whole process, so this test has its own binary.
#![cfg(target_os = "linux")]

use std::io::ErrorKind;
use std::os::unix::process::CommandExt;
use std::path::Path;
use std::process::Command;
use std::time::Duration;
use std::{env, fs, thread};

use bcst_timing::{Built, adopt_orphans, interrupt, run};

/// A command that reruns this test as a helper, which leaves a `sleep` in a new process group and
/// writes its id to `file`.
fn program(file: &Path, then: &str) -> Command {
    let mut command = Command::new(env::current_exe().unwrap());
    command.env("ID_FILE", file).env("THEN", then);
    command
}

fn is_alive(file: &Path) -> bool {
    let id = fs::read_to_string(file).unwrap();
    Path::new("/proc").join(id).exists()
}

#[test]
fn a_child_in_another_process_group_ends_with_the_run() {
    if let Ok(file) = env::var("ID_FILE") {
        let sleep = Command::new("sleep").arg("60").process_group(0).spawn();
        fs::write(format!("{file}.new"), sleep.unwrap().id().to_string()).unwrap();
        fs::rename(format!("{file}.new"), file).unwrap();
        if env::var("THEN").unwrap() == "hang" {
            thread::sleep(Duration::from_secs(60));
        }
        return;
    }
    adopt_orphans();
    let folder = tempfile::tempdir().unwrap();
    let [daemon, ended, stopped] = ["a", "b", "c"].map(|name| folder.path().join(name));
    Built::run(&mut program(&daemon, "exit"), None).unwrap();

    run(&mut program(&ended, "exit"), None).unwrap();
    assert!(!is_alive(&ended));

    thread::scope(|scope| {
        let hanging = scope.spawn(|| run(&mut program(&stopped, "hang"), None));
        while !stopped.exists() && !hanging.is_finished() {
            thread::sleep(Duration::from_millis(10));
        }
        interrupt();
        let error = hanging.join().unwrap().unwrap_err();
        assert_eq!(error.kind(), ErrorKind::Interrupted);
    });
    assert!(!is_alive(&stopped));

    assert!(is_alive(&daemon), "a build's daemon must be spared");
    let id = fs::read_to_string(daemon).unwrap();
    let mut kill = Command::new("sh");
    kill.args(["-c", &format!("kill {id}")]).status().unwrap();
}
