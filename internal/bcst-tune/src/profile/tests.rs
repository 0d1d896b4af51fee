//! Counts a program of one file with rustc alone.

use std::path::Path;
use std::process::Command;

use super::Profile;
use super::instrument::Instrumented;
use super::probe_crate::{self, PROBE};
use crate::source::{FunctionId, Id, Sources};

fn succeed(command: &mut Command, folder: &Path) {
    let output = command.current_dir(folder).output().unwrap();
    assert!(
        output.status.success(),
        "{}",
        String::from_utf8_lossy(&output.stderr)
    );
}

/// Runs the program without arguments, and without overflow checks.
pub fn count(sources: &Sources) -> Profile {
    let folder = tempfile::tempdir().unwrap();
    let (folder, output) = (folder.path(), tempfile::tempdir().unwrap());
    let root = probe_crate::write(&sources.sites, &folder.join(PROBE), output.path()).unwrap();
    let mut copy = Instrumented::new(sources);
    std::fs::write(
        folder.join("main.rs"),
        copy.texts().into_values().next().unwrap(),
    )
    .unwrap();
    let rustc = || {
        let mut rustc = Command::new("rustc");
        rustc.args([
            "--edition=2024",
            "--cap-lints=allow",
            "-Cdebug-assertions=off",
        ]);
        rustc
    };
    succeed(
        rustc()
            .args(["--crate-type=rlib", "--crate-name", PROBE])
            .arg(root),
        folder,
    );
    succeed(rustc().args(["-L.", "--extern", PROBE, "main.rs"]), folder);
    succeed(&mut Command::new(folder.join("main")), folder);
    let mut profile = copy.start_profile();
    for file in output.path().read_dir().unwrap() {
        for line in std::fs::read_to_string(file.unwrap().path())
            .unwrap()
            .lines()
        {
            profile.add(line).unwrap();
        }
    }
    profile
}

#[test]
fn callers_and_keys_are_counted_inside_a_locked_allocator() {
    let sources = Sources::of_text(
        "use std::alloc::{GlobalAlloc, Layout, System};
        fn class(size: usize) -> usize { match size { 0..=700 => 0, _ => 1 } }
        fn main() {
            let held = HEAP.0.try_lock().unwrap();
            for size in [5000, 5000, 6000] { class(size); }
            drop(held);
            std::hint::black_box(vec![0_u8; 7777]);
        }
        struct Heap(std::sync::Mutex<[u32; 2]>);
        unsafe impl GlobalAlloc for Heap {
            unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
                // `lock` would wait for ever where this ends the program.
                let Ok(mut counts) = self.0.try_lock() else { std::process::abort() };
                counts[class(layout.size())] += 1;
                System.alloc(layout)
            }
            unsafe fn dealloc(&self, block: *mut u8, layout: Layout) { System.dealloc(block, layout) }
        }
        #[global_allocator]
        static HEAP: Heap = Heap(std::sync::Mutex::new([0; 2]));",
    );
    let profile = count(&sources);
    let keys = profile.keys.values().next().unwrap().numbers();
    assert_eq!([keys[&5000], keys[&6000], keys[&7777]], [2, 1, 1]);
    let [class, main] = [0, 1].map(FunctionId::new);
    assert_eq!(profile.callers[&class][&main], 3);
}
