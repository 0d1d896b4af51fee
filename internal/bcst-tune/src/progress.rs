//! Keeps the budget's clock, and shows the present step and the time left.

use std::fmt;
use std::io::{self, Write};
use std::time::{Duration, Instant};

use indicatif::{ProgressBar, ProgressFinish, ProgressState, ProgressStyle};

const REDRAW_INTERVAL: Duration = Duration::from_millis(500);

pub struct Progress {
    start: Instant,
    budget: Duration,
    bar: ProgressBar,
}

impl Progress {
    /// Starts to spend the budget.
    pub fn start(budget: Duration) -> Self {
        let left = move |state: &ProgressState, out: &mut dyn fmt::Write| {
            let _ = out.write_str(&clock(budget.saturating_sub(state.elapsed())));
        };
        let style = ProgressStyle::with_template("{left:>12.cyan.bold} {wide_msg}");
        let style = style.unwrap_or(ProgressStyle::default_spinner());
        let bar = ProgressBar::new_spinner()
            .with_style(style.with_key("left", left))
            .with_finish(ProgressFinish::AndClear);
        bar.enable_steady_tick(REDRAW_INTERVAL);
        let start = Instant::now();
        Self { start, budget, bar }
    }

    pub fn left(&self) -> Duration {
        self.budget.saturating_sub(self.start.elapsed())
    }

    /// Shows the step: in place on a terminal, and else on a line of its own.
    pub fn step(&self, step: &str) {
        match self.bar.is_hidden() {
            true => say(&clock(self.left()), step),
            false => self.bar.set_message(step.to_owned()),
        }
    }

    /// Clears the line, and gives the time since the start.
    pub fn finish(&self) -> Duration {
        self.bar.finish_and_clear();
        self.start.elapsed()
    }
}

/// Writes a line in the form of Cargo's own, such as `    Checking the workspace`.
pub fn say(status: &str, text: &str) {
    let _ = writeln!(io::stderr(), "{status:>12} {text}");
}

fn clock(left: Duration) -> String {
    format!("{}:{:02} left", left.as_secs() / 60, left.as_secs() % 60)
}
