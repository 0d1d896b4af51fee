//! The environment variables that steer recording.

use std::ffi::OsString;
use std::path::{self, Path, PathBuf};

/// The package that a table belongs to, and the counts file that it names.
#[derive(Clone, Copy, PartialEq)]
pub(super) struct Origin {
    /// The absolute path of the table's `profile`.
    pub profile: &'static str,
    /// The name and version of its package, if that is from a registry, from git or vendored.
    pub dependency: Option<&'static str>,
}

/// The file that gets the counts of a table, unless they are not to be kept.
pub(super) fn destination(origin: Origin) -> Option<PathBuf> {
    if is_one_of("BCST_RECORD", &["0", "false", "no", "off"]) {
        return None;
    }
    let profile = Path::new(origin.profile);
    let Some(to) = variable("BCST_RECORD_TO") else {
        return origin.dependency.is_none().then(|| profile.to_owned());
    };
    let mut file = PathBuf::from(&to);
    if file.is_dir() || to.to_string_lossy().ends_with(path::is_separator) {
        file.extend(origin.dependency);
        file.extend(profile.file_name());
    }
    // The program may change its directory before it ends.
    Some(path::absolute(&file).unwrap_or(file))
}

/// Whether missed strings are kept whole, and not by their length alone.
pub(super) fn keeps_misses() -> bool {
    is_one_of("BCST_KEEP_MISSES", &["1", "true"])
}

fn is_one_of(name: &str, values: &[&str]) -> bool {
    variable(name).is_some_and(|value| values.iter().any(|one| value.eq_ignore_ascii_case(one)))
}

fn variable(name: &str) -> Option<OsString> {
    std::env::var_os(name).filter(|value| !value.is_empty())
}
