//! Writes the package of the probe.

use std::path::Path;
use std::{fs, io};

use cargo_metadata::Artifact;
use toml_edit::InlineTable;

/// The name of the package, and of its folder among the temporary files.
pub const PROBE: &str = "bcst_probe";

/// The package depends on the program's own `bcst-codegen`, only to switch its recording on. The
/// feature of `bcst-macros` would do that too, but then each call reads its whole file in search
/// of a `const fn` around it, which takes seconds in a large file.
pub fn write(folder: &Path, codegen: &Artifact) -> io::Result<()> {
    let path = codegen.manifest_path.with_file_name("");
    let mut dependency = same_package(&codegen.package_id.repr, path.as_str());
    dependency.insert("features", toml_edit::Value::from_iter(["record"]));
    dependency.insert("default-features", false.into());
    let manifest = format!(
        "[package]
name = \"{PROBE}\"
edition = \"2021\"

[lib]
path = \"lib.rs\"

[build-dependencies]
bcst-codegen = {dependency}
"
    );
    fs::create_dir(folder)?;
    fs::write(folder.join("Cargo.toml"), manifest)?;
    fs::write(folder.join("build.rs"), "fn main() {}")?;
    fs::write(folder.join("lib.rs"), include_str!("probe.rs"))
}

/// A dependency on the package in `folder`, whose id is `KIND+URL?QUERY#NAME@VERSION`.
fn same_package(id: &str, folder: &str) -> InlineTable {
    let (source, package) = id.rsplit_once('#').unwrap_or((id, ""));
    let version = format!("={}", package.rsplit('@').next().unwrap_or_default());
    match source.split_once('+') {
        Some(("git", url)) => {
            let (url, query) = url.split_once('?').unwrap_or((url, ""));
            let reference = query
                .split_once('=')
                .map(|(key, name)| (key, name.replace("%2F", "/")));
            InlineTable::from_iter([("git", url.to_owned())].into_iter().chain(reference))
        }
        Some(("registry", url)) => {
            InlineTable::from_iter([("version", &*version), ("registry-index", url)])
        }
        Some(("sparse", _)) => {
            InlineTable::from_iter([("version", &*version), ("registry-index", source)])
        }
        _ => InlineTable::from_iter([("path", folder)]),
    }
}

#[cfg(test)]
mod tests {
    #[test]
    fn the_dependency_has_the_source_of_the_id() {
        let dependency = |id| super::same_package(id, "/m").to_string();
        assert_eq!(dependency("path+file:///m#0.1.0"), r#"{ path = "/m" }"#);
        assert_eq!(
            dependency("git+file:///r?tag=v1#m@0.1.0"),
            r#"{ git = "file:///r", tag = "v1" }"#
        );
        assert_eq!(
            dependency("registry+file:///i#m@0.1.0"),
            r#"{ version = "=0.1.0", registry-index = "file:///i" }"#
        );
    }
}
