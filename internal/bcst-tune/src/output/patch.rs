//! Writes a change as a patch that `git apply` takes.

use std::io;
use std::path::{Path, PathBuf};

use similar::TextDiff;

use crate::candidates::Change;

pub struct Patch {
    pub text: String,
    /// The folder in which to run `git apply`, if that is not the working directory.
    elsewhere: Option<PathBuf>,
}

impl Patch {
    pub fn new(change: &Change) -> io::Result<Self> {
        let here = std::env::current_dir()?;
        let holds_all = |folder: &&Path| {
            change
                .files
                .iter()
                .all(|file| file.path.starts_with(folder))
        };
        let common = here.ancestors().find(holds_all).unwrap_or(&here);
        // In a repository, `git apply` takes paths relative to the root, and skips those outside the
        // working directory.
        let top = common
            .ancestors()
            .find(|folder| folder.join(".git").exists());
        let mut text = String::new();
        for file in &change.files {
            let path = file
                .path
                .strip_prefix(top.unwrap_or(common))
                .unwrap_or(&file.path);
            let (mut before, after) = (quoted("a", path), quoted("b", path));
            text += &format!("diff --git {before} {after}\n");
            if file.old.is_none() {
                text += "new file mode 100644\n";
                before = "/dev/null".into();
            }
            let lines = |text| Vec::from_iter(str::split_inclusive(text, '\n'));
            let (old, new) = (
                lines(file.old.as_deref().unwrap_or_default()),
                lines(&file.new),
            );
            let diff = TextDiff::configure()
                .newline_terminated(true)
                .diff_slices(&old, &new);
            text += &diff.unified_diff().header(&before, &after).to_string();
        }
        let elsewhere = (common != here).then(|| common.into());
        Ok(Self { text, elsewhere })
    }

    pub fn note(&self) -> Option<String> {
        Some(format!(
            "run `git apply` in {}",
            self.elsewhere.as_ref()?.display()
        ))
    }
}

/// A path as git writes it: quoted if it has a space, a quote, a backslash or a control character.
fn quoted(side: &str, path: &Path) -> String {
    let parts = Vec::from_iter(path.iter().map(|part| part.to_string_lossy()));
    let path = format!("{side}/{}", parts.join("/"));
    let is_odd = |c: char| c.is_ascii_control() || c == '"' || c == '\\';
    if !path.contains(|c| is_odd(c) || c == ' ') {
        return path;
    }
    let escape = |c| {
        if is_odd(c) {
            format!("\\{:03o}", u32::from(c))
        } else {
            c.to_string()
        }
    };
    format!("\"{}\"", String::from_iter(path.chars().map(escape)))
}
