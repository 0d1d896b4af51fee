//! Samples the program counters of a child process and of its descendants.
//!
//! At each interval it stops each process that has a running thread, reads where those
//! threads are from `/proc/PID/task/TID/syscall`, and lets it go on. That needs no privilege, no
//! hardware counter and no `perf_event_open`.

use std::collections::{BTreeMap, BTreeSet};
use std::fs;
use std::io::ErrorKind;
use std::ops::Range;
use std::path::PathBuf;
use std::sync::atomic::{AtomicBool, Ordering};
use std::thread;
use std::time::Duration;

use nix::sys::resource::{UsageWho, getrusage};
use nix::sys::signal::{Signal, kill};
use nix::sys::time::TimeValLike;
use nix::unistd::Pid;

/// A thread stops only once it is scheduled. It is polled this many times, with this pause in between.
const STOP_TRIES: u32 = 400;
const STOP_PAUSE: Duration = Duration::from_micros(50);

/// The number of samples at each offset of each mapped file. Code in no file has an empty path.
pub type Hits = BTreeMap<PathBuf, BTreeMap<u64, u64>>;

#[derive(Default)]
pub struct Sampler {
    pub hits: Hits,
    /// Whether the kernel refused to say where a thread was.
    pub is_refused: bool,
}

/// An executable part of a process's memory.
struct Mapping {
    addresses: Range<u64>,
    offset: u64,
    file: PathBuf,
}

impl Sampler {
    /// Samples the processes that this thread starts, and waits for, in `run`.
    pub fn watch<T>(&mut self, interval: Duration, run: impl FnOnce() -> T) -> T {
        let is_done = AtomicBool::new(false);
        let mut family = Family::new();
        thread::scope(|scope| {
            scope.spawn(|| {
                while !is_done.load(Ordering::Relaxed) {
                    thread::sleep(interval);
                    family.update();
                    for (process, mappings) in &mut family.members {
                        self.sample(*process, mappings);
                    }
                }
            });
            let _done = SetOnDrop(&is_done);
            run()
        })
    }

    pub fn count(&self) -> u64 {
        self.hits.values().flat_map(BTreeMap::values).sum()
    }

    fn sample(&mut self, process: i32, mappings: &mut Vec<Mapping>) {
        let mut threads = numbers_in(&format!("/proc/{process}/task"));
        let file = |thread: i32, name: &str| format!("/proc/{process}/task/{thread}/{name}");
        threads.retain(|it| stat(&file(*it, "stat")).is_some_and(|(state, _)| state == 'R'));
        if threads.is_empty() || kill(Pid::from_raw(process), Signal::SIGSTOP).is_err() {
            return;
        }
        for thread in threads {
            let Some(address) = self.program_counter(&file(thread, "syscall")) else {
                continue;
            };
            let has_it = |mapping: &Mapping| mapping.addresses.contains(&address);
            if !mappings.iter().any(has_it) {
                *mappings = read_mappings(&file(thread, "maps"));
            }
            if let Some(mapping) = mappings.iter().find(|it| has_it(it)) {
                let offset = address - mapping.addresses.start + mapping.offset;
                let hits = self.hits.entry(mapping.file.clone()).or_default();
                *hits.entry(offset).or_default() += 1;
            }
        }
        let _ = kill(Pid::from_raw(process), Signal::SIGCONT);
    }

    /// Waits for a thread to stop. It is `None` if the thread was in a system call.
    fn program_counter(&mut self, file: &str) -> Option<u64> {
        for _ in 0..STOP_TRIES {
            let line = fs::read_to_string(file)
                .inspect_err(|it| self.is_refused |= it.kind() == ErrorKind::PermissionDenied)
                .ok()?;
            // It is `running`, or `-1 STACK COUNTER`, or a system call's number and arguments.
            match Vec::from_iter(line.split_whitespace())[..] {
                ["running"] => thread::sleep(STOP_PAUSE),
                ["-1", _, counter] => return hex(counter),
                _ => return None,
            }
        }
        None
    }
}

/// Ends the sampling thread even if the run panics.
struct SetOnDrop<'a>(&'a AtomicBool);

impl Drop for SetOnDrop<'_> {
    fn drop(&mut self) {
        self.0.store(true, Ordering::Relaxed);
    }
}

/// The processes that descend from one thread of this process, and began after [`Family::new`].
struct Family {
    /// The file that lists that thread's children. Not every kernel has it.
    children: PathBuf,
    /// The processes that have been looked at, whether or not they belong.
    seen: BTreeSet<i32>,
    members: BTreeMap<i32, Vec<Mapping>>,
}

impl Family {
    fn new() -> Self {
        let thread = dunce::canonicalize("/proc/thread-self").unwrap_or_default();
        Self {
            children: thread.join("children"),
            seen: numbers_in("/proc").into_iter().collect(),
            members: BTreeMap::new(),
        }
    }

    fn update(&mut self) {
        let all = BTreeSet::from_iter(numbers_in("/proc"));
        // Forget processes that have ended, since their ids may be reused.
        self.members.retain(|process, _| all.contains(process));
        for process in all.difference(&self.seen) {
            let Some((_, parent)) = stat(&format!("/proc/{process}/stat")) else {
                continue;
            };
            if self.members.contains_key(&parent) || self.is_child(*process, parent) {
                self.members.insert(*process, Vec::new());
            }
        }
        self.seen = all;
    }

    fn is_child(&self, process: i32, parent: i32) -> bool {
        let has_it = |list: String| list.split(' ').any(|it| it.parse() == Ok(process));
        parent == Pid::this().as_raw() && fs::read_to_string(&self.children).map_or(true, has_it)
    }
}

/// The entries of a folder whose names are numbers.
fn numbers_in(folder: &str) -> Vec<i32> {
    let entries = fs::read_dir(folder).into_iter().flatten().flatten();
    Vec::from_iter(entries.filter_map(|entry| entry.file_name().to_str()?.parse().ok()))
}

/// The state and the parent in a `stat` file, which reads `PID (NAME) STATE PARENT …`.
fn stat(file: &str) -> Option<(char, i32)> {
    let line = fs::read(file).ok()?;
    let line = String::from_utf8_lossy(&line);
    let mut fields = line.rsplit_once(") ")?.1.split(' ');
    Some((fields.next()?.chars().next()?, fields.next()?.parse().ok()?))
}

/// Reads lines such as `55d0-55f0 r-xp 00012000 fe:01 77   /path/to/file`.
fn read_mappings(file: &str) -> Vec<Mapping> {
    let mapping = |line: &str| {
        let [addresses, rights, offset, _, _, file] = Vec::from_iter(line.splitn(6, ' '))[..]
        else {
            return None;
        };
        let (start, end) = addresses.split_once('-').filter(|_| rights.contains('x'))?;
        Some(Mapping {
            addresses: hex(start)?..hex(end)?,
            offset: hex(offset)?,
            file: file.trim_start().into(),
        })
    };
    let text = fs::read(file).unwrap_or_default();
    Vec::from_iter(String::from_utf8_lossy(&text).lines().filter_map(mapping))
}

fn hex(text: &str) -> Option<u64> {
    u64::from_str_radix(text.trim_start_matches("0x"), 16).ok()
}

/// The kernel's share of the CPU time of the processes that `run` waits for, according to `getrusage`.
pub fn kernel_share<E>(run: impl FnOnce() -> Result<(), E>) -> Result<f64, E> {
    let times = || {
        getrusage(UsageWho::RUSAGE_CHILDREN).map_or([0; 2], |usage| {
            [usage.user_time(), usage.system_time()].map(|time| time.num_microseconds())
        })
    };
    let before = times();
    run()?;
    let after = times();
    let [user, kernel] = [0, 1].map(|at| after[at] - before[at]);
    Ok(kernel as f64 / (user + kernel).max(1) as f64)
}

#[test]
fn a_busy_grandchild_is_sampled_and_ends_as_usual() {
    let script = "sh -c 'i=0; while [ $i -lt 100000 ]; do i=$((i+1)); done; echo $i'; exit 3";
    let mut command = std::process::Command::new("sh");
    let mut sampler = Sampler::default();
    let output = sampler.watch(Duration::from_millis(1), || {
        command.args(["-c", script]).output().unwrap()
    });
    assert_eq!(
        (output.status.code(), &*output.stdout),
        (Some(3), &b"100000\n"[..])
    );
    let shell = dunce::canonicalize("/bin/sh").unwrap();
    let is_shell = |file: &PathBuf| file.file_name() == shell.file_name();
    assert!(sampler.is_refused || sampler.hits.keys().any(is_shell));
}
