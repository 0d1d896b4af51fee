//! Reads a dispatch file into descriptions of functions.

use std::fmt::Display;
use std::sync::Arc;

use bcst_files::toml::{self, Spanned};
use bcst_files::{Int, Source, parse_hex};
use bcst_plan::model::{Options, Setting, unknown};
use serde::Deserialize;

use super::error::Error;
use super::function::{Arm, Function, Located};
use super::key::Written;
use super::toml_value::{Fields, NoFields, Value};

type Field<T = NoFields> = Spanned<Value<T>>;

#[derive(Deserialize)]
struct FileFields {
    dispatch: Option<Field<FunctionFields>>,
}

/// A function's other fields are [`SETTINGS`] and the options that it shares with the macro.
#[derive(Deserialize)]
struct FunctionFields {
    arms: Option<Field<ArmFields>>,
}

const SETTINGS: [&str; 10] = [
    "name",
    "type",
    "returns",
    "default",
    "default_weight",
    "params",
    "profile",
    "visibility",
    "doc",
    "const",
];

#[derive(Deserialize)]
struct ArmFields {
    key: Option<Field<KeyFields>>,
    from: Option<Field<KeyFields>>,
    to: Option<Field<KeyFields>>,
    weight: Option<Field>,
    value: Option<Field>,
}

/// A key that is written as a table: `{ from = 1, to = 9 }` or `{ hex = "ff00" }`.
#[derive(Deserialize)]
struct KeyFields {
    from: Option<Field<KeyFields>>,
    to: Option<Field<KeyFields>>,
    hex: Option<Field>,
}

pub(super) fn read(source: &Arc<Source>) -> Result<Vec<Function>, Error> {
    let reader = Reader(source);
    let document = source.toml()?;
    // A newer file may have fields that this version does not know.
    if let Some(version) = document.get("version") {
        source.check_version(version)?;
    }
    if document.contains_key("counts") && !document.contains_key("dispatch") {
        let cause =
            "this is a counts file; name it as the `profile` of a `[[dispatch]]` in another file";
        return Err(source.error(0, cause).into());
    }
    let file =
        Field::<FileFields>::deserialize(toml::Deserializer::from(Spanned::new(0..0, document)))
            .map_err(|error| source.error(0, error.message()))?;
    let file = reader.table(&file, &["version"], "the file is not a TOML table")?;
    let functions = file.known.dispatch.as_ref().map_or(&[][..], one_or_many);
    if functions.is_empty() {
        let cause = "the file describes no function; begin one with `[[dispatch]]`";
        return Err(source.error(0, cause).into());
    }
    Error::gather(functions.iter().map(|function| reader.function(function)))
}

struct Reader<'a>(&'a Arc<Source>);

impl Reader<'_> {
    fn function(&self, function: &Field<FunctionFields>) -> Result<Function, Error> {
        let names = [&SETTINGS[..], &Options::NAMES].concat();
        let table = self.table(
            function,
            &names,
            "write each function as a `[[dispatch]]` table",
        )?;
        let Some(arms) = &table.known.arms else {
            let cause = "this function has no `arms`; add `arms = [{ key = … }]`";
            return Err(self.error(function, cause));
        };
        let settings = table.others.iter().filter_map(|(name, value)| {
            let name = names.iter().find(|known| *known == name.get_ref())?;
            Some(self.setting(value).map(|setting| (*name, setting)))
        });
        Ok(Function {
            fields: Error::gather(settings)?.into_iter().collect(),
            arms: Error::gather(one_or_many(arms).iter().map(|arm| self.arm(arm)))?,
            origin: Some(located(function, Arc::clone(self.0))),
        })
    }

    fn arm(&self, arm: &Field<ArmFields>) -> Result<Arm, Error> {
        let usage = "write each arm as in `{ key = 3, weight = 900 }`";
        let ArmFields {
            key,
            from,
            to,
            weight,
            value,
        } = &self.table(arm, &[], usage)?.known;
        let is_range = from.is_some() || to.is_some();
        let keys = match key {
            Some(key) if is_range => {
                let cause = "an arm has `key`, or `from` and `to`; for both, write `key = [1, { from = 5, to = 9 }]`";
                return Err(self.error(key, cause));
            }
            Some(keys) => {
                let keys = one_or_many(keys).iter();
                Error::gather(keys.map(|key| Ok(located(key, self.key(key)?))))?
            }
            None if is_range => vec![located(arm, self.range(arm, [from, to])?)],
            None => Vec::new(),
        };
        if keys.is_empty() {
            return Err(self.error(
                arm,
                "this arm has no key; give it `key`, or `from` and `to`",
            ));
        }
        let setting =
            |field: &Option<Field>| field.as_ref().map(|value| self.setting(value)).transpose();
        Ok(Arm {
            keys,
            weight: setting(weight)?,
            value: setting(value)?,
        })
    }

    fn key(&self, key: &Field<KeyFields>) -> Result<Written, Error> {
        let found = match key.get_ref() {
            Value::Text(text) => return Ok(Written::Text(text.clone())),
            Value::Table(table) => return self.key_table(key, table),
            Value::Number => {
                let digits = self.digits(key);
                if let Some(int) = Int::parse(&digits) {
                    return Ok(Written::Int(int));
                } else if digits.starts_with("0x") || !digits.contains(['.', 'e', 'E', 'n']) {
                    return Err(self.error(key, "this number is too large for any integer type"));
                }
                "float"
            }
            Value::Flag(_) => "boolean",
            Value::Date => "datetime",
            Value::List(_) => "array",
        };
        let cause =
            format!("a key is an integer, a string or `{{ from, to }}`, not of type {found}");
        Err(self.error(key, cause))
    }

    fn key_table(
        &self,
        key: &Field<KeyFields>,
        table: &Fields<KeyFields>,
    ) -> Result<Written, Error> {
        self.refuse_unknown(table, &[])?;
        let KeyFields { from, to, hex } = &table.known;
        let Some(hex) = hex else {
            return self.range(key, [from, to]);
        };
        if from.is_some() || to.is_some() {
            return Err(self.error(hex, "a key has `hex`, or `from` and `to`; remove one"));
        }
        let bytes = match hex.get_ref() {
            Value::Text(text) => parse_hex(text).map(Written::Bytes),
            _ => None,
        };
        bytes.ok_or_else(|| self.error(hex, "write two hex digits for each byte, as in \"ff00\""))
    }

    fn range<T>(
        &self,
        range: &Field<T>,
        ends: [&Option<Field<KeyFields>>; 2],
    ) -> Result<Written, Error> {
        let [Some(from), Some(to)] = ends else {
            return Err(self.error(
                range,
                "a range needs both `from` and `to`, which are inclusive",
            ));
        };
        Ok(Written::Range(Box::new((self.key(from)?, self.key(to)?))))
    }

    fn setting(&self, value: &Field) -> Result<Located<Setting>, Error> {
        let refuse = |found| {
            Err(self.error(
                value,
                format!("expected a string, a number or a list, not a {found}"),
            ))
        };
        let setting = match value.get_ref() {
            Value::Text(text) => Setting::Text(text.clone()),
            Value::Flag(flag) => Setting::Flag(*flag),
            Value::Number => Setting::Number(self.digits(value)),
            Value::List(list) => Setting::List(Error::gather(
                list.iter().map(|item| Ok(self.setting(item)?.value)),
            )?),
            Value::Date => return refuse("datetime"),
            Value::Table(_) => return refuse("table"),
        };
        Ok(located(value, setting))
    }

    /// A number exactly as it is written, less its underscores.
    fn digits<T>(&self, number: &Field<T>) -> String {
        self.0.text()[number.span()].replace('_', "")
    }

    /// The fields of a table, each of which must be one of `T` or among `extra`.
    fn table<'a, T>(
        &self,
        value: &'a Field<T>,
        extra: &[&str],
        usage: &str,
    ) -> Result<&'a Fields<T>, Error> {
        match value.get_ref() {
            Value::Table(table) => self.refuse_unknown(table, extra).map(|()| &**table),
            _ => Err(self.error(value, usage)),
        }
    }

    fn refuse_unknown<T>(&self, table: &Fields<T>, extra: &[&str]) -> Result<(), Error> {
        let names = table.others.iter().map(|(name, _)| name);
        let misspelt = names.filter(|name| !extra.contains(&name.get_ref().as_str()));
        let refuse = |name: &Spanned<String>| {
            let known = [table.names, extra].concat();
            Err::<(), _>(self.error(name, unknown("field", name.get_ref(), &known)))
        };
        Error::gather(misspelt.map(refuse)).map(drop)
    }

    fn error<T>(&self, at: &Spanned<T>, cause: impl Display) -> Error {
        self.0.error(at.span().start, cause).into()
    }
}

fn one_or_many<T>(value: &Field<T>) -> &[Field<T>] {
    match value.get_ref() {
        Value::List(list) => list,
        _ => std::slice::from_ref(value),
    }
}

fn located<T, U>(at: &Field<T>, value: U) -> Located<U> {
    Located {
        value,
        offset: at.span().start,
    }
}
