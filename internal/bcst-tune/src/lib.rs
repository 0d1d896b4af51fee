//! `cargo bcst tune`: measures a program, and hands back a small patch that makes it faster.
//!
//! This crate is internal to [bcst](https://docs.rs/bcst), and its interface may change in any release.
//!
//! | step | module |
//! | --- | --- |
//! | Ask Cargo what is to be built, copy it, and build the copy | `cargo` |
//! | Find the functions, branches and `match` expressions | `source` |
//! | Count them on each workload, and sample where the time goes | `profile`, `sampling` |
//! | List the edits that the counts suggest | `candidates` |
//! | Find a short set that has most of the gain, and confirm it | `search`, `lab`, `program` |
//! | Save each of these stages for the next run | `store` |
//! | Write the patch and the report | `output` |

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
mod store;

pub use args::Args;
pub use cargo::wrapper::serve;

use std::time::Instant;

use anyhow::{Result, anyhow};

use self::candidates::{Candidates, Editor, Heat};
use self::cargo::{Cargo, Project, Scratch};
use self::lab::{Baseline, CargoLab, Checks};
use self::machine_code::MachineCode;
use self::output::Run;
use self::program::Mix;
use self::progress::{Heartbeat, Progress};
use self::source::Sources;
use self::store::Store;

/// Tunes a program, and writes the report to standard error. Gives the text for standard output.
///
/// Cargo is made to call the running program in place of rustc, so its `main` must call [`serve`] first.
pub fn run(args: &Args) -> Result<String> {
    signals::handle()?;
    // syn reads nested code by recursion.
    let tuned =
        bcst_expand::stack::on_large_stack(|| tune(args)).map_err(|cause| anyhow!(cause))?;
    tuned.map_err(|error| match bcst_timing::is_interrupted() {
        true => anyhow!(
            "interrupted; no file was changed, and the same command goes on where this stopped"
        ),
        false => error,
    })
}

fn tune(args: &Args) -> Result<String> {
    let start = Instant::now();
    let heartbeat = Heartbeat::start();
    let project = Project::find(args)?;
    let scratch = Scratch::new(&project, &args.command_lines().concat())?;
    let cargo = Cargo::new(args, &project, &scratch)?;
    let baseline = Baseline::build(args, &cargo)?;
    if let Some(times) = args.false_gains {
        return false_gains(args, &cargo, baseline, times);
    }

    // Profile
    let time = sampling::sample(&baseline.program, &baseline.crates, &cargo);
    time.text()
        .lines()
        .filter(|_| !args.list)
        .for_each(|line| progress::say("", line));
    let checks = Checks::begin(args, &cargo)?;
    let progress = Progress::start(args.budget_after(start.elapsed()));
    let sources = Sources::read(&cargo);
    let store = Store::open(&project.work_folder, baseline.key(&sources), args.fresh)?;
    if store.is_resumed {
        progress.say(
            "Resuming",
            "with what an earlier run saved; --fresh would forget that",
        );
    }
    let (mut profile, screened) = store.remember("profile", || {
        profile::count(
            &sources,
            &cargo,
            &baseline.program,
            baseline.build_time,
            &progress,
        )
    })?;
    // Reuse the saved samples: the candidates depend on them, and must match the earlier run's.
    profile.time = store.remember("samples", || Ok(time))?;
    let notes = profile::narrow(&mut profile, &sources);

    // Candidates
    let machine_code = MachineCode::new(baseline.symbols(), &cargo.records());
    let heat = Heat::new(&sources, &profile, &machine_code);
    let candidates = candidates::offer(&heat, &scratch, &args.skip)?;
    let editor = Editor::new(&sources, &candidates, &scratch);
    if args.list {
        return Ok(output::list(args, &editor, &profile));
    }

    // Measurements
    let mut lab = CargoLab::new(&cargo, &editor, &progress, &store, baseline, checks);
    let job = lab.job(args, screened)?;
    let estimate = search::Estimate::new(&job, &lab, &candidates);
    output::announce(&progress, &editor, &job, &estimate);
    let found = search::search(&mut lab, &job, &candidates)?;
    lab.tidy(&found);

    // Patch
    drop(heartbeat);
    let run = Run {
        workloads: job.workloads,
        has_link_orders: lab.has_link_orders(),
        cargo_profile: cargo.profile().into(),
        notes: [notes, lab.notes()].concat(),
        seconds: progress.finish().as_secs_f64(),
        builds: lab.builds_made(),
        reused_orders: lab.reused,
    };
    output::deliver(args, &project, &editor, &profile, &found, run)
}

/// `--false-gains`: confirms the untouched build against itself `times` times.
fn false_gains(args: &Args, cargo: &Cargo, baseline: Baseline, times: u32) -> Result<String> {
    let (sources, candidates) = (Sources::default(), Candidates::default());
    let progress = Progress::start(args.budget());
    let editor = Editor::new(&sources, &candidates, cargo.scratch);
    // Nothing that it measures is of use to a later run.
    let store = Store::open(&cargo.scratch.temporary("store"), 0, true)?;
    let all = Mix::even(&baseline.program.all());
    let mut lab = CargoLab::new(
        cargo,
        &editor,
        &progress,
        &store,
        baseline,
        Checks::default(),
    );
    let job = lab.job(args, all)?;
    let confirmations = search::count_false_gains(&mut lab, &job, times)?;
    Ok(output::false_gains(&confirmations, lab.has_link_orders()))
}
