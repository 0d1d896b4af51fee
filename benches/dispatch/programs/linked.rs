//! Links a compiled driver in several orders, and keeps a list of the programs for later runs.

use super::cargo::rustc_beside;
use super::contender::Contender;
use super::subject::Subject;
use crate::process::output;
use crate::scratch::{digest, read_text, update};
use anyhow::Result;
use bcst_timing::Link;
use std::env::consts::EXE_SUFFIX;
use std::fs;
use std::io::ErrorKind;
use std::path::{Path, PathBuf};

/// A stamp of what was linked, then the path of a program on each line.
const LIST: &str = "programs.txt";
/// The file in which rustc writes down the linker's command.
const LINK_RECORD: &str = "link.txt";
/// Added to the numbers of the control's link orders.
const OTHER_ORDERS: u32 = 1 << 16;

/// A compiled driver.
#[derive(Clone)]
pub struct Library {
    path: PathBuf,
    flags: Vec<String>,
}

impl Library {
    pub fn new(path: PathBuf, flags: &[String]) -> Self {
        let flags = flags.to_vec();
        Self { path, flags }
    }

    /// Links a contender in so many orders, unless that is done.
    pub fn link(&self, subject: &Subject, contender: &Contender, orders: u16) -> Result<()> {
        let folder = folder(subject, contender);
        let stamp = digest((&self.path, fs::metadata(&self.path)?.modified()?)) + "\n";
        let is_current = read_text(&folder.join(LIST)).is_ok_and(|list| list.starts_with(&stamp));
        if is_current && programs(subject, contender).len() >= orders.into() {
            return Ok(());
        }
        forget(subject, contender)?;
        let program = self.link_once(&folder)?;
        let is_control = *contender == Contender::Control;
        let orders =
            (0..orders.into()).map(|order: u32| order + OTHER_ORDERS * u32::from(is_control));
        let programs: Vec<_> = match Link::keep(&folder.join(LINK_RECORD), &folder.join("orders")) {
            Ok(link) => orders.map(|order| link.program(order)).collect(),
            Err(error) if error.kind() == ErrorKind::Unsupported => {
                eprintln!("  {} has one link order only: {error}", contender.name());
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

/// The contender's program in each link order. There are none if it was not built.
pub fn programs(subject: &Subject, contender: &Contender) -> Vec<PathBuf> {
    let list = read_text(&folder(subject, contender).join(LIST)).unwrap_or_default();
    list.lines().skip(1).map(PathBuf::from).collect()
}

/// Removes a contender's programs, so that an old build is not timed for a new one.
pub fn forget(subject: &Subject, contender: &Contender) -> Result<()> {
    match fs::remove_dir_all(folder(subject, contender)) {
        Err(error) if error.kind() != ErrorKind::NotFound => Err(error.into()),
        _ => Ok(()),
    }
}

fn folder(subject: &Subject, contender: &Contender) -> PathBuf {
    subject.scratch.join("linked").join(contender.slug())
}
