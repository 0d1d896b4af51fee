//! A driver is a library whose function `drive` gives some code work to do. This module links
//! drivers in several orders, and times them side by side.

use crate::cargo::rustc_beside;
use crate::options::Options;
use crate::process::{output, output_within};
use crate::scratch::{digest, read_text, remove, update};
use anyhow::{Context, Result, ensure};
use bcst_timing::{Link, Timings};
use std::collections::BTreeMap;
use std::env::consts::EXE_SUFFIX;
use std::fs;
use std::io::ErrorKind;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::time::Duration;

/// A stamp of what was linked, then the path of a program on each line.
const LIST: &str = "programs.txt";
/// The file in which rustc writes down the linker's command.
const LINK_RECORD: &str = "link.txt";
/// A run takes about 60 ms. One that takes this long is stuck.
pub const LIMIT: Duration = Duration::from_secs(60);

/// A compiled driver.
#[derive(Clone)]
pub struct Driver {
    path: PathBuf,
    flags: Vec<String>,
}

impl Driver {
    /// `flags` go to rustc when it links the library at `path`.
    pub fn new(path: PathBuf, flags: &[String]) -> Self {
        let flags = flags.to_vec();
        Self { path, flags }
    }

    /// Fills `folder` with programs in so many link orders from `first` on, unless that is done.
    pub fn link(&self, folder: &Path, first: u32, orders: u16) -> Result<()> {
        let stamp = digest((&self.path, fs::metadata(&self.path)?.modified()?)) + "\n";
        let is_current = read_text(&folder.join(LIST)).is_ok_and(|list| list.starts_with(&stamp));
        if is_current && programs(folder).len() >= orders.into() {
            return Ok(());
        }
        remove(folder)?;
        let program = self.link_once(folder)?;
        let orders = (first..).take(orders.into());
        let programs: Vec<_> = match Link::keep(&folder.join(LINK_RECORD), &folder.join("orders")) {
            Ok(link) => orders.map(|order| link.program(order)).collect(),
            Err(error) if error.kind() == ErrorKind::Unsupported => {
                eprintln!("  there is one link order only: {error}");
                orders.map(|_| Ok(program.clone())).collect()
            }
            Err(error) => return Err(error.into()),
        };
        let mut list = stamp;
        for program in programs {
            list += &format!("{}\n", program?.display());
        }
        update(&folder.join(LIST), list)
    }

    /// Makes a program in `folder`, and gives its path.
    pub fn link_once(&self, folder: &Path) -> Result<PathBuf> {
        let source = folder.join("program.rs");
        update(&source, "fn main() { driver::drive() }\n")?;
        let mut rustc = rustc_beside(&self.flags)?;
        rustc.args(["--edition=2024", "-Copt-level=3", "-Cstrip=debuginfo"]);
        rustc.arg(format!("--extern=driver={}", self.path.display()));
        rustc.args(Link::rustc_flags(&folder.join(LINK_RECORD)));
        output(rustc.arg(source).arg("--out-dir").arg(folder))?;
        Ok(folder.join(format!("program{EXE_SUFFIX}")))
    }
}

/// The program in each link order, as [`Driver::link`] last left them in `folder`.
pub fn programs(folder: &Path) -> Vec<PathBuf> {
    let list = read_text(&folder.join(LIST)).unwrap_or_default();
    list.lines().skip(1).map(PathBuf::from).collect()
}

/// Times each contender's programs, in nanoseconds. Each takes the path of `input`, and must print
/// the `expected` checksum and a time.
pub fn time<C: Copy + Ord>(
    programs: &BTreeMap<C, Vec<PathBuf>>,
    input: &Path,
    expected: &str,
    options: &Options,
) -> Result<Timings<C>> {
    let contenders: Vec<_> = programs.keys().copied().collect();
    let mut timings = Timings::new(1);
    for order in orders_of_rounds(options) {
        timings.round(order.into(), &contenders, |contender| {
            let program = &programs[&contender][usize::from(order)];
            let (checksum, nanoseconds) = run(program, input)?;
            ensure!(
                checksum == expected,
                "{} gives wrong answers: the checksum is {checksum}, not {expected}",
                program.display()
            );
            Ok(nanoseconds)
        })?;
    }
    Ok(timings)
}

/// The link order of each round. The rounds of an order lie far apart, to outlast a spell of noise.
pub fn orders_of_rounds(options: &Options) -> impl Iterator<Item = u16> {
    (0..options.rounds()).flat_map(|_| 0..options.orders.get())
}

/// The checksum and the time that a driver prints on its last line.
pub fn run(program: &Path, input: &Path) -> Result<(String, f64)> {
    let printed = output_within(Command::new(program).arg(input).env_remove("ONCE"), LIMIT)?;
    let last = printed.lines().last().unwrap_or_default();
    let fields = last.split_once(' ');
    let result = fields.and_then(|(checksum, time)| Some((checksum.into(), time.parse().ok()?)));
    result.with_context(|| format!("the driver should print a checksum and a time, not {last:?}"))
}
