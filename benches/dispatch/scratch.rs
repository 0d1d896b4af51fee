//! Files and Cargo projects under the target directory.

use anyhow::{Context, Result};
use std::hash::{DefaultHasher, Hash, Hasher};
use std::io::ErrorKind;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::{env, fs};

pub const HASHIFY: &str = r#"hashify = "=0.3.2""#;
pub const PHF: &str = r#"phf = { version = "0.14", features = ["macros", "ptrhash"] }"#;

/// The root of the repository.
pub fn checkout() -> &'static Path {
    let package = Path::new(env!("CARGO_MANIFEST_DIR"));
    package.parent().unwrap_or(package)
}

pub fn root() -> PathBuf {
    Path::new(env!("CARGO_TARGET_TMPDIR")).join("bench")
}

pub fn bcst_dependency() -> String {
    format!(
        "bcst = {{ path = {} }}",
        quoted(&checkout().display().to_string())
    )
}

/// Writes a Cargo project with these dependency lines and this `main.rs`.
pub fn project(name: &str, dependencies: &[&str], main: &str) -> Result<PathBuf> {
    let folder = root().join(name);
    fs::create_dir_all(folder.join("src"))?;
    let manifest = format!(
        "[workspace]\n\n[package]\nname = \"{name}\"\nedition = \"2024\"\n\n[dependencies]\n{}\n",
        dependencies.join("\n")
    );
    fs::write(folder.join("Cargo.toml"), manifest)?;
    fs::write(folder.join("src/main.rs"), main)?;
    start_lock_file(&folder)?;
    Ok(folder)
}

/// Starts a new project from the versions that bcst is tested with.
pub fn start_lock_file(folder: &Path) -> Result<()> {
    let (ours, theirs) = (checkout().join("Cargo.lock"), folder.join("Cargo.lock"));
    if ours.exists() && !theirs.exists() {
        fs::copy(ours, theirs)?;
    }
    Ok(())
}

/// Writes a file unless it already has this content, so that Cargo sees no change.
pub fn update(path: &Path, content: impl AsRef<[u8]>) -> Result<()> {
    if fs::read(path).is_ok_and(|old| old == content.as_ref()) {
        return Ok(());
    }
    path.parent().map_or(Ok(()), fs::create_dir_all)?;
    fs::write(path, content).with_context(|| format!("writing {}", path.display()))
}

/// Removes a folder, if it is there.
pub fn remove(folder: &Path) -> Result<()> {
    match fs::remove_dir_all(folder) {
        Err(error) if error.kind() != ErrorKind::NotFound => Err(error.into()),
        _ => Ok(()),
    }
}

pub fn read(path: &Path) -> Result<Vec<u8>> {
    fs::read(path).with_context(|| format!("reading {}", path.display()))
}

pub fn read_text(path: &Path) -> Result<String> {
    String::from_utf8(read(path)?).with_context(|| format!("reading {}", path.display()))
}

/// A short word that changes with `inputs`.
pub fn digest(inputs: impl Hash) -> String {
    let mut hasher = DefaultHasher::new();
    inputs.hash(&mut hasher);
    format!("{:x}", hasher.finish())
}

pub fn cargo(project: &Path, action: &str) -> Command {
    let mut command = bcst_timing::cargo(action);
    command.current_dir(project);
    command.env("CARGO_TARGET_DIR", project.join("target"));
    command
}

/// A TOML string.
pub fn quoted(text: &str) -> String {
    let escape = |c: char| {
        if c.is_control() || c == '"' || c == '\\' {
            format!("\\u{:04X}", u32::from(c))
        } else {
            c.to_string()
        }
    };
    format!("\"{}\"", text.chars().map(escape).collect::<String>())
}
