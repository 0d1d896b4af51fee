//! Recording rules that the macro and build scripts share: which counts files may be written, and
//! the notice for a table in a `const fn`.

use std::path::Path;

/// Whether this build records. `bcst/record` switches it on for the macro, and Cargo builds one
/// copy of this crate for macros and build scripts alike.
pub const IS_ON: bool = cfg!(feature = "record");

/// If the counts file `profile` must not be written, since it or the folder `package` belongs to a
/// downloaded or vendored dependency, returns the name and version of the package being built, such as
/// `lexer-1.2.0`.
pub fn dependency(package: &Path, profile: &Path) -> Option<String> {
    let linked = std::fs::canonicalize(profile).unwrap_or_else(|_| profile.to_owned());
    let mut folders = package.ancestors().chain(linked.ancestors());
    folders.any(is_kept_by_cargo).then(|| {
        let variable = |name| std::env::var(name).unwrap_or_default();
        format!(
            "{}-{}",
            variable("CARGO_PKG_NAME"),
            variable("CARGO_PKG_VERSION")
        )
    })
}

/// Whether `folder` is a vendored package, or a download from a registry or from git.
///
/// Cargo tells neither a macro nor a build script where a package is from, but it marks these
/// folders. `.cargo-ok` counts only in Cargo's cache, since people copy packages out of there.
fn is_kept_by_cargo(folder: &Path) -> bool {
    let cache = folder.ancestors().nth(2);
    let is_cached = cache
        .is_some_and(|cache| cache.ends_with("registry/src") || cache.ends_with("git/checkouts"));
    folder.join(".cargo-checksum.json").exists() || (is_cached && folder.join(".cargo-ok").exists())
}

/// The notice that the table `name` records nothing, since it is in a `const fn` or a constant.
pub fn constant_notice(name: &str, profile: &Path) -> String {
    format!(
        "the table {name:?} records nothing, since a `const fn` or a constant cannot count; \
         to get its counts, take `const` away for one recording run, or log its keys and run \
         `bcst count LOG --name {name:?} -o {profile:?}`"
    )
}

#[cfg(test)]
mod tests {
    use super::dependency;

    #[test]
    fn only_the_folders_that_cargo_keeps_are_dependencies() {
        for (mark, package, profile, expected) in [
            (
                "home/registry/src/index/a-1.0.0/.cargo-ok",
                "home/registry/src/index/a-1.0.0",
                "c.toml",
                true,
            ),
            (
                "home/git/checkouts/a-12/34/.cargo-ok",
                "home/git/checkouts/a-12/34/crates/a",
                "c.toml",
                true,
            ),
            (
                "app/vendor/a/.cargo-checksum.json",
                "app/vendor/a",
                "../../c.toml",
                true,
            ),
            (
                "app/vendor/a/.cargo-checksum.json",
                "app",
                "vendor/a/c.toml",
                true,
            ),
            ("app/vendor/a/.cargo-checksum.json", "app", "c.toml", false),
            ("app/vendor/a/Cargo.toml", "app/vendor/a", "c.toml", false),
            (
                "app/patched/a-1.0.0/.cargo-ok",
                "app/patched/a-1.0.0",
                "c.toml",
                false,
            ),
        ] {
            let root = tempfile::tempdir().unwrap();
            let (mark, package) = (root.path().join(mark), root.path().join(package));
            std::fs::create_dir_all(mark.parent().unwrap()).unwrap();
            std::fs::write(&mark, "").unwrap();
            let found = dependency(&package, &package.join(profile));
            assert_eq!(found.is_some(), expected, "{package:?} {profile}");
        }
    }
}
