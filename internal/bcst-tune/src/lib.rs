//! `cargo bcst tune`: measures a program, and hands back a small patch that makes it faster.
//!
//! This crate is internal to [bcst](https://docs.rs/bcst), and its interface may change in any release.
//!
//! | step | module |
//! | --- | --- |
//! | Ask Cargo what is to be built, copy it, and build the copy | `cargo` |
//! | Find the functions, branches and `match` expressions | `source` |
//! | Count them in one run | `profile` |
//! | List the edits that the counts speak for | `candidates` |
//! | Find the smallest set that is as fast as the best, and confirm it | `search`, `lab`, `program` |
//! | Hand over | `output` |

mod args;
mod candidates;
mod cargo;
mod kind;
mod lab;
mod machine_code;
mod output;
mod profile;
mod program;
mod progress;
mod sampling;
mod search;
mod signals;
mod source;

pub use args::Args;
pub use cargo::wrapper::serve;

use anyhow::{Result, anyhow};

use self::candidates::{Candidates, Editor, Heat};
use self::cargo::{Cargo, Project, Scratch};
use self::lab::{Baseline, Checks, Trials};
use self::progress::Progress;
use self::source::Sources;

/// Tunes a program, and writes the report to standard error. Gives the text for standard output.
///
/// Cargo is made to call the running program in place of rustc, so its `main` must call [`serve`] first.
pub fn run(args: &Args) -> Result<String> {
    signals::handle()?;
    // syn reads nested code by recursion.
    let tuned =
        bcst_expand::stack::on_large_stack(|| tune(args)).map_err(|cause| anyhow!(cause))?;
    tuned.map_err(|error| match bcst_timing::is_interrupted() {
        true => anyhow!("interrupted; no file was changed"),
        false => error,
    })
}

fn tune(args: &Args) -> Result<String> {
    let project = Project::find(args)?;
    let scratch = Scratch::new(&project, &args.arguments)?;
    let cargo = Cargo::new(args, &project, &scratch)?;
    let baseline = Baseline::build(args, &cargo)?;
    if let Some(times) = args.false_gains {
        return false_gains(args, &cargo, baseline, times);
    }
    let checks = Checks::begin(args, &cargo)?;
    let progress = Progress::start(args.budget);

    // Profile
    let sources = Sources::read(&cargo);
    let mut profile = profile::count(&sources, &cargo, &baseline.program, &progress)?;
    let mut notes = profile::narrow(&mut profile, &sources);

    // Candidates
    let symbols = baseline.symbols();
    let heat = Heat::new(&sources, &profile, &symbols);
    let candidates = candidates::offer(&heat, &scratch, &args.skip)?;

    // Measurements
    let editor = Editor::new(&sources, &candidates, &scratch);
    let mut lab = Trials::new(&cargo, &editor, &progress, baseline, checks);
    let found = search::search(&mut lab, &candidates)?;
    notes.extend(lab.notes());

    // Patch
    let seconds = progress.finish().as_secs_f64();
    output::deliver(args, &project, &editor, &profile, &found, notes, seconds)
}

/// `--false-gains`: confirms the untouched build against itself so many `times`.
fn false_gains(args: &Args, cargo: &Cargo, baseline: Baseline, times: u32) -> Result<String> {
    let (sources, candidates) = (Sources::default(), Candidates::default());
    let progress = Progress::start(args.budget);
    let editor = Editor::new(&sources, &candidates, cargo.scratch);
    let mut lab = Trials::new(cargo, &editor, &progress, baseline, Checks::default());
    let confirmations = search::count_false_gains(&mut lab, times)?;
    Ok(output::false_gains(&confirmations))
}
