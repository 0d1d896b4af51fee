//! LLVM's remarks: which calls it inlined, why it left the others, and the size of each stack frame.
//!
//! ```text
//! inline (missed): 'bump' not inlined into 'ident' because too costly to inline (cost=410, threshold=275)
//! prologepilog (analysis): 56 stack bytes in function 'ident'
//! ```
//!
//! They come from the builds that are made anyway. Functions are identified by their symbols, so no
//! debug information is needed, and the machine code is unchanged.

use std::collections::BTreeMap;
use std::fs;
use std::io::{self, BufRead, BufReader, Write};
use std::path::{Path, PathBuf};
use std::process::{Command, ExitStatus, Stdio};

use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};

use super::names::SymbolPath;
use super::symbols::demangle;

/// The extensions of the two files that are written for each crate.
const CALLS: &str = "calls";
const FRAMES: &str = "frames";

/// The size in bytes of each function's stack frame. For a generic function, that of its largest instance.
pub type Frames = BTreeMap<String, u64>;

/// What LLVM did with the calls from one function to another.
#[derive(Clone, Debug, Deserialize, PartialEq, Serialize)]
pub struct Calls {
    pub caller: String,
    pub callee: String,
    /// The crate that was being compiled. For a generic caller, it may not be the caller's own.
    pub compiled_in: String,
    /// The last decision. Link-time optimisation may inline what an earlier pass left.
    pub decision: Decision,
    /// About how many call sites it was made for.
    pub sites: u64,
}

#[derive(Clone, Copy, Debug, Deserialize, PartialEq, Serialize)]
pub enum Decision {
    /// An instruction costs about 5. LLVM subtracts 15,000 for the only call of a private function.
    Inlined {
        cost: i64,
        threshold: i64,
    },
    /// It was inlined because of `#[inline(always)]`.
    Forced,
    TooCostly {
        cost: i64,
        threshold: i64,
    },
    /// The callee's body is in another crate or codegen unit.
    Unavailable,
    /// The callee cannot be inlined, as when it calls itself.
    Never,
}

impl Decision {
    pub fn is_inlined(self) -> bool {
        matches!(self, Self::Inlined { .. } | Self::Forced)
    }
}

/// Runs rustc for the crate `name`, and saves its remarks beside `record`. All other output is
/// forwarded at once, since Cargo starts dependent crates when it sees that the metadata is ready.
///
/// Inlining remarks are requested only in a crate's first build, which is that of the untouched program.
pub fn run_rustc(rustc: &mut Command, name: &str, record: &Path) -> io::Result<ExitStatus> {
    let is_first = !record.with_extension(CALLS).exists();
    rustc.arg("-Cremark=prologepilog");
    rustc.args(is_first.then_some("-Cremark=inline"));
    let mut child = rustc.stderr(Stdio::piped()).spawn()?;
    let mut found = Found::default();
    for line in (child.stderr.take().into_iter()).flat_map(|it| BufReader::new(it).split(b'\n')) {
        let mut line = line?;
        if !found.take(&line) {
            line.push(b'\n');
            io::stderr().write_all(&line)?;
        }
    }
    let status = child.wait()?;
    if status.success() {
        fs::write(
            record.with_extension(FRAMES),
            serde_json::to_vec(&found.frames)?,
        )?;
        if is_first {
            fs::write(
                record.with_extension(CALLS),
                serde_json::to_vec(&found.calls(name))?,
            )?;
        }
    }
    Ok(status)
}

/// The calls in the first build of the crates with these records.
pub fn calls(records: &[PathBuf]) -> Vec<Calls> {
    read::<Vec<Calls>>(records, CALLS).flatten().collect()
}

/// The frames in the last build of the crates with these records.
pub fn frames(records: &[PathBuf]) -> Frames {
    let mut frames = Frames::new();
    for (name, bytes) in read::<Frames>(records, FRAMES).flatten() {
        keep_largest(&mut frames, name, bytes);
    }
    frames
}

fn read<T: DeserializeOwned>(records: &[PathBuf], extension: &str) -> impl Iterator<Item = T> {
    let files = records.iter().map(move |it| it.with_extension(extension));
    files.filter_map(|file| serde_json::from_slice(&fs::read(file).ok()?).ok())
}

fn keep_largest(frames: &mut Frames, name: String, bytes: u64) {
    let largest = frames.entry(name).or_default();
    *largest = bytes.max(*largest);
}

#[derive(Default)]
struct Found {
    /// The last decision and the number of sites, by the mangled names of caller and callee.
    calls: BTreeMap<(String, String), (Decision, u64)>,
    frames: Frames,
}

impl Found {
    /// Reads one of rustc's JSON lines. Returns `true` if it is due to `-Cremark`, and so must not be
    /// forwarded.
    fn take(&mut self, line: &[u8]) -> bool {
        #[derive(Deserialize)]
        struct Diagnostic {
            message: String,
            level: String,
        }
        let Ok(Diagnostic { message, level }) = serde_json::from_slice(line) else {
            return false;
        };
        let remark_of = |pass| {
            let (_, rest) = message.split_once(pass).filter(|_| level == "note")?;
            Some(rest.split_once("): ")?.1)
        };
        if let Some(remark) = remark_of(" inline (") {
            self.add_call(remark);
        } else if let Some(remark) = remark_of(" prologepilog (") {
            self.add_frame(remark);
        } else {
            return message.starts_with("-C remark requires");
        }
        true
    }

    fn add_frame(&mut self, remark: &str) -> Option<()> {
        let (bytes, name) = remark.split_once(" stack bytes in function ")?;
        let name = demangle(name.trim_end().trim_matches('\''));
        keep_largest(&mut self.frames, name, bytes.parse().ok()?);
        Some(())
    }

    fn add_call(&mut self, remark: &str) -> Option<()> {
        let (before, after) = remark.split_once(" inlined into ")?;
        let name = |text: &str| Some(text.split(' ').next()?.trim_matches('\'').to_owned());
        let number = |key| {
            let (_, rest) = after.split_once(key)?;
            rest.split([',', ')']).next()?.parse::<i64>().ok()
        };
        let is_inlined = !before.contains(" not");
        let decision = match (is_inlined, number("(cost=").zip(number("threshold="))) {
            (true, Some((cost, threshold))) => Decision::Inlined { cost, threshold },
            (true, None) => Decision::Forced,
            (false, Some((cost, threshold))) => Decision::TooCostly { cost, threshold },
            (false, None) if after.contains("definition is unavailable") => Decision::Unavailable,
            (false, None) => Decision::Never,
        };
        let pair = self.calls.entry((name(after)?, name(before)?));
        let (last, sites) = pair.or_insert((decision, 0));
        // A later pass decides on the same sites again.
        if (*last == Decision::Unavailable) != (decision == Decision::Unavailable) {
            *sites = 0;
        }
        (*last, *sites) = (decision, *sites + 1);
        Some(())
    }

    /// Leaves out calls of C and of the standard library, which no patch can give a hint.
    fn calls(self, compiled_in: &str) -> Vec<Calls> {
        let demangled = |((caller, callee), (decision, sites)): ((String, String), _)| {
            let callee = demangle(&callee);
            let path = SymbolPath::parse(&callee);
            (path.krate().is_some() && !path.is_standard()).then(|| Calls {
                caller: demangle(&caller),
                compiled_in: compiled_in.into(),
                callee,
                decision,
                sites,
            })
        };
        self.calls.into_iter().filter_map(demangled).collect()
    }
}

#[test]
fn remarks_are_taken_and_other_lines_are_left() {
    let mut found = Found::default();
    let mut take = |level: &str, message: &str| {
        let line = serde_json::json!({ "message": message, "level": level });
        found.take(line.to_string().as_bytes())
    };
    for remark in [
        "inline (missed): _ZN1a1fE will not be inlined into _ZN1a1gE because its definition is unavailable",
        "inline (missed): '_ZN1a1fE' not inlined into '_ZN1a1gE' because too costly to inline (cost=410, threshold=275)",
        "inline (success): '_ZN1a1gE' inlined into '_ZN1a1kE' with (cost=-5, threshold=325) at callsite k:1:2;",
        "inline (success): '_ZN4core1fE' inlined into '_ZN1a1kE' with (cost=always): always inline attribute",
        "prologepilog (analysis): 56 stack bytes in function '_ZN1a1kE'",
    ] {
        assert!(take("note", &format!("<unknown file>:0:0 {remark}")));
    }
    assert!(!take("warning", "an inline (or not): function"));
    assert!(!found.take(br#"{"artifact":"liba.rmeta","emit":"metadata"}"#));
    assert_eq!(found.frames, Frames::from([("a::k".into(), 56)]));
    let calls = found.calls("a");
    let calls = Vec::from_iter(
        calls
            .iter()
            .map(|it| (&*it.caller, &*it.callee, it.decision, it.sites)),
    );
    assert_eq!(
        calls,
        [
            (
                "a::g",
                "a::f",
                Decision::TooCostly {
                    cost: 410,
                    threshold: 275
                },
                1
            ),
            (
                "a::k",
                "a::g",
                Decision::Inlined {
                    cost: -5,
                    threshold: 325
                },
                1
            ),
        ]
    );
}
