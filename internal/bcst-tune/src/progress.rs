//! Tracks the time budget, and shows the current step and the time left.

use std::fmt;
use std::io::{self, IsTerminal, Write};
use std::sync::mpsc::{self, RecvTimeoutError, Sender};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::thread;
use std::time::{Duration, Instant};

use indicatif::{ProgressBar, ProgressFinish, ProgressState, ProgressStyle};

const REDRAW_INTERVAL: Duration = Duration::from_millis(500);
/// In a log, where nothing can be redrawn, a line is written at least this often.
const LONGEST_SILENCE: Duration = Duration::from_secs(5);

/// When [`say`] last wrote a line.
static LAST_LINE: Mutex<Option<Instant>> = Mutex::new(None);

pub struct Progress {
    /// When the budget started. [`Self::refund`] moves it forward.
    start: Arc<Mutex<Instant>>,
    pub budget: Duration,
    bar: ProgressBar,
}

/// If standard error is not a terminal, prints the elapsed time after each silence, until it is dropped.
pub struct Heartbeat {
    _alive: Sender<()>,
}

impl Progress {
    /// Starts to spend the budget.
    pub fn start(budget: Duration) -> Self {
        let start = Arc::new(Mutex::new(Instant::now()));
        let shown = Arc::clone(&start);
        let left = move |_: &ProgressState, out: &mut dyn fmt::Write| {
            let _ = out.write_str(&clock(budget.saturating_sub(locked(&shown).elapsed())));
        };
        let style = ProgressStyle::with_template("{left:>12.cyan.bold} {wide_msg}");
        let style = style.unwrap_or(ProgressStyle::default_spinner());
        let bar = ProgressBar::new_spinner()
            .with_style(style.with_key("left", left))
            .with_finish(ProgressFinish::AndClear);
        bar.enable_steady_tick(REDRAW_INTERVAL);
        Self { start, budget, bar }
    }

    pub fn left(&self) -> Duration {
        self.budget.saturating_sub(locked(&self.start).elapsed())
    }

    /// The seconds that are left. They are negative once the budget is overrun.
    pub fn balance(&self) -> f64 {
        self.budget.as_secs_f64() - locked(&self.start).elapsed().as_secs_f64()
    }

    /// Gives back `time` that has been spent on something that the budget does not cover.
    pub fn refund(&self, time: Duration) {
        *locked(&self.start) += time;
    }

    /// Shows the step: in place on a terminal, and else on a line of its own.
    pub fn step(&self, step: &str) {
        match self.bar.is_hidden() {
            true => say(&clock(self.left()), step),
            false => self.bar.set_message(step.to_owned()),
        }
    }

    /// Writes a line that stays, above the one that shows the step.
    pub fn say(&self, status: &str, text: &str) {
        self.bar.suspend(|| say(status, text));
    }

    /// Clears the line, and gives the time since the start.
    pub fn finish(&self) -> Duration {
        self.bar.finish_and_clear();
        locked(&self.start).elapsed()
    }
}

impl Heartbeat {
    pub fn start() -> Self {
        let (alive, dropped) = mpsc::channel();
        let start = Instant::now();
        let beat = move || {
            while dropped.recv_timeout(REDRAW_INTERVAL) == Err(RecvTimeoutError::Timeout) {
                let last = *locked(&LAST_LINE);
                if last.unwrap_or(start).elapsed() >= LONGEST_SILENCE {
                    let seconds = start.elapsed().as_secs();
                    say(
                        "...",
                        &format!("{}:{:02} so far", seconds / 60, seconds % 60),
                    );
                }
            }
        };
        if !io::stderr().is_terminal() {
            thread::spawn(beat);
        }
        Self { _alive: alive }
    }
}

/// Writes a line in the form of Cargo's own, such as `    Checking the workspace`.
pub fn say(status: &str, text: &str) {
    *locked(&LAST_LINE) = Some(Instant::now());
    let _ = writeln!(io::stderr(), "{status:>12} {text}");
}

/// Formats a time such as `0.04s`, `54s` or `12m`: rounded up, and in a form that `--budget` accepts.
pub fn roughly(seconds: f64) -> String {
    match seconds {
        ..0.995 => format!("{:.2}s", seconds.max(0.01)),
        ..120.0 => format!("{}s", seconds.ceil()),
        _ => format!("{}m", (seconds / 60.0).ceil()),
    }
}

fn locked<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

fn clock(left: Duration) -> String {
    format!("{}:{:02} left", left.as_secs() / 60, left.as_secs() % 60)
}
