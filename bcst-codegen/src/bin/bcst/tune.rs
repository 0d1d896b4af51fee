//! `bcst tune`: finds the hot `match` expressions of a program, and wraps those that gain.
//!
//! | step | module |
//! | --- | --- |
//! | Ask Cargo what is to be built, and copy it | `project`, `copy` |
//! | Find the sites, and count how often each runs | `source`, `count` |
//! | Try candidates for the hottest, and confirm the best set | `candidates`, `search`, `builds` |
//! | Hand over | `change`, `patch`, `report` |

mod args;
mod builds;
mod candidates;
mod cargo;
mod change;
mod copy;
mod count;
mod kept;
mod patch;
mod program;
mod progress;
mod project;
mod report;
mod search;
mod source;

pub use args::Args;

use std::fs;

use self::builds::Builds;
use self::cargo::Cargo;
use self::change::Editor;
use self::copy::Scratch;
use self::program::Input;
use self::progress::Progress;
use self::project::Project;
use self::report::Report;
use self::source::Sources;
use crate::{Result, streams};

pub fn run(args: &Args) -> Result<()> {
    // The handler only ends the running child. The error that follows cleans up on its way out.
    ctrlc::set_handler(bcst_timing::interrupt)?;
    tune(args).map_err(|error| match bcst_timing::is_interrupted() {
        true => "interrupted; no file was changed".into(),
        false => error,
    })
}

fn tune(args: &Args) -> Result<()> {
    let project = Project::find(args)?;
    let scratch = Scratch::new(&project)?;
    let sources = Sources::read(&project, &scratch)?;
    let input = Input::capture(scratch.temporary("stdin"))?;
    let cargo = Cargo::new(args, &project, &scratch);

    let progress = Progress::new(args.budget);
    let mut builds = Builds::begin(args, &cargo, &scratch, &progress, input)?;
    let counts = count::count(&sources, &cargo, &scratch, builds.program(), &progress)?;
    let editor = Editor::new(&sources, &counts, &scratch);
    let candidates = candidates::rank(&sources, &counts, &scratch)?;
    let found = search::search(&mut builds.with_editor(&editor), candidates)?;
    let seconds = progress.finish().as_secs_f64();

    let change = editor.for_user(found.kept())?;
    let patch = patch::Patch::new(&change)?;
    let mut notes = project.notes.clone();
    notes.extend(builds.notes());
    notes.extend(change.notes.iter().cloned());
    notes.extend(patch.note().filter(|_| !args.apply));
    let mut report = Report {
        sources: &sources,
        counts: &counts,
        found: &found,
        patch: &patch.text,
        notes,
        seconds,
        applied: false,
    };
    if args.apply && !patch.text.is_empty() {
        if let Err(error) = change.apply() {
            let saved = project.work_folder.join("refused.patch");
            fs::write(&saved, &patch.text)?;
            return Err(format!("{error}\nThe patch is kept in {}", saved.display()).into());
        }
        report.applied = true;
    }
    report.tell();
    match (args.json, args.apply) {
        (true, _) => streams::print(&format!("{:#}\n", report.to_json())),
        (false, false) => streams::print(&patch.text),
        (false, true) => Ok(()),
    }
}
