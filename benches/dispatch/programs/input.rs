//! Puts a program's input together from the files that `about.toml` lists.

use super::subject::Subject;
use crate::cargo::fetch;
use crate::scratch::{read, update};
use anyhow::{Context, Result, ensure};
use std::fs;
use std::path::{Path, PathBuf};

/// The inputs of a subject, as files.
pub struct Inputs {
    pub train: PathBuf,
    pub test: PathBuf,
}

impl Inputs {
    pub fn of(subject: &Subject) -> Self {
        Self {
            train: subject.scratch.join("train"),
            test: subject.scratch.join("test"),
        }
    }

    pub fn write(&self, subject: &Subject) -> Result<()> {
        let inputs = [
            (&self.train, &subject.about.train, "train.xz"),
            (&self.test, &subject.about.test, "test.xz"),
        ];
        for (path, parts, default) in inputs {
            let mut contents = Vec::new();
            for part in parts.clone().unwrap_or_else(|| vec![default.to_owned()]) {
                for file in files_of(&part, &subject.folder)? {
                    contents.push(content(&file)?);
                }
            }
            update(path, contents.join(subject.about.separator.as_bytes()))?;
        }
        Ok(())
    }
}

/// `part` is a path from `folder`, or from a published crate, as in `syn@2.0.119/src/lib.rs`.
/// If it ends as in `src/*.rs`, it stands for all such files in that folder and below.
fn files_of(part: &str, folder: &Path) -> Result<Vec<PathBuf>> {
    let published = part
        .split_once('/')
        .and_then(|(package, path)| Some((package.split_once('@')?, path)));
    let (root, path) = match published {
        Some(((name, version), path)) => (fetch(name, version)?, path),
        None => (folder.to_owned(), part),
    };
    let Some((inner, extension)) = path.split_once("*.") else {
        return Ok(vec![root.join(path)]);
    };
    let mut files = files_under(&root.join(inner))?;
    files.retain(|file| file.extension().is_some_and(|own| own == extension));
    ensure!(!files.is_empty(), "no file fits {part:?}");
    Ok(files)
}

/// The files in a folder and below, sorted.
pub fn files_under(folder: &Path) -> Result<Vec<PathBuf>> {
    let mut files = Vec::new();
    for entry in fs::read_dir(folder).with_context(|| format!("reading {}", folder.display()))? {
        let path = entry?.path();
        if path.is_dir() {
            files.extend(files_under(&path)?);
        } else {
            files.push(path);
        }
    }
    files.sort();
    Ok(files)
}

fn content(file: &Path) -> Result<Vec<u8>> {
    let bytes = read(file)?;
    if file.extension().is_none_or(|extension| extension != "xz") {
        return Ok(bytes);
    }
    let mut plain = Vec::new();
    lzma_rs::xz_decompress(&mut &bytes[..], &mut plain)
        .with_context(|| format!("decompressing {}", file.display()))?;
    Ok(plain)
}
