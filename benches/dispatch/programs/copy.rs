//! Copies a published crate, wrapped or untouched, and writes a driver that depends on the copy.
//! Files that are up to date are left alone, so that Cargo builds only what changed.

use super::input::files_under;
use super::subject::Subject;
use super::wrap::{PROFILE, wrap};
use crate::cargo::fetch;
use crate::options::Profile;
use crate::scratch::{checkout, quoted, read, read_text, start_lock_file, update};
use anyhow::Result;
use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

/// What is done to a copy.
pub enum Change<'a> {
    None,
    /// The crate depends on bcst, and does not use it.
    Depend,
    /// The files are those of this copy, which `bcst tune` has edited.
    Tuned {
        folder: &'a Path,
        has_dependency: bool,
    },
    /// The sites count their queries.
    Record,
    /// The sites get these options, and weights from the text of this counts file.
    Wrap {
        options: String,
        counts: &'a str,
    },
}

pub struct Copy<'a> {
    subject: &'a Subject,
    pub slug: String,
    pub folder: PathBuf,
}

impl<'a> Copy<'a> {
    pub fn write(subject: &'a Subject, slug: &str, change: &Change) -> Result<Self> {
        let (about, folder) = (&subject.about, subject.copy(slug));
        let source = fetch(&subject.name, &about.version)?;
        let bcst = format!(
            "\n[dependencies.bcst]\npath = {}\n",
            quoted(&checkout().display().to_string())
        );
        let (mut changed, dependency) = match change {
            Change::None
            | Change::Tuned {
                has_dependency: false,
                ..
            } => (BTreeMap::new(), String::new()),
            Change::Depend | Change::Tuned { .. } => (BTreeMap::new(), bcst),
            Change::Record => (
                wrap(&source, &about.sites, "strategy = \"tree\"", true)?,
                bcst + "features = [\"record\"]\n",
            ),
            Change::Wrap { options, counts } => {
                update(&folder.join(PROFILE), counts)?;
                (wrap(&source, &about.sites, options, false)?, bcst)
            }
        };
        // Cargo tells packages apart by name and version, so each copy gets a version of its own.
        let own = if about.version.contains('+') {
            '.'
        } else {
            '+'
        };
        let old = format!("\nversion = \"{}", about.version);
        let new = format!("{old}{own}{}.{slug}", subject.tag);
        let manifest = read_text(&source.join("Cargo.toml"))?.replacen(&old, &new, 1);
        let manifest = manifest + &dependency + "\n[workspace]\n";
        changed.insert("Cargo.toml".into(), manifest);

        let source = match change {
            Change::Tuned { folder, .. } => folder,
            _ => source.as_path(),
        };
        for file in files_under(source)? {
            let path = file.strip_prefix(source)?;
            match changed.get(path) {
                Some(text) => update(&folder.join(path), text)?,
                // Cargo keeps that up to date.
                None if path == "Cargo.lock" && folder.join(path).exists() => {}
                None => update(&folder.join(path), read(&file)?)?,
            }
        }
        Ok(Self {
            subject,
            slug: slug.to_owned(),
            folder,
        })
    }

    /// The name of the driver's package and library.
    pub fn driver(&self) -> String {
        let Subject { name, tag, .. } = self.subject;
        format!("{tag}_{name}_{}", self.slug).replace('-', "_")
    }

    /// Writes the driver as a library whose function `drive` calls `main`.
    pub fn write_driver(&self, folder: &Path) -> Result<()> {
        let features = self.subject.about.features.as_ref();
        let features =
            features.map(|list| format!("default-features = false\nfeatures = {list:?}"));
        let manifest = format!(
            "[package]\nname = \"{}\"\nedition = \"2024\"\n\n[dependencies.{}]\npath = {}\n{}\n",
            self.driver(),
            self.subject.name,
            quoted(&self.folder.display().to_string()),
            features.unwrap_or_default(),
        );
        update(&folder.join("Cargo.toml"), manifest)?;
        let main = self.subject.folder.join("main.rs");
        let library =
            format!("include!({main:?});\n#[inline(never)]\npub fn drive() {{ main() }}\n");
        update(&folder.join("src/lib.rs"), library)
    }
}

/// Joins the drivers in these folders of `workspace`. `more` is text for its manifest.
pub fn write_workspace(
    workspace: &Path,
    members: &[&str],
    profile: Profile,
    more: &str,
) -> Result<()> {
    let manifest = format!(
        "[workspace]\nresolver = \"3\"\nmembers = {members:?}\n\n\
         [profile.release]\n{}\n{more}",
        profile.settings()
    );
    update(&workspace.join("Cargo.toml"), manifest)?;
    start_lock_file(workspace)
}
