//! A published crate with its driver, as a folder describes it.

use super::contender::Contender;
use super::wrap::Site;
use crate::options::{Options, Profile};
use crate::scratch::{self, checkout, digest, read_text};
use anyhow::{Context, Result, ensure};
use serde::Deserialize;
use std::fs;
use std::path::PathBuf;

pub struct Subject {
    /// The crate's name in the registry.
    pub name: String,
    /// Holds `about.toml` and the driver, `main.rs`.
    pub folder: PathBuf,
    /// Tells this subject from one of the same name in another folder.
    pub tag: String,
    /// Holds all that is made from the subject.
    pub scratch: PathBuf,
    pub about: About,
    pub profile: Profile,
}

/// The content of `about.toml`. benches/programs/README.md explains each field.
#[derive(Deserialize)]
pub struct About {
    pub version: String,
    pub features: Option<Vec<String>>,
    #[serde(default)]
    pub sites: Vec<Site>,
    #[serde(default)]
    pub range_table: bool,
    pub counts: Option<PathBuf>,
    pub train: Option<Vec<String>>,
    pub test: Option<Vec<String>>,
    #[serde(default)]
    pub separator: String,
}

impl Subject {
    pub fn load_all(options: &Options) -> Result<Vec<Self>> {
        let shipped = checkout().join("benches/programs");
        let root = options.crates.as_ref().unwrap_or(&shipped);
        let reading = || format!("reading {}", root.display());
        let root = std::path::absolute(root).with_context(reading)?;
        let tag = match options.crates {
            Some(_) => format!("from{}", digest(&root)),
            None => "shipped".to_owned(),
        };
        let mut subjects = Vec::new();
        for entry in fs::read_dir(&root).with_context(reading)? {
            let entry = entry?;
            let (folder, name) = (entry.path(), entry.file_name().display().to_string());
            let file = folder.join("about.toml");
            if file.exists() && options.selects(&name) {
                let about = toml::from_str(&read_text(&file)?);
                subjects.push(Self {
                    about: about.with_context(|| format!("reading {}", file.display()))?,
                    scratch: scratch::root().join("programs").join(&tag).join(&name),
                    tag: tag.clone(),
                    profile: options.profile,
                    name,
                    folder,
                });
            }
        }
        ensure!(
            !subjects.is_empty(),
            "{} has no folder with an about.toml that passes the filters {:?}",
            root.display(),
            options.filters
        );
        subjects.sort_by(|a, b| a.name.cmp(&b.name));
        Ok(subjects)
    }

    /// The folder of a copy of the crate.
    pub fn copy(&self, slug: &str) -> PathBuf {
        self.scratch.join("copies").join(slug)
    }

    /// The folder of a contender's programs.
    pub fn linked(&self, contender: &Contender) -> PathBuf {
        let profile = format!("linked-{:?}", self.profile);
        self.scratch.join(profile).join(contender.slug())
    }
}
