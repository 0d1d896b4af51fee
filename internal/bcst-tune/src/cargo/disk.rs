//! File operations whose details differ between operating systems.

use std::path::Path;
use std::{fs, io};

/// Makes `to` a hard link to the program or library `from`, or a copy where a link cannot be made.
///
/// It always copies on macOS, as Cargo does: macOS now and then kills a freshly hard-linked program.
/// An existing `to` is removed and never written to, since it may be a link to another build.
pub fn link_or_copy(from: &Path, to: &Path) -> io::Result<()> {
    let _ = fs::remove_file(to);
    if !cfg!(target_os = "macos") && fs::hard_link(from, to).is_ok() {
        return Ok(());
    }
    fs::copy(from, to).map(drop)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn replacing_a_link_leaves_its_source_alone() {
        let folder = tempfile::tempdir().unwrap();
        let [old, new, place] = ["old", "new", "place"].map(|name| folder.path().join(name));
        fs::write(&old, "old").unwrap();
        fs::write(&new, "new").unwrap();
        link_or_copy(&old, &place).unwrap();
        link_or_copy(&new, &place).unwrap();
        assert_eq!(fs::read(old).unwrap(), b"old");
        assert_eq!(fs::read(place).unwrap(), b"new");
    }
}
