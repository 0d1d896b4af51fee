//! Keeps the budget's clock, and shows the present step and the time left.

use std::io::{self, IsTerminal, Write};
use std::sync::{Arc, Mutex, OnceLock, PoisonError};
use std::thread;
use std::time::{Duration, Instant};

use crate::streams;

const REDRAW_INTERVAL: Duration = Duration::from_millis(500);
/// A line that the terminal wraps could not be drawn over.
const WIDTH: usize = 79;

pub struct Progress(Arc<State>);

struct State {
    budget: Duration,
    start: OnceLock<Instant>,
    is_terminal: bool,
    /// It is empty when nothing is to be shown.
    step: Mutex<String>,
}

impl Progress {
    pub fn new(budget: Duration) -> Self {
        let state = Arc::new(State {
            budget,
            start: OnceLock::new(),
            is_terminal: io::stderr().is_terminal(),
            step: Mutex::default(),
        });
        if state.is_terminal {
            let state = Arc::downgrade(&state);
            thread::spawn(move || {
                while let Some(state) = state.upgrade() {
                    state.show(None);
                    thread::sleep(REDRAW_INTERVAL);
                }
            });
        }
        Self(state)
    }

    /// Starts to spend the budget.
    pub fn start_clock(&self) {
        self.0.start.get_or_init(Instant::now);
    }

    pub fn left(&self) -> Duration {
        self.0.left()
    }

    /// Shows the step: in place on a terminal, and else on a line of its own.
    pub fn step(&self, step: &str) {
        self.0.show(Some(step));
    }

    /// Clears the line, and gives the time since the clock started.
    pub fn finish(&self) -> Duration {
        self.step("");
        self.0.spent()
    }
}

impl Drop for Progress {
    fn drop(&mut self) {
        self.finish();
    }
}

impl State {
    fn spent(&self) -> Duration {
        self.start.get().map(Instant::elapsed).unwrap_or_default()
    }

    fn left(&self) -> Duration {
        self.budget.saturating_sub(self.spent())
    }

    fn show(&self, new_step: Option<&str>) {
        let mut step = self.step.lock().unwrap_or_else(PoisonError::into_inner);
        let was_shown = !step.is_empty();
        if let Some(new_step) = new_step {
            *step = new_step.into();
        }
        let seconds = self.left().as_secs();
        let left = format!("{}:{:02} left", seconds / 60, seconds % 60);
        if !self.is_terminal {
            if !step.is_empty() {
                streams::say(&left, &step);
            }
        } else if !step.is_empty() {
            let _ = write!(
                io::stderr(),
                "\r{:WIDTH$.WIDTH$}\r",
                format!("{left}: {step}")
            );
        } else if was_shown {
            let _ = write!(io::stderr(), "\r{:WIDTH$}\r", "");
        }
    }
}
