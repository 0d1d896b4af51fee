use std::env::var;
use std::process::Command;

fn main() {
    let mut cargo = Command::new(var("CARGO").unwrap());
    cargo.current_dir("guest").args(["build", "--release"]);
    cargo.arg(format!("--target-dir={}/guest", var("OUT_DIR").unwrap()));
    assert!(cargo.status().unwrap().success());
}
