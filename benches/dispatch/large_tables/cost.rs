//! The time and the peak memory of a command.
//!
//! The system tells a process only the peak over all the children that it ever had. So each
//! command runs under a meter of its own: this program, started again with [`METER`].

use crate::markdown::{DASH, figure};
use crate::options::Options;
use crate::process::{lower_quartile, output_within};
use anyhow::{Context, Result, ensure};
use std::ffi::OsString;
use std::process::{Command, Stdio};
use std::time::{Duration, Instant};
use std::{env, io};

const METER: &str = "--meter";

#[derive(Clone, Copy)]
pub enum Cost {
    Finished {
        seconds: f64,
        /// Of the largest process. `None` where the system does not tell.
        megabytes: Option<f64>,
    },
    /// It was ended after so many seconds.
    OverLimit(u64),
}

impl Cost {
    /// Runs a command in each round, unless it passes the time limit.
    pub fn of(mut command: impl FnMut() -> Result<Command>, options: &Options) -> Result<Self> {
        let (mut times, mut megabytes) = (Vec::new(), None);
        let limit = options.time_limit.get();
        for _ in 0..options.rounds() {
            let is_late = |error: &io::Error| error.kind() == io::ErrorKind::TimedOut;
            let mut metered = metered(&command()?)?;
            let printed = match output_within(&mut metered, Duration::from_secs(limit)) {
                Err(error) if error.downcast_ref().is_some_and(is_late) => {
                    return Ok(Self::OverLimit(limit));
                }
                printed => printed?,
            };
            let mut figures = printed.split_whitespace().flat_map(str::parse::<f64>);
            times.push(figures.next().context("the meter gave no time")?);
            megabytes = figures.next();
        }
        let seconds = lower_quartile(times);
        Ok(Self::Finished { seconds, megabytes })
    }

    /// The seconds and the megabytes.
    pub fn figures(self) -> [Option<f64>; 2] {
        match self {
            Self::Finished { seconds, megabytes } => [Some(seconds), megabytes],
            Self::OverLimit(_) => [None; 2],
        }
    }

    pub fn cells(self) -> [String; 2] {
        match self {
            Self::Finished { .. } => self.figures().map(|it| it.map_or(DASH.into(), figure)),
            Self::OverLimit(limit) => [format!("over {limit}"), DASH.into()],
        }
    }
}

fn metered(command: &Command) -> Result<Command> {
    let mut meter = Command::new(env::current_exe()?);
    meter.arg(METER).arg(command.get_program());
    let variables = command.get_envs();
    meter.envs(variables.filter_map(|(name, value)| Some((name, value?))));
    meter.args(command.get_args());
    meter.current_dir(command.get_current_dir().unwrap_or(".".as_ref()));
    Ok(meter)
}

/// If this process is a meter, runs its command and prints the seconds and the megabytes.
pub fn run_as_meter() -> Option<Result<()>> {
    match &Vec::from_iter(env::args_os())[..] {
        [_, flag, program, arguments @ ..] if flag == METER => Some(meter(program, arguments)),
        _ => None,
    }
}

fn meter(program: &OsString, arguments: &[OsString]) -> Result<()> {
    let (start, mut command) = (Instant::now(), Command::new(program));
    let status = command.args(arguments).stdout(Stdio::null()).status()?;
    ensure!(status.success(), "{} failed ({status})", program.display());
    println!("{}", start.elapsed().as_secs_f64());
    #[cfg(unix)]
    {
        use nix::sys::resource::{UsageWho, getrusage};
        let bytes_a_unit = if cfg!(target_vendor = "apple") {
            1.0
        } else {
            1024.0
        };
        let peak = getrusage(UsageWho::RUSAGE_CHILDREN)?.max_rss();
        println!("{}", peak as f64 * bytes_a_unit / 1e6);
    }
    Ok(())
}
