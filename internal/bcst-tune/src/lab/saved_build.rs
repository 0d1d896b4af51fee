//! A finished build, saved so that the next build does not overwrite it and it can be linked in other
//! orders.
//!
//! A program may start another binary of its package, or load a shared library, from the path where
//! Cargo put it. So all linked files are saved, and are put back at those paths before a run.

use std::env::consts::DLL_SUFFIX;
use std::fs;
use std::hash::{DefaultHasher, Hasher};
use std::path::{Path, PathBuf};

use anyhow::Result;
use bcst_timing::{Built, Link};
use object::{Object, ObjectSection, ObjectSegment, SectionKind};
use serde::{Deserialize, Serialize};

use crate::cargo::{Cargo, link_or_copy};

#[derive(Deserialize, Serialize)]
pub struct SavedBuild {
    outputs: Vec<Output>,
    /// A hash of the instructions alone, since an edit changes the line numbers of panics.
    pub code: u64,
    /// A hash of the instructions and the data.
    pub contents: u64,
    /// The bytes that are loaded to run it.
    pub size: u64,
    /// The CPU time that rustc takes for the user's own crates.
    pub seconds: f64,
}

/// A program or a shared library.
#[derive(Deserialize, Serialize)]
struct Output {
    /// The paths at which Cargo put it.
    paths: Vec<PathBuf>,
    /// The saved copy, in Cargo's own link order.
    file: PathBuf,
    /// The file that records rustc's linker command for it.
    record: Option<PathBuf>,
    /// `None` where the link order cannot be varied.
    link: Option<Link>,
}

impl SavedBuild {
    /// Saves the build that has just finished into `folder`, in Cargo's own link order.
    pub fn new(cargo: &Cargo, built: &Built, folder: PathBuf) -> Result<Self> {
        fs::create_dir_all(&folder)?;
        let mut units = cargo.built_units();
        units.retain(|unit| unit.package.starts_with(cargo.scratch.root()));
        let records = units.iter().map(|unit| cargo.link_record(unit));
        let linked =
            Vec::from_iter(records.filter_map(|record| Some((Link::output_of(&record)?, record))));
        let (mut outputs, mut hasher, mut size) = (Vec::new(), DefaultHasher::new(), 0);
        let mut contents = DefaultHasher::new();
        for path in linked_files(built, &cargo.scratch.root()) {
            let bytes = fs::read(&path)?;
            size += measure(&bytes, &mut hasher, &mut contents);
            let file = folder.join(outputs.len().to_string());
            link_or_copy(&path, &file)?;
            let first = linked
                .iter()
                .find(|(first, _)| fs::read(first).is_ok_and(|it| it == bytes));
            outputs.push(Output {
                paths: [path]
                    .into_iter()
                    .chain(first.map(|(first, _)| first.clone()))
                    .collect(),
                record: first.map(|(_, record)| record.clone()),
                link: None,
                file,
            });
        }
        let seconds = units.iter().map(|unit| unit.seconds).sum();
        Ok(Self {
            outputs,
            contents: contents.finish(),
            code: hasher.finish(),
            size,
            seconds,
        })
    }

    /// Saves the object files for relinking. It must be called before the next build.
    pub fn keep_objects(&mut self) {
        for output in &mut self.outputs {
            let folder = output.file.with_extension("linked");
            output.link = output
                .record
                .as_ref()
                .and_then(|record| Link::keep(record, &folder).ok());
        }
    }

    pub fn has_link_orders(&self) -> bool {
        self.outputs.iter().all(|output| output.link.is_some())
    }

    /// Links its files in link order `order`, and returns their paths for [`Self::install`].
    pub fn in_order(&self, order: u32) -> std::io::Result<Vec<PathBuf>> {
        let file = |output: &Output| {
            output
                .link
                .as_ref()
                .map_or(Ok(output.file.clone()), |it| it.program(order))
        };
        self.outputs.iter().map(file).collect()
    }

    pub fn discard(&self, order: u32) {
        self.outputs
            .iter()
            .flat_map(|it| &it.link)
            .for_each(|link| link.discard(order));
    }

    /// Puts these files where the program is started and loaded from.
    pub fn install(&self, files: &[PathBuf]) -> Result<()> {
        for (output, file) in self.outputs.iter().zip(files) {
            output
                .paths
                .iter()
                .try_for_each(|path| link_or_copy(file, path))?;
        }
        Ok(())
    }

    /// Puts back the files that Cargo built, since Cargo may consider them up to date and not relink.
    pub fn restore(&self) -> Result<()> {
        self.install(&Vec::from_iter(
            self.outputs.iter().map(|it| it.file.clone()),
        ))
    }

    /// Its programs and shared libraries, as Cargo built them.
    pub fn files(&self) -> impl Iterator<Item = &Path> {
        self.outputs.iter().map(|output| &*output.file)
    }
}

/// The programs and shared libraries of the packages in the folder `copy`, sorted.
fn linked_files(built: &Built, copy: &Path) -> Vec<PathBuf> {
    let mut files = Vec::new();
    for artifact in built
        .artifacts
        .iter()
        .filter(|it| it.manifest_path.starts_with(copy))
    {
        let is_shared = artifact.target.is_cdylib() || artifact.target.is_dylib();
        let libraries = artifact
            .filenames
            .iter()
            .filter(|it| is_shared && it.as_str().ends_with(DLL_SUFFIX));
        files.extend(libraries.chain(&artifact.executable).map(PathBuf::from));
    }
    files.sort();
    files
}

/// Hashes a binary's instructions into `hasher`, and its loaded segments, which exclude debug
/// information, into `contents`. Returns the size of those segments.
fn measure(bytes: &[u8], hasher: &mut DefaultHasher, contents: &mut DefaultHasher) -> u64 {
    let Ok(file) = object::File::parse(bytes) else {
        hasher.write(bytes);
        contents.write(bytes);
        return bytes.len() as u64;
    };
    let code = file
        .sections()
        .filter(|section| section.kind() == SectionKind::Text);
    code.for_each(|section| hasher.write(section.data().unwrap_or(bytes)));
    file.segments()
        .for_each(|segment| contents.write(segment.data().unwrap_or(bytes)));
    file.segments().map(|segment| segment.file_range().1).sum()
}
