//! The Rust files of the packages that may be changed.

use std::path::{Path, PathBuf};

use super::scan::Scan;
use super::site::{ConstFn, Site};
use crate::Result;
use crate::tune::copy::Scratch;
use crate::tune::project::{Project, Tunable, folder_of};

pub struct Sources {
    pub packages: Vec<Tunable>,
    pub files: Vec<SourceFile>,
    /// Elsewhere, a site is known by its position here.
    pub sites: Vec<Site>,
    pub const_fns: Vec<ConstFn>,
    workspace_root: PathBuf,
}

pub struct SourceFile {
    pub path: PathBuf,
    /// The position of its package.
    pub package: usize,
    pub text: String,
}

impl Sources {
    pub fn read(project: &Project, scratch: &Scratch) -> Result<Self> {
        let (mut files, mut scan) = (Vec::new(), Scan::default());
        for (package, tunable) in project.tunable.iter().enumerate() {
            let paths = scratch
                .files
                .iter()
                .filter(|path| belongs(path, tunable, scratch));
            // rustc cannot read a file that is not UTF-8 either, so it is no part of the program.
            let texts =
                Vec::from_iter(paths.filter_map(|path| Some((path, scratch.read(path).ok()?))));
            let defines_dispatch = |text: &str| {
                let mut after_name = text.split("macro_rules! dispatch").skip(1);
                after_name.any(|after| after.trim_start().starts_with(['{', '(', '[']))
            };
            scan.has_own_dispatch = texts.iter().any(|(_, text)| defines_dispatch(text));
            scan.bcst = tunable.bcst.clone();
            for (path, text) in texts {
                scan.file = files.len();
                if scan.read(&text).is_some() {
                    files.push(SourceFile {
                        path: path.clone(),
                        package,
                        text,
                    });
                }
            }
        }
        Ok(Self {
            packages: project.tunable.clone(),
            files,
            sites: scan.sites,
            const_fns: scan.const_fns,
            workspace_root: project.workspace_root.clone(),
        })
    }

    pub fn file_of(&self, site: usize) -> &SourceFile {
        &self.files[self.sites[site].file]
    }

    pub fn package_of(&self, site: usize) -> &Tunable {
        &self.packages[self.file_of(site).package]
    }

    /// The site's file as Cargo names it: relative to the workspace, if it is inside.
    pub fn short_path(&self, site: usize) -> &Path {
        let path = &self.file_of(site).path;
        path.strip_prefix(&self.workspace_root).unwrap_or(path)
    }

    /// `file:line`
    pub fn place(&self, site: usize) -> String {
        format!(
            "{}:{}",
            self.short_path(site).display(),
            self.sites[site].line
        )
    }
}

/// Whether `path` is a Rust file of this package, and not of another inside its folder.
fn belongs(path: &Path, tunable: &Tunable, scratch: &Scratch) -> bool {
    let is_package = |folder: &&Path| scratch.manifests.contains_key(&folder.join("Cargo.toml"));
    path.extension().is_some_and(|extension| extension == "rs")
        && path.ancestors().find(is_package) == Some(folder_of(&tunable.package))
        && !tunable
            .left_out
            .iter()
            .any(|left_out| path.starts_with(left_out))
}
