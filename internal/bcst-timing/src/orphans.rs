//! Ends the processes that a child started and that left its process group, as by `setsid`.
//!
//! A signal to the child's group misses them. On Linux this process becomes a subreaper, so it inherits
//! them when their parent ends, and can find them. On other systems they survive.

use std::collections::BTreeSet;
use std::io;
use std::process::{Child, Command};
use std::sync::{Mutex, MutexGuard, PoisonError};

static FAMILY: Mutex<Family> = Mutex::new(Family {
    is_adopting: false,
    running: BTreeSet::new(),
    spared: BTreeSet::new(),
});

struct Family {
    is_adopting: bool,
    /// The children that some thread is waiting for.
    running: BTreeSet<u32>,
    /// Daemons that a build left, such as sccache's server.
    spared: BTreeSet<u32>,
}

fn family() -> MutexGuard<'static, Family> {
    FAMILY.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Makes [`run`](crate::run) also end the processes that left their program's process group.
///
/// It works on Linux only. After this call, only `run` may start a child in a new process group. Any
/// other such child would be killed as an orphan.
pub fn adopt_orphans() {
    #[cfg(target_os = "linux")]
    {
        use rustix::process::{getpid, set_child_subreaper};
        family().is_adopting = set_child_subreaper(Some(getpid())).is_ok();
    }
}

/// Starts a child, and registers it so that no other thread kills it as an orphan.
pub(crate) fn spawn(command: &mut Command) -> io::Result<Child> {
    let mut family = family();
    let child = command.spawn()?;
    family.running.insert(child.id());
    Ok(child)
}

/// Kills the processes that the child `id` left running or, with `spare`, exempts them permanently.
pub(crate) fn kill_or_spare(id: u32, spare: bool) {
    let mut family = family();
    family.running.remove(&id);
    if !family.is_adopting {
        return;
    }
    if spare {
        let daemons = system::orphans(&family);
        family.spared.extend(daemons);
        return;
    }
    // The children of an orphan become orphans when it ends.
    loop {
        let orphans = system::orphans(&family);
        if orphans.is_empty() {
            return;
        }
        let unkillable = orphans.into_iter().filter(|id| !system::kill_and_reap(*id));
        family.spared.extend(unkillable);
    }
}

#[cfg(unix)]
pub(crate) use system::descendants;

#[cfg(target_os = "linux")]
mod system {
    use std::fs;

    use rustix::process::{self, Pid, Signal, WaitId, WaitIdOptions, WaitOptions};

    use super::Family;

    struct Process {
        id: u32,
        parent: u32,
        group: u32,
    }

    fn processes() -> Vec<Process> {
        let read = |entry: fs::DirEntry| {
            let id = entry.file_name().to_str()?.parse().ok()?;
            // `ID (NAME) STATE PARENT GROUP …`, where the name may hold any bytes.
            let status = fs::read(entry.path().join("stat")).ok()?;
            let status = String::from_utf8_lossy(&status);
            let mut fields = status.rsplit_once(") ")?.1.split(' ').skip(1);
            let mut number = || fields.next()?.parse().ok();
            let (parent, group) = (number()?, number()?);
            Some(Process { id, parent, group })
        };
        let entries = fs::read_dir("/proc").into_iter().flatten().flatten();
        entries.filter_map(read).collect()
    }

    /// The children that this process has adopted, apart from those of a run that still goes on.
    pub(super) fn orphans(family: &Family) -> Vec<u32> {
        // Most often there is no child at all, and one system call says so.
        let peek = WaitIdOptions::EXITED | WaitIdOptions::NOHANG | WaitIdOptions::NOWAIT;
        if process::waitid(WaitId::All, peek).is_err() {
            return Vec::new();
        }
        // A child in our own group was started by other code, which waits for it.
        let own_group = process::getpgrp().as_raw_nonzero().get().unsigned_abs();
        let is_orphan = |it: &Process| {
            it.parent == std::process::id()
                && it.group != own_group
                && !family.running.contains(&it.id)
                && !family.running.contains(&it.group)
                && !family.spared.contains(&it.id)
        };
        let orphans = processes().into_iter().filter(is_orphan);
        orphans.map(|it| it.id).collect()
    }

    /// The children of `id`, their children, and so on.
    pub(crate) fn descendants(id: u32) -> Vec<u32> {
        let (mut rest, mut found, mut waiting) = (processes(), Vec::new(), vec![id]);
        while let Some(parent) = waiting.pop() {
            for child in rest.extract_if(.., |it| it.parent == parent) {
                found.push(child.id);
                waiting.push(child.id);
            }
        }
        found
    }

    /// Whether the child `id` is now gone. One that runs as another user may not be killed.
    pub(super) fn kill_and_reap(id: u32) -> bool {
        Pid::from_raw(id as i32).is_some_and(|id| {
            process::kill_process(id, Signal::KILL).is_ok()
                && process::waitpid(Some(id), WaitOptions::empty()).is_ok()
        })
    }
}

#[cfg(not(target_os = "linux"))]
mod system {
    pub(super) fn orphans(_: &super::Family) -> Vec<u32> {
        Vec::new()
    }

    #[cfg(unix)]
    pub(crate) fn descendants(_: u32) -> Vec<u32> {
        Vec::new()
    }

    pub(super) fn kill_and_reap(_: u32) -> bool {
        false
    }
}
