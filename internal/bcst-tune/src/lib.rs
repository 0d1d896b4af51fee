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
mod output;
mod profile;
mod program;
mod progress;
mod search;
mod signals;
mod source;

pub use args::Args;
pub use cargo::wrapper::serve;

use std::fs;
use std::io::{self, Write};

use anyhow::{Result, anyhow, bail};

use self::candidates::{Candidates, Editor, Heat};
use self::cargo::{Cargo, Project, Scratch};
use self::lab::{Baseline, Checks, Trials};
use self::output::{Patch, Report};
use self::program::{Input, Program};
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
    let input = Input::capture(scratch.temporary("stdin"))?;
    let cargo = Cargo::new(args, &project, &scratch)?;
    let built = cargo.build_first()?;
    let program = Program::new(args, &cargo, &built, input)?;
    let baseline = Baseline::new(args, &cargo, &built, program)?;
    if let Some(times) = args.false_gains {
        let (sources, candidates, progress) = (
            Sources::default(),
            Candidates::default(),
            Progress::start(args.budget),
        );
        let editor = Editor::new(&sources, &candidates, &scratch);
        let mut lab = Trials::new(&cargo, &editor, &progress, baseline, Checks::default());
        return Ok(output::false_gains(&search::count_false_gains(
            &mut lab, times,
        )?));
    }
    let checks = Checks::begin(args, &cargo)?;

    let progress = Progress::start(args.budget);
    let sources = Sources::read(&cargo);
    let mut profile = profile::count(&sources, &cargo, &baseline.program, &progress)?;
    let mut notes = profile::narrow(&mut profile, &sources);
    let candidates = candidates::offer(
        &Heat::new(&sources, &profile, &baseline.symbols()),
        &scratch,
        &args.skip,
    )?;
    let editor = Editor::new(&sources, &candidates, &scratch);
    let mut lab = Trials::new(&cargo, &editor, &progress, baseline, checks);
    let found = search::search(&mut lab, &candidates)?;
    let seconds = progress.finish().as_secs_f64();

    let change = editor.for_user(found.kept())?;
    let patch = Patch::new(&change)?;
    let applied = args.apply && !patch.text.is_empty();
    if applied && let Err(error) = output::apply(&change) {
        let saved = project.work_folder.join("refused.patch");
        fs::write(&saved, &patch.text)?;
        bail!("{error}\nThe patch is kept in {}", saved.display());
    }
    notes.extend(lab.notes().into_iter().chain(change.notes));
    notes.extend(patch.note().filter(|_| !args.apply));
    let report = Report {
        sources: &sources,
        profile: &profile,
        candidates: &candidates,
        found: &found,
        patch: &patch.text,
        notes,
        seconds,
        applied,
    };
    let _ = io::stderr().write_all(report.text().as_bytes());
    Ok(match (args.json, args.apply) {
        (true, _) => format!("{:#}\n", report.to_json()),
        (false, false) => patch.text,
        (false, true) => String::new(),
    })
}
