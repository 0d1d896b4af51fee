//! The front end for build scripts and programs: TOML files, the builder, and formatted output.

mod cargo;
mod choices;
#[cfg(feature = "command")]
pub(crate) mod describe;
mod dispatch_file;
mod error;
mod function;
mod item;
mod key;
mod manifest;
mod platform;
mod record;
mod rust;
mod table;
mod toml_value;

pub use choices::{Choice, Comparison, Effort, KeyType, Strategy, Variant};
pub use error::{Error, Mistake};
pub use function::{Arm, Function};
pub use key::Key;

use std::collections::BTreeSet;
use std::panic::{self, AssertUnwindSafe};
use std::path::Path;
use std::sync::Arc;

use bcst_files::Source;

/// Generates the functions of a TOML file. Call it from `build.rs`.
///
/// For `dispatch.toml` it writes `$OUT_DIR/dispatch.rs`, and it tells Cargo of every file that
/// it read.
///
/// ```no_run
/// fn main() -> Result<(), bcst_codegen::Error> {
///     bcst_codegen::build("dispatch.toml")
/// }
/// ```
///
/// # Errors
///
/// If a file cannot be read or written, or has mistakes.
pub fn build(path: impl AsRef<Path>) -> Result<(), Error> {
    let path = path.as_ref();
    let output = path.with_extension("rs");
    Builder::new()
        .toml(path)?
        .write(output.file_name().unwrap_or_default())
}

/// Collects functions, from a program or from TOML files, and generates one source file.
///
/// ```
/// use bcst_codegen::{Arm, Builder, Function, KeyType};
///
/// let opcode = Function::new("opcode", KeyType::U8)
///     .returns("Op")
///     .default("Op::Illegal")
///     .arm(Arm::new(3).weight(900).value("Op::Load"))
///     .arm(Arm::new(5).or(6).weight(90).value("Op::Store"))
///     .arm(Arm::new(0x10..=0x1f).value("Op::Short"));
/// let source = Builder::new().function(opcode).generate()?;
/// assert!(source.contains("pub fn opcode(key: u8) -> Op"));
/// # Ok::<(), bcst_codegen::Error>(())
/// ```
#[derive(Clone, Debug, Default)]
#[must_use]
pub struct Builder {
    pub(crate) functions: Vec<Function>,
    sources: Vec<Arc<Source>>,
}

impl Builder {
    /// A builder with no functions.
    pub fn new() -> Self {
        Self::default()
    }

    /// Adds a function.
    pub fn function(mut self, function: Function) -> Self {
        self.functions.push(function);
        self
    }

    /// Adds the functions of a TOML file.
    ///
    /// # Errors
    ///
    /// If the file cannot be read, or is not laid out as a list of functions.
    pub fn toml(self, path: impl AsRef<Path>) -> Result<Self, Error> {
        self.toml_source(&Source::read(path.as_ref())?)
    }

    #[doc(hidden)]
    pub fn toml_source(mut self, source: &Source) -> Result<Self, Error> {
        let source = Arc::new(source.clone());
        // glibc keeps the main thread's free memory apart from that of other threads. Read on
        // another, the file's syntax tree leaves its room to the thread that generates the code.
        self.functions
            .extend(on_large_stack(|| dispatch_file::read(&source))?);
        self.sources.push(source);
        Ok(self)
    }

    /// The formatted Rust source.
    ///
    /// # Errors
    ///
    /// If a function has mistakes, or its counts file cannot be read.
    pub fn generate(&self) -> Result<String, Error> {
        on_large_stack(|| self.source(None))
    }

    /// Writes the source to `$OUT_DIR/file_name`, and tells Cargo of every file that was read.
    /// Call it from `build.rs`.
    ///
    /// # Errors
    ///
    /// As [`generate`](Self::generate), and if the file cannot be written.
    pub fn write(&self, file_name: impl AsRef<Path>) -> Result<(), Error> {
        let output = cargo::out_dir()?.join(file_name);
        let recording = record::Recording::of_build();
        let source = on_large_stack(|| self.source(recording.as_ref()))?;
        for source in &self.sources {
            cargo::rerun_if_changed(source.path())?;
        }
        let profiles = Error::gather(self.functions.iter().map(Function::profile_path))?;
        for profile in profiles.iter().flatten() {
            // The manifest decides whether the function can record. If it does, each run changes
            // its counts, and need not be rebuilt for that.
            if recording.is_some() {
                cargo::rerun_if_changed(Path::new("Cargo.toml"))?;
            }
            if recording
                .as_ref()
                .is_none_or(|recording| recording.runtime.is_err())
            {
                cargo::rerun_if_changed(profile)?;
            }
        }
        let written = std::fs::write(&output, source);
        Ok(written.map_err(|error| bcst_files::Error::io(output, "write", &error))?)
    }

    fn source(&self, recording: Option<&record::Recording>) -> Result<String, Error> {
        let mut names = BTreeSet::new();
        let items = Error::gather(self.functions.iter().map(|function| {
            let name = function.require("name")?;
            if !names.insert(name) {
                return Err(function.error(
                    "name",
                    format!("there are two functions called {name:?}; rename one"),
                ));
            }
            let file = syn::parse2(function.item(recording)?)
                .map_err(|error| function.error("name", error))?;
            // The formatter panics on some syntax that syn lets through, none of it stable Rust.
            let cause = "a field of this function is not valid Rust; \
                         move the code into a function of your own, and call that";
            panic::catch_unwind(AssertUnwindSafe(|| prettyplease::unparse(&file)))
                .map_err(|_| function.error("name", cause))
        }))?;
        // Only names, so that the output does not depend on where the files are.
        let files = self
            .sources
            .iter()
            .filter_map(|source| source.path().file_name());
        let from: Vec<_> = files
            .map(|name| format!(" from {:?}", name.to_string_lossy()))
            .collect();
        let header = format!("// @generated by bcst{}. Do not edit.\n", from.join(","));
        Ok([vec![header], items].concat().join("\n"))
    }
}

#[cfg(doctest)]
#[doc = include_str!("../../../docs/files.md")]
struct Manual;

pub(crate) fn on_large_stack<T: Send>(
    work: impl FnOnce() -> Result<T, Error> + Send,
) -> Result<T, Error> {
    bcst_expand::stack::on_large_stack(work).map_err(Error::new)?
}
