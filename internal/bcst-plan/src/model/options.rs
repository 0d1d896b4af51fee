//! The options, which every front end spells alike.

use bcst_core::Effort;
use bcst_files::did_you_mean;

use super::weight::Weight;

#[derive(Clone)]
pub struct Options {
    pub strategy: Strategy,
    pub variant: Variant,
    pub effort: Effort,
    pub ignore_case: bool,
    /// The user says that the results are constants of a `Copy` type.
    pub values: bool,
    pub max_table_bytes: usize,
    pub gaps: Option<Vec<Weight>>,
    tests: Option<Tests>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Strategy {
    Tree,
    Fastest,
    Shape(ShapeName),
}

/// A shape other than the tree.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ShapeName {
    Match,
    Table,
    Pages,
    Hash,
    Fingerprint,
    Chain,
    Cold,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Variant {
    Match,
    Full,
    Successful,
}

/// The comparisons that a tree may make.
#[derive(Clone, Copy, Debug, Default)]
pub struct Tests {
    pub equal: bool,
    pub less: bool,
    pub less_or_equal: bool,
}

/// An option's value, before its meaning is known.
#[derive(Clone, Debug)]
pub enum Setting {
    Flag(bool),
    Text(String),
    Number(String),
    List(Vec<Setting>),
}

const STRATEGIES: [(&str, Strategy); 9] = [
    ("tree", Strategy::Tree),
    ("fastest", Strategy::Fastest),
    ("match", Strategy::Shape(ShapeName::Match)),
    ("table", Strategy::Shape(ShapeName::Table)),
    ("pages", Strategy::Shape(ShapeName::Pages)),
    ("hash", Strategy::Shape(ShapeName::Hash)),
    ("fingerprint", Strategy::Shape(ShapeName::Fingerprint)),
    ("chain", Strategy::Shape(ShapeName::Chain)),
    ("cold", Strategy::Shape(ShapeName::Cold)),
];

const VARIANTS: [(&str, Variant); 3] = [
    ("match", Variant::Match),
    ("full", Variant::Full),
    ("successful", Variant::Successful),
];

const EFFORTS: [(&str, Effort); 2] = [("auto", Effort::Auto), ("exact", Effort::Exact)];

/// Above this, rustc takes minutes over the tables.
const MAX_TABLE_BYTES: u128 = 1 << 22;

impl Default for Options {
    fn default() -> Self {
        Self {
            strategy: Strategy::Tree,
            variant: Variant::Match,
            effort: Effort::Auto,
            ignore_case: false,
            values: false,
            max_table_bytes: 1 << 16,
            gaps: None,
            tests: None,
        }
    }
}

impl Options {
    pub const NAMES: [&str; 8] = [
        "strategy",
        "variant",
        "tests",
        "effort",
        "ignore_case",
        "values",
        "max_table_bytes",
        "gaps",
    ];

    pub fn set(&mut self, name: &str, setting: &Setting) -> Result<(), String> {
        match name {
            "strategy" => self.strategy = setting.choice(name, &STRATEGIES)?,
            "variant" => self.variant = setting.choice(name, &VARIANTS)?,
            "effort" => self.effort = setting.choice(name, &EFFORTS)?,
            "tests" => self.tests = Some(setting.tests()?),
            "ignore_case" => self.ignore_case = setting.flag(name)?,
            "values" => self.values = setting.flag(name)?,
            "max_table_bytes" => self.max_table_bytes = setting.table_bytes()?,
            "gaps" => self.gaps = Some(setting.gaps()?),
            _ => return Err(unknown("option", name, &Self::NAMES)),
        }
        Ok(())
    }

    pub fn tests(&self) -> Tests {
        self.tests.unwrap_or(Tests {
            less_or_equal: self.variant == Variant::Match,
            ..Tests::ALL
        })
    }
}

/// The error for a name that is not among `known`.
pub fn unknown(what: &str, name: &str, known: &[&str]) -> String {
    let hint = did_you_mean(name, known);
    format!("unknown {what} `{}`; {hint}", name.escape_debug())
}

impl Strategy {
    pub fn all() -> impl Iterator<Item = Self> {
        STRATEGIES.into_iter().map(|(_, strategy)| strategy)
    }

    pub fn name(self) -> &'static str {
        let named = STRATEGIES.iter().find(|(_, strategy)| *strategy == self);
        named.map_or("", |(name, _)| name)
    }
}

impl Tests {
    pub const ALL: Self = Self {
        equal: true,
        less: true,
        less_or_equal: true,
    };
}

impl Setting {
    pub fn flag(&self, name: &str) -> Result<bool, String> {
        match self {
            Self::Flag(flag) => Ok(*flag),
            _ => Err(format!("`{name}` takes `true` or `false`, without quotes")),
        }
    }

    pub fn text(&self, name: &str) -> Result<&str, String> {
        match self {
            Self::Text(text) => Ok(text),
            _ => Err(format!("`{name}` takes a string in quotes")),
        }
    }

    pub fn weight(&self) -> Result<Weight, String> {
        match self {
            Self::Number(text) | Self::Text(text) => Weight::parse(text),
            _ => Err("a weight is a non-negative number such as 900 or 0.25".into()),
        }
    }

    fn choice<T: Copy>(&self, name: &str, choices: &[(&str, T)]) -> Result<T, String> {
        let text = self.text(name)?;
        let known: Vec<_> = choices.iter().map(|(name, _)| *name).collect();
        let found = choices.iter().find(|(name, _)| *name == text);
        found
            .map(|(_, choice)| *choice)
            .ok_or_else(|| unknown(name, text, &known))
    }

    fn tests(&self) -> Result<Tests, String> {
        const USAGE: &str = r#"`tests` takes a list of one or more of "==", "<" and "<=""#;
        let Self::List(list) = self else {
            return Err(USAGE.into());
        };
        let mut tests = Tests::default();
        for test in list {
            match test.text("tests") {
                Ok("==") => tests.equal = true,
                Ok("<") => tests.less = true,
                Ok("<=") => tests.less_or_equal = true,
                _ => return Err(USAGE.into()),
            }
        }
        (!list.is_empty()).then_some(tests).ok_or(USAGE.into())
    }

    fn gaps(&self) -> Result<Vec<Weight>, String> {
        match self {
            Self::List(list) => list.iter().map(Self::weight).collect(),
            _ => Err("`gaps` takes a list of weights, one more than there are keys".into()),
        }
    }

    fn table_bytes(&self) -> Result<usize, String> {
        let bytes = match self {
            Self::Number(text) | Self::Text(text) => bcst_files::Int::parse(text),
            _ => None,
        };
        match bytes.map(bcst_files::Int::bits) {
            Some(bytes @ ..=MAX_TABLE_BYTES) => Ok(bytes as usize),
            _ => Err(format!(
                "`max_table_bytes` takes a whole number from 0 to {MAX_TABLE_BYTES}"
            )),
        }
    }
}
