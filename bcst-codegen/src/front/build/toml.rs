//! Reads a TOML file into descriptions of functions.

use std::collections::BTreeMap;
use std::sync::Arc;

use ::toml::Spanned;
use ::toml::de::{DeTable, DeValue};
use bcst_files::{Int, Source, parse_hex};

use super::Error;
use super::function::{Arm, Function, Located};
use super::key::Written;
use crate::model::{Options, Setting, unknown};

const FIELDS: [&str; 11] = [
    "name",
    "type",
    "arms",
    "returns",
    "default",
    "default_weight",
    "params",
    "profile",
    "visibility",
    "doc",
    "const",
];

type Value<'a> = Spanned<DeValue<'a>>;
type Fields<'a> = BTreeMap<&'static str, &'a Value<'a>>;

pub(super) fn read(source: &Arc<Source>) -> Result<Vec<Function>, Error> {
    let reader = Reader(source);
    let file = source.toml()?;
    // A newer file may have fields that this version does not know.
    if let Some(version) = file.get("version") {
        source.check_version(version)?;
    }
    if file.contains_key("counts") && !file.contains_key("dispatch") {
        let cause =
            "this is a counts file; name it as the `profile` of a `[[dispatch]]` in another file";
        return Err(source.error(0, cause).into());
    }
    let fields = reader.fields(&file, &["version", "dispatch"])?;
    let functions = fields
        .get("dispatch")
        .map_or(&[][..], |all| one_or_many(all));
    if functions.is_empty() {
        let cause = "the file describes no function; begin one with `[[dispatch]]`";
        return Err(source.error(0, cause).into());
    }
    Error::gather(functions.iter().map(|function| reader.function(function)))
}

struct Reader<'a>(&'a Arc<Source>);

impl Reader<'_> {
    fn function(&self, function: &Value<'_>) -> Result<Function, Error> {
        let table = self.table(function, "write each function as a `[[dispatch]]` table")?;
        let mut fields = self.fields(table, &[&FIELDS[..], &Options::NAMES].concat())?;
        let Some(arms) = fields.remove("arms") else {
            return Err(self.error(
                function,
                "this function has no `arms`; add `arms = [{ key = … }]`",
            ));
        };
        let settings = fields
            .into_iter()
            .map(|(name, value)| Ok((name, self.setting(value)?)));
        Ok(Function {
            fields: Error::gather(settings)?.into_iter().collect(),
            arms: Error::gather(one_or_many(arms).iter().map(|arm| self.arm(arm)))?,
            origin: Some(located(function, Arc::clone(self.0))),
        })
    }

    fn arm(&self, arm: &Value<'_>) -> Result<Arm, Error> {
        let table = self.table(arm, "write each arm as in `{ key = 3, weight = 900 }`")?;
        let fields = self.fields(table, &["key", "from", "to", "weight", "value"])?;
        let is_range = fields.contains_key("from") || fields.contains_key("to");
        let keys = match fields.get("key") {
            Some(key) if is_range => {
                let cause = "an arm has `key`, or `from` and `to`; for both, write `key = [1, { from = 5, to = 9 }]`";
                return Err(self.error(key, cause));
            }
            Some(keys) => Error::gather(
                one_or_many(keys)
                    .iter()
                    .map(|key| Ok(located(key, self.key(key)?))),
            )?,
            None if is_range => vec![located(arm, self.range(arm, &fields)?)],
            None => Vec::new(),
        };
        if keys.is_empty() {
            return Err(self.error(
                arm,
                "this arm has no key; give it `key`, or `from` and `to`",
            ));
        }
        let setting = |name| {
            fields
                .get(name)
                .map(|value| self.setting(value))
                .transpose()
        };
        Ok(Arm {
            keys,
            weight: setting("weight")?,
            value: setting("value")?,
        })
    }

    fn key(&self, key: &Value<'_>) -> Result<Written, Error> {
        match key.get_ref() {
            DeValue::String(text) => Ok(Written::Text(text.to_string())),
            DeValue::Integer(int) => {
                let int = Int::parse(&int.to_string()).map(Written::Int);
                int.ok_or_else(|| self.error(key, "this number is too large for any integer type"))
            }
            DeValue::Table(table) if table.contains_key("hex") => {
                let hex = self.fields(table, &["hex"])?["hex"];
                let bytes = hex
                    .get_ref()
                    .as_str()
                    .and_then(parse_hex)
                    .map(Written::Bytes);
                bytes.ok_or_else(|| {
                    self.error(hex, "write two hex digits for each byte, as in \"ff00\"")
                })
            }
            DeValue::Table(table) => self.range(key, &self.fields(table, &["from", "to", "hex"])?),
            other => {
                let found = other.type_str();
                Err(self.error(
                    key,
                    format!(
                        "a key is an integer, a string or `{{ from, to }}`, not of type {found}"
                    ),
                ))
            }
        }
    }

    fn range(&self, range: &Value<'_>, fields: &Fields<'_>) -> Result<Written, Error> {
        match (fields.get("from"), fields.get("to")) {
            (Some(from), Some(to)) => {
                Ok(Written::Range(Box::new((self.key(from)?, self.key(to)?))))
            }
            _ => Err(self.error(
                range,
                "a range needs both `from` and `to`, which are inclusive",
            )),
        }
    }

    fn setting(&self, value: &Value<'_>) -> Result<Located<Setting>, Error> {
        let setting = match value.get_ref() {
            DeValue::String(text) => Setting::Text(text.to_string()),
            DeValue::Boolean(flag) => Setting::Flag(*flag),
            DeValue::Integer(int) => Setting::Number(int.to_string()),
            DeValue::Float(float) => Setting::Number(float.as_str().into()),
            DeValue::Array(list) => Setting::List(Error::gather(
                list.iter().map(|item| Ok(self.setting(item)?.value)),
            )?),
            other => {
                let found = other.type_str();
                return Err(self.error(
                    value,
                    format!("expected a string, a number or a list, not a {found}"),
                ));
            }
        };
        Ok(located(value, setting))
    }

    fn table<'a>(&self, value: &'a Value<'a>, usage: &str) -> Result<&'a DeTable<'a>, Error> {
        value
            .get_ref()
            .as_table()
            .ok_or_else(|| self.error(value, usage))
    }

    /// The fields of a table, all of which must be among `known`.
    fn fields<'a>(
        &self,
        table: &'a DeTable<'a>,
        known: &[&'static str],
    ) -> Result<Fields<'a>, Error> {
        let fields = table.iter().map(|(name, value)| {
            let field = known.iter().find(|known| **known == name.get_ref());
            let misspelt = || {
                self.0
                    .error(name.span().start, unknown("field", name.get_ref(), known))
            };
            Ok((*field.ok_or_else(misspelt)?, value))
        });
        Ok(Error::gather(fields)?.into_iter().collect())
    }

    fn error(&self, value: &Value<'_>, cause: impl std::fmt::Display) -> Error {
        self.0.error(value.span().start, cause).into()
    }
}

fn one_or_many<'a>(value: &'a Value<'a>) -> &'a [Value<'a>] {
    match value.get_ref() {
        DeValue::Array(list) => list,
        _ => std::slice::from_ref(value),
    }
}

fn located<T>(at: &Value<'_>, value: T) -> Located<T> {
    Located {
        value,
        offset: at.span().start,
    }
}
