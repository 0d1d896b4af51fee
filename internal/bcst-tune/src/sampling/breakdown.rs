//! The shares of a run's CPU time, by crate and by function, and how they are shown.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};
use serde_json::{Value, json};

use crate::machine_code::SymbolPath;

/// The report leaves out smaller shares, and shows no more than this many functions.
const MIN_SHOWN: f64 = 0.01;
const FUNCTIONS_SHOWN: usize = 5;
const FUNCTIONS_IN_JSON: usize = 30;
const LONGEST_NAME: usize = 90;
/// The report gives advice if the dependencies, or the allocator, take at least this share of the time.
const WORTH_ADVICE: f64 = 0.2;
/// Benchmark harnesses. Their time is no part of what they measure, so it gets no advice.
const HARNESSES: [&str; 3] = ["criterion", "divan", "bencher"];

/// What the sampler found.
pub struct Samples {
    /// The samples in user mode.
    pub functions: BTreeMap<Location, u64>,
    pub kernel_share: f64,
}

#[derive(PartialEq, Eq, PartialOrd, Ord)]
pub struct Location {
    /// The name of the program or the shared library.
    pub file: String,
    pub function: Option<String>,
}

/// A crate that is linked into the program.
pub struct Crate {
    pub name: String,
    /// Whether its source is the user's, and not from a registry or a Git repository.
    pub is_own: bool,
}

/// Where the CPU time of a run goes. Both lists begin with the largest share.
#[derive(Clone, Default, Deserialize, Serialize)]
pub struct Breakdown {
    samples: u64,
    parts: Vec<(Part, f64)>,
    /// Demangled names, and shares from 0 to 1.
    pub functions: Vec<(String, f64)>,
    /// Why there are no samples.
    error: Option<String>,
}

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Deserialize, Serialize)]
enum Part {
    Own(String),
    Dependency(String),
    Standard,
    Allocator,
    Kernel,
    /// Code that is not Rust, by the name of its file.
    Other(String),
}

impl Part {
    fn of(location: &Location, crates: &[Crate]) -> Self {
        let function = location.function.as_deref().unwrap_or_default();
        if is_allocator(function) {
            return Self::Allocator;
        }
        let Some(name) = SymbolPath::parse(function).krate() else {
            return Self::Other(match &*location.file {
                "" => "generated code".into(),
                file => file.into(),
            });
        };
        match crates
            .iter()
            .filter(|it| it.name == name)
            .map(|it| it.is_own)
            .max()
        {
            Some(true) => Self::Own(name.into()),
            Some(false) => Self::Dependency(name.into()),
            // A crate that Cargo did not build is the standard library, or one of its dependencies.
            None => Self::Standard,
        }
    }

    /// Its kind in the JSON, and its name.
    fn describe(&self) -> (&str, &str) {
        match self {
            Self::Own(name) => ("own", name),
            Self::Dependency(name) => ("dependency", name),
            Self::Standard => ("std", "the standard library"),
            Self::Allocator => ("allocator", "the allocator"),
            Self::Kernel => ("kernel", "the kernel"),
            Self::Other(file) => ("other", file),
        }
    }
}

/// Whether a function belongs to the system's allocator, to jemalloc or to mimalloc.
pub fn is_allocator(function: &str) -> bool {
    let path = SymbolPath::parse(function);
    let name = path.name.trim_start_matches('_');
    let is_from_c = path.krate().is_none();
    let prefixes = ["int_", "mi_", "rjem_", "je_", "tcache_", "unlink_chunk"];
    let words = [
        "malloc", "calloc", "realloc", "free", "cfree", "memalign", "morecore",
    ];
    let has_word = function
        .split(['_', ' ', '.'])
        .any(|it| words.contains(&it));
    let is_shim = (name.starts_with("rust_") || name.starts_with("rdl_")) && name.contains("alloc");
    (is_from_c && (has_word || prefixes.iter().any(|it| name.starts_with(it))))
        || (is_shim && path.name.starts_with("__"))
        || path.scope.contains(&"GlobalAlloc")
}

impl Breakdown {
    pub(super) fn new(samples: &Samples, crates: &[Crate]) -> Self {
        let total: u64 = samples.functions.values().sum();
        let mut parts = BTreeMap::from([(Part::Kernel, samples.kernel_share)]);
        let mut functions = BTreeMap::<String, f64>::new();
        for (location, count) in &samples.functions {
            let share = (1.0 - samples.kernel_share) * *count as f64 / total as f64;
            *parts.entry(Part::of(location, crates)).or_default() += share;
            if let Some(name) = &location.function {
                *functions.entry(name.clone()).or_default() += share;
            }
        }
        Self {
            samples: total,
            parts: largest_first(parts),
            functions: largest_first(functions),
            error: None,
        }
    }

    pub(super) fn unknown(error: String) -> Self {
        Self {
            error: Some(error),
            ..Self::default()
        }
    }

    /// A few lines for the report, each with its line break.
    pub fn text(&self) -> String {
        if self.samples == 0 {
            let why = |error: &String| {
                let first_line = error.lines().next().unwrap_or_default();
                format!("Where the time goes is not known: {first_line}.\n")
            };
            return self.error.as_ref().map(why).unwrap_or_default();
        }
        let is_own = |part: &Part| matches!(part, Part::Own(_));
        let own = self.parts.iter().filter(|(part, _)| is_own(part));
        let own = own.fold(0.0, |sum, (_, share)| sum + share);
        let shown = self.parts.iter().filter(|(_, share)| *share >= MIN_SHOWN);
        let (own_parts, others): (Vec<_>, Vec<_>) = shown.partition(|(part, _)| is_own(part));
        let named =
            |(part, share): &&(Part, f64)| format!("{} {}", part.describe().1, percent(*share));
        let mut shares = vec![format!("your crates {}", percent(own))];
        if own_parts.len() > 1 {
            shares[0] += &format!(
                " ({})",
                Vec::from_iter(own_parts.iter().map(named)).join(", ")
            );
        }
        shares.extend(others.iter().map(named));
        let mut text = format!("Where the time goes: {}.\n\n", shares.join(", "));
        let functions = self.functions.iter().take(FUNCTIONS_SHOWN);
        for (name, share) in functions.filter(|(_, share)| *share >= MIN_SHOWN) {
            let end = name.char_indices().nth(LONGEST_NAME);
            let name = end.map_or(name.clone(), |(end, _)| format!("{}…", &name[..end]));
            text += &format!("- {} `{name}`\n", percent(*share));
        }
        for advice in self.advice() {
            text += &format!("\n{advice}\n");
        }
        text
    }

    pub fn to_json(&self) -> Value {
        let rounded = |share: &f64| (share * 1e4).round() / 1e4;
        let parts = self.parts.iter().map(|(part, share)| {
            let (kind, name) = part.describe();
            json!({ "kind": kind, "name": name, "share": rounded(share) })
        });
        let functions = self.functions.iter().take(FUNCTIONS_IN_JSON);
        let functions =
            functions.map(|(name, share)| json!({ "name": name, "share": rounded(share) }));
        json!({
            "samples": self.samples,
            "parts": Vec::from_iter(parts),
            "functions": Vec::from_iter(functions),
            "advice": self.advice(),
            "error": self.error,
        })
    }

    /// What to do about time that no edit of the user's crates can reach.
    fn advice(&self) -> Vec<String> {
        let dependencies =
            Vec::from_iter(self.parts.iter().filter_map(|(part, share)| match part {
                Part::Dependency(name) if !HARNESSES.contains(&&**name) => Some((name, *share)),
                _ => None,
            }));
        let in_dependencies: f64 = dependencies.iter().map(|(_, share)| share).sum();
        let mut advice = Vec::new();
        if let Some((name, _)) = dependencies
            .first()
            .filter(|_| in_dependencies >= WORTH_ADVICE)
        {
            advice.push(format!(
                "Dependencies take {} of the time. To tune `{name}`, check out its source, add \
                 `{name} = {{ path = \"…\" }}` under `[patch.crates-io]` in Cargo.toml (with its \
                 package's name, if that differs), and run tune again.",
                percent(in_dependencies)
            ));
        }
        let allocator = self.parts.iter().find(|(part, _)| *part == Part::Allocator);
        if let Some((_, share)) = allocator.filter(|(_, share)| *share >= WORTH_ADVICE) {
            advice.push(format!(
                "The allocator takes {} of the time, which no edit of tune changes. Reuse buffers, \
                 or try another `#[global_allocator]`.",
                percent(*share)
            ));
        }
        advice
    }
}

fn largest_first<T>(shares: BTreeMap<T, f64>) -> Vec<(T, f64)> {
    let mut shares = Vec::from_iter(shares);
    shares.sort_by(|a, b| b.1.total_cmp(&a.1));
    shares
}

fn percent(share: f64) -> String {
    match share < 0.005 {
        true => "under 1%".into(),
        false => format!("{:.0}%", share * 100.0),
    }
}

#[test]
fn time_is_split_among_crates_the_allocator_and_the_kernel() {
    let functions = [
        ("app", Some("app::main"), 10),
        (
            "app",
            Some("<alloc::vec::Vec<u8> as parser::Source>::read"),
            50,
        ),
        ("app", Some("hashbrown::raw::RawTable<T>::insert"), 5),
        ("libc.so.6", Some("malloc (internal)"), 20),
        ("app", Some("__rustc::__rdl_alloc"), 5),
        ("libc.so.6", None, 10),
    ];
    let location = |(file, function, count): (&str, Option<&str>, u64)| {
        let (file, function) = (file.into(), function.map(String::from));
        (Location { file, function }, count)
    };
    let samples = Samples {
        functions: functions.map(location).into(),
        kernel_share: 0.2,
    };
    let crates = [("app", true), ("parser", false)].map(|(name, is_own)| Crate {
        name: name.into(),
        is_own,
    });
    let text = Breakdown::new(&samples, &crates).text();
    let shares = "your crates 8%, parser 40%, the allocator 20%, the kernel 20%, libc.so.6 8%, the standard library 4%.";
    assert!(text.contains(shares), "{text}");
    assert!(text.contains("To tune `parser`"), "{text}");
}
