//! Links a program again with its functions in another order, without compiling anything.
//!
//! rustc is asked to keep its object files and to write down the linker's command. That command
//! is then run again with a flag that shuffles the functions.

use std::ffi::OsString;
use std::io::ErrorKind::{Interrupted, Other, StorageFull};
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::{fs, io};

use crate::process::run;
use crate::quoted::CommandLine;

/// The flag that shuffles functions, for lld and for mold. A seed is appended. lld's call-graph sort is
/// disabled, since with PGO it would put the hot functions in nearly the same order for every seed.
const SHUFFLE_FLAGS: [&str; 2] = [
    "-Wl,--no-call-graph-profile-sort,--shuffle-sections=.text*=",
    "-Wl,--shuffle-sections=",
];

/// One build of a program, which can be linked in any number of orders.
#[derive(Debug, serde::Deserialize, serde::Serialize)]
pub struct Link {
    /// The linker's command, without its `-o FILE`.
    command: CommandLine,
    shuffle_flag: String,
    folder: PathBuf,
    file_name: OsString,
}

impl Link {
    /// The flags for the program's own crate, as in `cargo rustc --bin NAME -- FLAGS`. They make
    /// rustc write the linker's command to `record`, which should be an absolute path.
    pub fn rustc_flags(record: &Path) -> [OsString; 2] {
        let mut print = OsString::from("--print=link-args=");
        print.push(record);
        ["-Csave-temps".into(), print]
    }

    /// Adds rustc's working directory to the `record` that it wrote. Without it, a relative path
    /// among the linker's arguments, as in `-Wl,-Tlayout.ld`, is not found when linking again.
    pub fn record_folder(record: &Path, folder: &Path) -> io::Result<()> {
        let command = fs::read_to_string(record)?;
        match command.starts_with("cd ") {
            true => Ok(()),
            false => fs::write(record, format!("cd {folder:?} && {command}")),
        }
    }

    /// Reads `record`, and keeps the linker's inputs in `folder`, where the next build cannot
    /// overwrite them. The folder must be for this build alone.
    ///
    /// # Errors
    ///
    /// The kind is [`io::ErrorKind::Unsupported`] if the linker cannot vary the order, as with
    /// GNU ld and the linkers of macOS and Windows. The program that Cargo built can still be timed.
    pub fn keep(record: &Path, folder: &Path) -> io::Result<Self> {
        let unsupported = |why| io::Error::new(io::ErrorKind::Unsupported, why);
        let unknown = || unsupported("the linker's command has an unknown form");
        let mut command = CommandLine::parse(&fs::read_to_string(record)?).ok_or_else(unknown)?;
        let output = command.take_value("-o").ok_or_else(unknown)?;
        fs::create_dir_all(folder)?;
        let folder = &std::path::absolute(folder)?;
        let base = command.folder.clone().unwrap_or_default();
        for (index, argument) in command.arguments.iter_mut().enumerate() {
            if let Some(kept) = keep_input(&base.join(&argument), folder, index)? {
                *argument = kept.into();
            }
        }
        let mut link = Self {
            command,
            shuffle_flag: String::new(),
            folder: folder.into(),
            file_name: Path::new(&output).file_name().ok_or_else(unknown)?.into(),
        };
        for flag in SHUFFLE_FLAGS {
            link.shuffle_flag = flag.into();
            // An earlier build may have left its program here.
            link.discard(0);
            match link.program(0) {
                Ok(_) => return Ok(link),
                Err(error) if [Interrupted, StorageFull].contains(&error.kind()) => {
                    return Err(error);
                }
                Err(_) => {}
            }
        }
        Err(unsupported(
            "the linker cannot shuffle functions, as lld and mold can",
        ))
    }

    /// The file that the command in `record` wrote.
    pub fn output_of(record: &Path) -> Option<PathBuf> {
        let mut command = CommandLine::parse(&fs::read_to_string(record).ok()?)?;
        command.take_value("-o").map(PathBuf::from)
    }

    /// Links the program in link order `order`, and returns its path. The same number gives the same
    /// order. All these paths have the same length, since the length of the path shifts the stack's
    /// alignment.
    pub fn program(&self, order: u32) -> io::Result<PathBuf> {
        let folder = self.folder_of(order);
        fs::create_dir_all(&folder)?;
        let program = folder.join(&self.file_name);
        let mut command = self.command.to_command();
        // Add 1, since lld treats the seed 0 as a request for a random seed.
        let shuffle = format!("{}{}", self.shuffle_flag, u64::from(order) + 1);
        command.arg(shuffle).arg("-o").arg(&program);
        link(&mut command)?;
        Ok(program)
    }

    /// Deletes the program that was linked in this order.
    pub fn discard(&self, order: u32) {
        let _ = fs::remove_dir_all(self.folder_of(order));
    }

    fn folder_of(&self, order: u32) -> PathBuf {
        self.folder.join(format!("order-{order:08x}"))
    }
}

fn link(command: &mut Command) -> io::Result<()> {
    let linked = run(command.stdin(Stdio::null()), None)?;
    if linked.status.success() {
        return Ok(());
    }
    let said = String::from_utf8_lossy(&linked.stderr);
    let is_full = said.contains("No space left on device");
    let kind = if is_full { StorageFull } else { Other };
    Err(io::Error::new(kind, format!("the linker failed: {said}")))
}

/// Keeps `path` in `folder` if it is a file that a later build may replace.
fn keep_input(path: &Path, folder: &Path, index: usize) -> io::Result<Option<PathBuf>> {
    // As in `lib/rustlib/TARGET/lib/libstd.rlib`. A user's folder may be called `rustlib` too.
    let is_sysroot = |lib: &Path| {
        lib.ends_with("lib")
            && lib
                .ancestors()
                .nth(2)
                .is_some_and(|it| it.ends_with("lib/rustlib"))
    };
    let in_toolchain = path.ancestors().take(3).any(is_sysroot);
    let Some(extension) = path.extension().filter(|_| !in_toolchain && path.is_file()) else {
        return Ok(None);
    };
    if extension != "o" && extension != "rlib" {
        return Ok(None);
    }
    let kept = folder.join(index.to_string()).with_extension(extension);
    let _ = fs::remove_file(&kept);
    // rustc replaces a library by renaming a new one, but writes over an object file in place.
    if extension == "o" || fs::hard_link(path, &kept).is_err() {
        fs::copy(path, &kept)?;
    }
    Ok(Some(kept))
}
