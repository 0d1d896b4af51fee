//! Outputs the result of the search: as a patch, as edited files, or as JSON.

use std::fs;
use std::io::{self, Write};

use anyhow::{Result, bail};

use super::apply::apply;
use super::patch::Patch;
use super::report::{Report, Run, Saved};
use crate::args::Args;
use crate::candidates::Editor;
use crate::cargo::Project;
use crate::profile::Profile;
use crate::search::Found;

/// Writes the report to standard error, and returns the text for standard output.
pub fn deliver(
    args: &Args,
    project: &Project,
    editor: &Editor,
    profile: &Profile,
    found: &Found,
    mut run: Run,
) -> Result<String> {
    let change = editor.for_user(found.kept())?;
    let patch = Patch::new(&change)?;
    let mut saved = Vec::new();
    for (name, alternative) in [("longer", &found.longer), ("larger", &found.larger)] {
        let path = project.work_folder.join(name).with_extension("patch");
        // Remove an earlier run's patch, so that it is not mistaken for this run's.
        let _ = fs::remove_file(&path);
        if let Some(alternative) = alternative {
            fs::write(&path, Patch::new(&editor.for_user(&alternative.set)?)?.text)?;
            let here = std::env::current_dir()?;
            let path = path.strip_prefix(here).unwrap_or(&path).into();
            saved.push(Saved {
                name,
                path,
                alternative,
            });
        }
    }
    let applied = args.apply && !patch.text.is_empty();
    if applied && let Err(error) = apply(&change) {
        let saved = project.work_folder.join("refused.patch");
        fs::write(&saved, &patch.text)?;
        bail!("{error}\nThe patch is kept in {}", saved.display());
    }
    run.notes.extend(change.notes.iter().cloned());
    run.notes.extend(patch.note().filter(|_| !args.apply));
    let report = Report {
        args,
        sources: editor.sources,
        profile,
        candidates: editor.candidates,
        found,
        patch: &patch.text,
        lines: change.added_lines(),
        saved,
        run,
        applied,
    };
    let _ = io::stderr().write_all(report.text().as_bytes());
    Ok(match (args.json, args.apply) {
        (true, _) => format!("{:#}\n", report.to_json()),
        (false, false) => patch.text,
        (false, true) => String::new(),
    })
}
