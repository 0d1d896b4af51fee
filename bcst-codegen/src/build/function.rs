//! The description of one generated function: a `[[dispatch]]` of the TOML file.

use std::collections::BTreeMap;
use std::fmt::Display;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use bcst_files::Source;
use bcst_plan::model::Setting;

use super::choices::sealed::Named;
use super::choices::{Choice, Comparison, Effort, KeyType, Strategy, Variant};
use super::error::Error;
use super::key::{Key, Written};

/// A value, with its offset in the TOML file if it came from one.
#[derive(Clone, Debug)]
pub(super) struct Located<T> {
    pub value: T,
    pub offset: usize,
}

impl<T> From<T> for Located<T> {
    fn from(value: T) -> Self {
        Self { value, offset: 0 }
    }
}

/// One function to generate. Each method sets the TOML field of the same name.
///
/// Mistakes are reported by [`Builder::generate`](super::Builder::generate).
#[derive(Clone, Debug)]
#[must_use]
pub struct Function {
    pub(super) fields: BTreeMap<&'static str, Located<Setting>>,
    pub(super) arms: Vec<Arm>,
    /// The file that describes it, and where.
    pub(super) origin: Option<Located<Arc<Source>>>,
}

/// Keys that share a result.
#[derive(Clone, Debug)]
#[must_use]
pub struct Arm {
    pub(super) keys: Vec<Located<Written>>,
    pub(super) weight: Option<Located<Setting>>,
    pub(super) value: Option<Located<Setting>>,
}

impl Function {
    /// A function called `name`, whose key is of a type such as [`KeyType::U8`] or `"u8"`.
    pub fn new(name: impl AsRef<str>, key_type: impl Choice<KeyType>) -> Self {
        let empty = Self {
            fields: BTreeMap::new(),
            arms: Vec::new(),
            origin: None,
        };
        empty
            .text("name", name)
            .text("type", key_type.name_in_file())
    }

    /// Adds an arm.
    pub fn arm(self, arm: Arm) -> Self {
        self.arms([arm])
    }

    /// Adds arms.
    pub fn arms(mut self, arms: impl IntoIterator<Item = Arm>) -> Self {
        self.arms.extend(arms);
        self
    }

    /// The Rust type of the arms' values. Without it, the function returns the arm's position.
    pub fn returns(self, rust_type: impl AsRef<str>) -> Self {
        self.text("returns", rust_type)
    }

    /// The Rust expression for a miss.
    pub fn default(self, expression: impl AsRef<str>) -> Self {
        self.text("default", expression)
    }

    /// The weight of all misses together.
    pub fn default_weight(self, weight: impl Display) -> Self {
        self.set("default_weight", number(weight))
    }

    /// Rust parameters that follow the key, such as `"vm: &mut Vm"`.
    pub fn params(self, parameters: impl AsRef<str>) -> Self {
        self.text("params", parameters)
    }

    /// The function's visibility, in place of `pub`. `""` makes it private.
    pub fn visibility(self, visibility: impl AsRef<str>) -> Self {
        self.text("visibility", visibility)
    }

    /// The function's documentation.
    pub fn doc(self, text: impl AsRef<str>) -> Self {
        self.text("doc", text)
    }

    /// Makes it a `const fn`: the TOML field `const`.
    pub fn constant(self, constant: bool) -> Self {
        self.set("const", Setting::Flag(constant))
    }

    /// The counts file whose counts replace the weights, relative to the current folder.
    pub fn profile(self, path: impl AsRef<Path>) -> Self {
        self.text("profile", path.as_ref().to_string_lossy())
    }

    /// How the function finds the arm for a key: a [`Strategy`], or its name.
    pub fn strategy(self, strategy: impl Choice<Strategy>) -> Self {
        self.text("strategy", strategy.name_in_file())
    }

    /// What the function says of a miss: a [`Variant`], or its name.
    pub fn variant(self, variant: impl Choice<Variant>) -> Self {
        self.text("variant", variant.name_in_file())
    }

    /// The comparisons that the tree may make, of `"=="`, `"<"` and `"<="`.
    pub fn tests(self, tests: &[&str]) -> Self {
        let tests = tests.iter().map(|test| Setting::Text((*test).into()));
        self.set("tests", Setting::List(tests.collect()))
    }

    /// Like [`tests`](Self::tests), with typed values in place of strings.
    pub fn comparisons(self, comparisons: impl IntoIterator<Item = Comparison>) -> Self {
        let comparisons: Vec<_> = comparisons.into_iter().collect();
        self.tests(
            &comparisons
                .iter()
                .map(Named::name_in_file)
                .collect::<Vec<_>>(),
        )
    }

    /// How long to search for the best tree: an [`Effort`], or its name.
    pub fn effort(self, effort: impl Choice<Effort>) -> Self {
        self.text("effort", effort.name_in_file())
    }

    /// Whether strings match in either ASCII case.
    pub fn ignore_case(self, ignore_case: bool) -> Self {
        self.set("ignore_case", Setting::Flag(ignore_case))
    }

    /// Says that the arms' values are constant expressions of a `Copy` type, so that a lookup
    /// table may hold them. A false claim fails the build of the generated code.
    pub fn values(self, values: bool) -> Self {
        self.set("values", Setting::Flag(values))
    }

    /// The most memory that the function's lookup tables may take.
    pub fn max_table_bytes(self, bytes: usize) -> Self {
        self.set("max_table_bytes", number(bytes))
    }

    /// The weights of the gaps in the full variant, one more than there are keys.
    pub fn gaps(self, weights: impl IntoIterator<Item = impl Display>) -> Self {
        self.set(
            "gaps",
            Setting::List(weights.into_iter().map(number).collect()),
        )
    }

    fn text(self, field: &'static str, text: impl AsRef<str>) -> Self {
        self.set(field, Setting::Text(text.as_ref().into()))
    }

    fn set(mut self, field: &'static str, setting: Setting) -> Self {
        self.fields.insert(field, setting.into());
        self
    }

    /// The field as text, if it is given.
    pub(crate) fn get(&self, field: &str) -> Result<Option<&str>, Error> {
        let text = self
            .fields
            .get(field)
            .map(|setting| setting.value.text(field));
        text.transpose().map_err(|cause| self.error(field, cause))
    }

    pub(crate) fn require(&self, field: &str) -> Result<&str, Error> {
        let missing = || {
            self.error(
                field,
                format!("this function has no `{field}`; add `{field} = \"…\"`"),
            )
        };
        self.get(field)?.ok_or_else(missing)
    }

    /// The path of the counts file, if there is one.
    pub(super) fn profile_path(&self) -> Result<Option<PathBuf>, Error> {
        let folder = self
            .origin
            .as_ref()
            .and_then(|origin| origin.value.path().parent());
        Ok(self
            .get("profile")?
            .map(|path| folder.unwrap_or("".as_ref()).join(path)))
    }

    /// An error at a field, or at the function if the field is missing.
    pub(super) fn error(&self, field: &str, cause: impl Display) -> Error {
        let function = self.origin.as_ref().map_or(0, |origin| origin.offset);
        self.error_at(
            self.fields
                .get(field)
                .map_or(function, |field| field.offset),
            None,
            cause,
        )
    }

    pub(super) fn error_at(&self, offset: usize, arm: Option<usize>, cause: impl Display) -> Error {
        if let Some(origin) = &self.origin {
            return origin.value.error(offset, cause).into();
        }
        let name = self
            .fields
            .get("name")
            .and_then(|name| name.value.text("name").ok());
        Error::in_function(name.unwrap_or_default(), arm, cause)
    }
}

impl Arm {
    /// An arm for one key, or for a range such as `0x10..=0x1f`.
    pub fn new(key: impl Into<Key>) -> Self {
        let empty = Self {
            keys: Vec::new(),
            weight: None,
            value: None,
        };
        empty.or(key)
    }

    /// Adds another key or range, as `|` does in a pattern.
    pub fn or(mut self, key: impl Into<Key>) -> Self {
        self.keys.push(key.into().0.into());
        self
    }

    /// How often the arm is taken: a non-negative integer or float.
    pub fn weight(mut self, weight: impl Display) -> Self {
        self.weight = Some(number(weight).into());
        self
    }

    /// The Rust expression that the arm returns. It can use `key` and the function's `params`.
    pub fn value(mut self, expression: impl AsRef<str>) -> Self {
        self.value = Some(Setting::Text(expression.as_ref().into()).into());
        self
    }
}

fn number(number: impl Display) -> Setting {
    Setting::Number(number.to_string())
}
