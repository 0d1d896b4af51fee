//! Runs a program to its end, and leaves none of its processes behind.

use std::fs::File;
use std::io::{self, ErrorKind, Read, Seek};
use std::process::{Command, ExitStatus};
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::{self, Receiver, RecvTimeoutError};
use std::thread;
use std::time::{Duration, Instant};

use crate::orphans;
use crate::score::Score;

/// How often a running program is checked on.
const WATCH_INTERVAL: Duration = Duration::from_millis(50);
/// A program that prints more is taken to be stuck in a loop, and must not fill the disk.
const MAX_OUTPUT: u64 = 1 << 30;

static INTERRUPTED: AtomicBool = AtomicBool::new(false);

/// Aborts every current and future [`run`]. Call it from a Ctrl-C handler.
pub fn interrupt() {
    INTERRUPTED.store(true, Ordering::Relaxed);
}

/// Whether [`interrupt`] was called.
pub fn is_interrupted() -> bool {
    INTERRUPTED.load(Ordering::Relaxed)
}

/// What a program did.
#[derive(Debug)]
pub struct Run {
    /// How it ended. A failure is for the caller to judge.
    pub status: ExitStatus,
    /// The wall-clock time from its start to its end.
    pub time: Duration,
    /// Its standard output.
    pub stdout: Vec<u8>,
    /// Its standard error.
    pub stderr: Vec<u8>,
}

impl Run {
    /// The last number on standard output or, if there is none, on standard error.
    pub fn score(&self) -> Option<f64> {
        let score = Score::last_in(&self.stdout).or_else(|| Score::last_in(&self.stderr))?;
        Some(score.value)
    }
}

/// Runs `command`, and then ends any process that it started and left running.
///
/// # Errors
///
/// The kind is [`ErrorKind::TimedOut`] after `limit`, and [`ErrorKind::Interrupted`] after
/// [`interrupt`].
pub fn run(command: &mut Command, limit: Option<Duration>) -> io::Result<Run> {
    run_as(command, limit, Mode::Program)
}

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Mode {
    Program,
    /// A build may leave a daemon running, as sccache does.
    Build,
    /// A build with this process's terminal and standard error, so that it can show its progress
    /// and ask for a password.
    VisibleBuild,
}

pub(crate) fn run_as(
    command: &mut Command,
    limit: Option<Duration>,
    mode: Mode,
) -> io::Result<Run> {
    let is_in_view = mode == Mode::VisibleBuild;
    if is_interrupted() {
        return Err(ErrorKind::Interrupted.into());
    }
    // Files, unlike pipes, need no reader that would compete with the program for a CPU.
    let outputs = [tempfile::tempfile()?, tempfile::tempfile()?];
    command.stdout(outputs[0].try_clone()?);
    if !is_in_view {
        command.stderr(outputs[1].try_clone()?);
        // A separate process group can be killed as a whole. It cannot read the terminal, so a visible
        // build gets none.
        #[cfg(unix)]
        std::os::unix::process::CommandExt::process_group(command, 0);
    }

    let start = Instant::now();
    let mut child = orphans::spawn(command)?;
    let id = child.id();
    let outcome = thread::scope(|scope| {
        let (sender, ended) = mpsc::channel();
        scope.spawn(move || sender.send(child.wait().map(|status| (status, start.elapsed()))));
        let outcome = watch(&ended, start, limit, &outputs);
        if (cfg!(unix) && !is_in_view) || outcome.is_err() {
            kill_all(id, is_in_view);
        }
        outcome
    });
    orphans::kill_or_spare(id, mode != Mode::Program && outcome.is_ok());
    let (status, time) = outcome?;
    let [stdout, stderr] = outputs.map(read_from_start);
    Ok(Run {
        status,
        time,
        stdout: stdout?,
        stderr: stderr?,
    })
}

/// Waits until the program has ended, or should be ended.
fn watch<T>(
    ended: &Receiver<io::Result<T>>,
    start: Instant,
    limit: Option<Duration>,
    outputs: &[File],
) -> io::Result<T> {
    loop {
        match ended.recv_timeout(WATCH_INTERVAL) {
            Ok(outcome) => return outcome,
            Err(RecvTimeoutError::Timeout) => {}
            Err(error) => return Err(io::Error::other(error)),
        }
        if is_interrupted() {
            return Err(ErrorKind::Interrupted.into());
        }
        if let Some(limit) = limit.filter(|&limit| start.elapsed() > limit) {
            let message = format!("it did not end within {limit:.1?}");
            return Err(io::Error::new(ErrorKind::TimedOut, message));
        }
        for output in outputs {
            if output.metadata()?.len() > MAX_OUTPUT {
                return Err(io::Error::other("it printed more than 1 GiB"));
            }
        }
    }
}

fn read_from_start(mut file: File) -> io::Result<Vec<u8>> {
    let mut bytes = Vec::new();
    file.rewind()?;
    file.read_to_end(&mut bytes)?;
    Ok(bytes)
}

/// Ends the process `id`, and those that it started.
#[cfg(unix)]
fn kill_all(id: u32, shares_our_group: bool) {
    use rustix::process::{Pid, Signal, kill_process, kill_process_group};
    let pid = |id| i32::try_from(id).ok().and_then(Pid::from_raw);
    if shares_our_group {
        let all = [id].into_iter().chain(orphans::descendants(id));
        for id in all.filter_map(pid) {
            let _ = kill_process(id, Signal::KILL);
        }
    } else if let Some(group) = pid(id) {
        let _ = kill_process_group(group, Signal::KILL);
    }
}

#[cfg(not(unix))]
fn kill_all(id: u32, _: bool) {
    let arguments = ["/F", "/T", "/PID", &id.to_string()];
    let _ = Command::new("taskkill").args(arguments).output();
}
