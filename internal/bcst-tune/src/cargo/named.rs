//! Finds the files outside the workspace that a package's source refers to, so that they are copied too.
//!
//! In `include_str!("../../data.txt")` the path is plain to see. A build script may instead write
//! `folder.parent().join("include")`, so each of its strings is tried in the folders above.

use std::path::{Component, Path, PathBuf};

use super::manifest::without_dots;

/// How many parent folders are searched for the paths in a build script.
const REACH: usize = 3;
/// Text that shows a build script going to a parent folder.
const PARENT_PATTERNS: [&str; 5] = ["parent()", "pop()", "ancestors()", "with_file_name", "..\""];

/// The existing paths that the strings of `text` may name. `file` is in the package at `package`.
pub fn paths(text: &str, file: &Path, package: &Path, is_build_script: bool) -> Vec<PathBuf> {
    let mut found = Vec::new();
    let looks_up = is_build_script && PARENT_PATTERNS.iter().any(|way| text.contains(way));
    // This also yields the code between two strings, which names no path and so does no harm.
    for word in text.split(['"', '\'']).filter(|it| !it.contains('\n')) {
        // As in `"{}/../include"` and `"cargo::rerun-if-changed=../include"`.
        let word = word.rsplit(['}', '=']).next().unwrap_or(word);
        let path = Path::new(word.trim_start_matches('/'));
        if !matches!(path.components().next_back(), Some(Component::Normal(_))) {
            continue;
        }
        if word.contains("..") {
            let bases = [file.parent().unwrap_or(package), package];
            found.extend(bases.map(|base| without_dots(&base.join(path))));
        } else if looks_up && !word.starts_with(['.', '/']) && !package.join(path).exists() {
            let above = package.ancestors().skip(1).take(REACH);
            let above = above.filter(|folder| folder.parent().is_some());
            found.extend(above.map(|folder| folder.join(path)));
        }
    }
    // Keep a missing file if its folder exists, since the build may write it there.
    found.retain(|path| path.parent().is_some_and(Path::is_dir) && !package.starts_with(path));
    found
}

#[cfg(test)]
mod tests {
    #[test]
    fn only_a_build_script_names_its_surroundings_without_dots() {
        let folder = tempfile::tempdir().unwrap();
        let top = folder.path().join("a/b/c");
        std::fs::create_dir_all(top.join("include")).unwrap();
        let (package, header) = (top.join("rust"), top.join("include/api.h"));
        let finds = |text, is_build_script| {
            let file = package.join("src/lib.rs");
            super::paths(text, &file, &package, is_build_script).contains(&header)
        };
        assert!(finds(r#"include!("../../include/api.h")"#, false));
        assert!(finds(r#"format!("{folder}/../include/api.h")"#, false));
        assert!(finds(r#"folder.parent().join("include/api.h")"#, true));
        assert!(!finds(r#"folder.parent().join("include/api.h")"#, false));
    }
}
