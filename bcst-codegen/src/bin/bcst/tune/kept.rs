//! A finished build, in any link order.

use std::fs;
use std::hash::{DefaultHasher, Hasher};
use std::path::{Path, PathBuf};

use bcst_timing::Link;
use object::{Object, ObjectSection, SectionKind};

use crate::Result;

/// A build, kept where the next one does not replace it.
pub struct Kept {
    /// `None` where the link order cannot be varied.
    pub link: Option<Link>,
    program: PathBuf,
    /// A hash of its machine code.
    pub code: u64,
}

impl Kept {
    pub fn new(built: &Path, record: &Path, folder: &Path) -> Result<Self> {
        fs::create_dir_all(folder)?;
        let program = folder.join(built.file_name().unwrap_or_default());
        fs::copy(built, &program)?;
        let link = Link::keep(record, folder).ok();
        let _ = fs::remove_file(record);
        Ok(Self {
            link,
            code: code_hash(&fs::read(&program)?),
            program,
        })
    }

    pub fn in_order(&self, order: u32) -> Result<PathBuf> {
        Ok(self
            .link
            .as_ref()
            .map_or(Ok(self.program.clone()), |link| link.program(order))?)
    }

    pub fn discard(&self, order: u32) {
        self.link.iter().for_each(|link| link.discard(order));
    }
}

/// Hashes the instructions alone, since wrapping a site changes the line numbers of panics.
pub fn code_hash(program: &[u8]) -> u64 {
    let mut hasher = DefaultHasher::new();
    match object::File::parse(program) {
        Ok(file) => file
            .sections()
            .filter(|section| section.kind() == SectionKind::Text)
            .for_each(|section| hasher.write(section.data().unwrap_or(program))),
        Err(_) => hasher.write(program),
    }
    hasher.finish()
}
