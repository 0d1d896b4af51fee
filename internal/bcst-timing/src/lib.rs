//! Times builds of a program against each other.
//!
//! Two things spoil a plain comparison. The order in which the linker lays out the functions (the link
//! order) changes a time by up to a third, and a shared machine's speed drifts from second to second.
//! So each build is linked in many orders ([`Link`]), the builds [`run`] in turn in rounds
//! ([`Timings`]), and the confidence interval of a [`Speed`] comes from the variation between orders.
//!
//! ```no_run
//! use bcst_timing::{Link, Timings, run};
//! use std::{path::Path, process::Command, time::Duration};
//!
//! # fn main() -> Result<(), Box<dyn std::error::Error>> {
//! let build = |name: &str| {
//!     let record = Path::new("/tmp").join(name).with_extension("link");
//!     let mut cargo = Command::new("cargo");
//!     cargo.current_dir(name).args(["rustc", "--release", "--bin", "vm", "--"]);
//!     cargo.args(Link::rustc_flags(&record)).status()?;
//!     Link::keep(&record, &Path::new("/tmp").join(name))
//! };
//! let (plain, tuned) = (build("plain")?, build("tuned")?);
//!
//! let mut timings = Timings::new(1);
//! for order in 0..12 {
//!     let (before, after) = (plain.program(order)?, tuned.program(order)?);
//!     // The control is the plain build in other orders. It should come out at 1.
//!     let control = plain.program(order + 1000)?;
//!     for _ in 0..5 {
//!         timings.round(order, &["plain", "tuned", "control"], |name| {
//!             let program = match name {
//!                 "plain" => &before,
//!                 "tuned" => &after,
//!                 _ => &control,
//!             };
//!             let limit = Duration::from_secs(10);
//!             run(&mut Command::new(program), Some(limit)).map(|run| run.time.as_secs_f64())
//!         })?;
//!     }
//! }
//! println!("{}", timings.speed("tuned", "plain").unwrap()); // 1.08x (1.05 to 1.11)
//! # Ok(()) }
//! ```

mod cargo;
mod link;
mod orphans;
mod process;
mod quoted;
mod score;
mod speed;
mod timings;

pub use cargo::{Built, cargo};
pub use link::Link;
pub use orphans::adopt_orphans;
pub use process::{Run, interrupt, is_interrupted, run};
pub use score::Score;
pub use speed::Speed;
pub use timings::Timings;
