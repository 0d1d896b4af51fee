//! Reads and edits the paths in a Cargo.toml.

use std::path::{Component, Path, PathBuf};

use toml_edit::{Document, DocumentMut, Item, TableLike};

/// Replaces the `path` of each dependency and patch with `relocate(absolute_path)`. Returns `None` if
/// the text is not TOML.
pub fn with_paths(
    text: &str,
    manifest: &Path,
    mut relocate: impl FnMut(&Path) -> PathBuf,
) -> Option<String> {
    let mut document: DocumentMut = text.parse().ok()?;
    let folder = manifest.parent()?;
    let mut relocate = |path: &str| relocate(&without_dots(&folder.join(path)));
    relocate_paths(document.as_table_mut(), false, &mut relocate);
    Some(document.to_string())
}

fn relocate_paths(
    table: &mut dyn TableLike,
    in_dependencies: bool,
    relocate: &mut dyn FnMut(&str) -> PathBuf,
) {
    for (key, item) in table.iter_mut() {
        let key = key.get();
        if let Some(path) = item.as_str().filter(|_| in_dependencies && key == "path") {
            *item = toml_edit::value(&*relocate(path).to_string_lossy());
        } else if let Some(inner) = item.as_table_like_mut() {
            if key == "metadata" && !in_dependencies {
                continue;
            }
            let lists_them = key.ends_with("dependencies") || key == "patch" || key == "replace";
            relocate_paths(inner, in_dependencies || lists_them, relocate);
        }
    }
}

/// Resolves `..` as Cargo does, without looking at the disk.
pub fn without_dots(path: &Path) -> PathBuf {
    let mut plain = PathBuf::new();
    for part in path.components() {
        match part {
            Component::ParentDir => drop(plain.pop()),
            other => plain.push(other),
        }
    }
    plain
}

/// The folders of all packages that a manifest names by path.
pub fn paths_in(text: &str, manifest: &Path) -> Vec<PathBuf> {
    let mut paths = Vec::new();
    with_paths(text, manifest, |path| {
        paths.push(path.to_owned());
        path.into()
    });
    paths
}

/// Adds `file` to the package's `include` list, without which a published package would lack it.
/// It is `None` if the list is the workspace's. With no list, the text stays as it is.
pub fn with_included(text: &str, file: &str) -> Option<String> {
    let document = Document::parse(text).ok()?;
    let list = document
        .get("package")
        .and_then(|package| package.get("include"));
    let Some(list) = list.map(Item::as_array) else {
        return Some(text.into());
    };
    let list = list?;
    let names_it = |entry: &toml_edit::Value| {
        entry
            .as_str()
            .is_some_and(|entry| entry.trim_start_matches('/') == file)
    };
    let Some(last) = list.iter().last().filter(|_| !list.iter().any(names_it)) else {
        return Some(text.into());
    };
    // The new entry goes first, and is followed by the same white space as the bracket.
    let first = list.get(0).unwrap_or(last).span()?.start;
    let before = &text[list.span()?.start + 1..first];
    let gap = match before.rfind('\n') {
        Some(at) => &before[at - usize::from(before[..at].ends_with('\r'))..],
        None => " ",
    };
    Some(format!(
        "{}\"/{file}\",{gap}{}",
        &text[..first],
        &text[first..]
    ))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_counts_join_an_include_list_once() {
        let added = |list: &str| {
            let text = with_included(&format!("[package]\n{list}"), "c.toml")?;
            assert_eq!(with_included(&text, "c.toml").as_ref(), Some(&text));
            Some(text["[package]\n".len()..].to_owned())
        };
        assert_eq!(added("").unwrap(), "");
        assert_eq!(
            added("include = ['a']").unwrap(),
            "include = [\"/c.toml\", 'a']"
        );
        assert_eq!(
            added("include = [\r\n  'a', # b\r\n]").unwrap(),
            "include = [\r\n  \"/c.toml\",\r\n  'a', # b\r\n]"
        );
        assert_eq!(added("include.workspace = true"), None);
    }

    #[cfg(unix)]
    #[test]
    fn only_the_paths_of_packages_move() {
        let text = "lib.path = \"a.rs\"\ntarget.x.dev-dependencies.b = { path = \"../b\" }\n";
        let moved = with_paths(text, Path::new("/w/a/Cargo.toml"), Path::to_owned).unwrap();
        assert_eq!(moved, text.replace("../b", "/w/b"));
    }
}
