//! A table with its two traces, read from a folder.

use crate::options::Options;
use anyhow::{Context, Result, bail, ensure};
use std::collections::BTreeMap;
use std::fs;
use std::io::Read;
use std::path::Path;
use toml::de::DeTable;

const INTEGERS: [&str; 11] = [
    "u8", "u16", "u32", "u64", "usize", "i8", "i16", "i32", "i64", "i128", "isize",
];

/// A `match` with this many ranges is a range table. rustc tests ranges one after another, so bcst
/// gains so much there that means are also given without such tables.
pub const MANY_RANGES: usize = 32;

#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
pub enum Pattern {
    /// Inclusive. A `char` is its code point.
    Range(i128, i128),
    Text(String),
}

pub struct Workload {
    pub name: String,
    /// An integer type, `char` or `str`.
    pub key_type: String,
    pub ignore_case: bool,
    /// Whether the order of the test trace is drawn at random.
    pub sampled: bool,
    /// The arm of each pattern. Arms are numbered from 0 without holes.
    pub table: BTreeMap<Pattern, usize>,
    /// The number of the default arm, which follows all others.
    pub default_arm: usize,
    /// One query a line.
    pub train: String,
    /// One query a line.
    pub test: String,
}

impl Pattern {
    /// The least query that matches, spelled as in a trace.
    pub fn first_key(&self) -> String {
        match self {
            Self::Range(low, _) => low.to_string(),
            Self::Text(text) => text.clone(),
        }
    }
}

impl Workload {
    pub fn load_all(options: &Options) -> Result<Vec<Self>> {
        let shipped = crate::scratch::checkout().join("benches/workloads");
        let root = options.workloads.as_ref().unwrap_or(&shipped);
        let mut workloads = Vec::new();
        for entry in fs::read_dir(root).with_context(|| format!("reading {}", root.display()))? {
            let entry = entry?;
            let (folder, name) = (entry.path(), entry.file_name().display().to_string());
            if folder.join("table.tsv").exists() && options.selects(&name) {
                let workload = Self::load(&folder, name);
                let mut workload = workload.with_context(|| format!("in {}", folder.display()))?;
                if options.shuffle && !workload.sampled {
                    workload.train = shuffled(workload.train.lines().collect(), 2);
                    workload.test = shuffled(workload.test.lines().collect(), 1);
                    workload.sampled = true;
                }
                workloads.push(workload);
            }
        }
        ensure!(
            !workloads.is_empty(),
            "{} has no folder with a table.tsv that passes the filters {:?}",
            root.display(),
            options.filters
        );
        workloads.sort_by_key(|workload| (workload.has_strings(), workload.name.clone()));
        Ok(workloads)
    }

    fn load(folder: &Path, name: String) -> Result<Self> {
        let about = fs::read_to_string(folder.join("about.toml")).context("about.toml")?;
        let about = DeTable::parse(&about).context("about.toml")?.into_inner();
        let field = |name: &str| about.get(name).map(|value| value.get_ref());
        let key_type = field("type").and_then(|value| value.as_str());
        let Some(key_type) =
            key_type.filter(|t| INTEGERS.contains(t) || ["char", "str"].contains(t))
        else {
            bail!("about.toml: set `type` to \"str\", \"char\" or one of {INTEGERS:?}");
        };
        let (test, sampled) = read_trace(folder, "test", 1)?;
        let mut workload = Self {
            name,
            key_type: key_type.to_owned(),
            ignore_case: field("ignore_case").and_then(|value| value.as_bool()) == Some(true),
            sampled,
            table: BTreeMap::new(),
            default_arm: 0,
            train: read_trace(folder, "train", 2)?.0,
            test,
        };
        workload.read_table(&fs::read_to_string(folder.join("table.tsv")).context("table.tsv")?)?;
        for (stem, trace) in [("train", &workload.train), ("test", &workload.test)] {
            ensure!(!trace.is_empty(), "the {stem} trace is empty");
            if !workload.has_strings()
                && let Some(query) = trace.lines().find(|query| query.parse::<i128>().is_err())
            {
                bail!("the {stem} trace has {query:?}; write each query as a decimal integer");
            }
        }
        Ok(workload)
    }

    fn read_table(&mut self, text: &str) -> Result<()> {
        let mut arms = BTreeMap::new();
        for (number, line) in (1..).zip(text.lines()) {
            let parsed = line
                .rsplit_once('\t')
                .and_then(|(pattern, arm)| Some((self.pattern(pattern)?, arm)));
            let Some((pattern, arm)) = parsed else {
                bail!("table.tsv:{number}: write a key or LO..=HI, a tab, and the arm's name");
            };
            let next = arms.len();
            self.table.insert(pattern, *arms.entry(arm).or_insert(next));
        }
        ensure!(
            (1..usize::from(u16::MAX)).contains(&arms.len()),
            "table.tsv must have from 1 to 65,534 arms"
        );
        self.default_arm = arms.len();
        Ok(())
    }

    fn pattern(&self, text: &str) -> Option<Pattern> {
        if self.ignore_case {
            Some(Pattern::Text(text.to_ascii_lowercase()))
        } else if self.has_strings() {
            Some(Pattern::Text(text.to_owned()))
        } else {
            let (low, high) = text.split_once("..=").unwrap_or((text, text));
            Some(Pattern::Range(low.parse().ok()?, high.parse().ok()?))
        }
    }

    pub fn is_range_table(&self) -> bool {
        let is_range = |key: &&Pattern| matches!(key, Pattern::Range(low, high) if low < high);
        self.table.keys().filter(is_range).count() >= MANY_RANGES
    }

    pub fn has_strings(&self) -> bool {
        self.key_type == "str"
    }

    /// The pattern that matches a query, with its arm: what every contender is checked against.
    pub fn find(&self, query: &str) -> Option<(&Pattern, &usize)> {
        match self.pattern(query)? {
            text @ Pattern::Text(_) => self.table.get_key_value(&text),
            Pattern::Range(key, _) => {
                let mut before = self.table.range(..=Pattern::Range(key, i128::MAX));
                before.next_back().filter(
                    |(pattern, _)| matches!(pattern, Pattern::Range(_, high) if key <= *high),
                )
            }
        }
    }

    /// The constant of each arm. They are shuffled, so that no formula gives them from the key.
    pub fn values(&self) -> Vec<usize> {
        let mut values: Vec<usize> = (1..=self.default_arm + 1).collect();
        fastrand::Rng::with_seed(3).shuffle(&mut values);
        values
    }
}

/// Reads a trace in whichever form the folder has it, and says whether it was sampled.
fn read_trace(folder: &Path, stem: &str, seed: u64) -> Result<(String, bool)> {
    let [plain, packed, counts] = ["txt", "txt.zst", "tsv"].map(|end| format!("{stem}.{end}"));
    if folder.join(&plain).exists() {
        Ok((
            fs::read_to_string(folder.join(&plain)).context(plain)?,
            false,
        ))
    } else if folder.join(&packed).exists() {
        Ok((decompress(&folder.join(&packed)).context(packed)?, false))
    } else {
        let text = fs::read_to_string(folder.join(&counts))
            .with_context(|| format!("found neither {plain} nor {packed}, and reading {counts}"))?;
        Ok((sample(&text, seed).context(counts)?, true))
    }
}

fn decompress(path: &Path) -> Result<String> {
    let mut text = String::new();
    ruzstd::decoding::StreamingDecoder::new(fs::read(path)?.as_slice())?
        .read_to_string(&mut text)?;
    Ok(text)
}

/// Repeats each query as often as it was counted, in a random order.
fn sample(counts: &str, seed: u64) -> Result<String> {
    let mut queries = Vec::new();
    for (number, line) in (1..).zip(counts.lines()) {
        let (query, count) = line
            .rsplit_once('\t')
            .and_then(|(query, count)| Some((query, count.parse().ok()?)))
            .with_context(|| format!("line {number}: write a query, a tab, and its count"))?;
        queries.extend(std::iter::repeat_n(query, count));
    }
    Ok(shuffled(queries, seed))
}

/// A trace of the queries in a random order.
fn shuffled(mut queries: Vec<&str>, seed: u64) -> String {
    fastrand::Rng::with_seed(seed).shuffle(&mut queries);
    queries.iter().flat_map(|query| [query, "\n"]).collect()
}
