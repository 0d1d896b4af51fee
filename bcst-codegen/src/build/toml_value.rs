//! A value of a TOML file, as serde hands it over.
//!
//! serde stops at the first value that is not what a struct expects. [`Value`] takes whatever is
//! there instead, so that the reader can report every mistake, each in its own words.

use std::fmt;
use std::marker::PhantomData;

use bcst_files::toml::Spanned;
use serde::de::value::StrDeserializer;
use serde::de::{DeserializeSeed, MapAccess, SeqAccess, Visitor};
use serde::{Deserialize, Deserializer};

/// Any value. If it is a table, or a list of tables, their fields are read as a `T`.
pub(super) enum Value<T = NoFields> {
    Text(String),
    Flag(bool),
    /// Its digits are taken from the file's text: serde's `f64` would round `0.1`, and has no room
    /// for `1e999`.
    Number,
    Date,
    List(Vec<Spanned<Self>>),
    Table(Box<Fields<T>>),
}

/// The fields of a table.
pub(super) struct Fields<T> {
    pub known: T,
    /// The names that `T` has.
    pub names: &'static [&'static str],
    /// The fields that `T` lacks. `#[serde(flatten)]` would gather them too, but lose their places.
    pub others: Vec<(Spanned<String>, Spanned<Value>)>,
}

#[derive(Deserialize)]
pub(super) struct NoFields {}

impl<'de, T: Deserialize<'de>> Deserialize<'de> for Value<T> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        // The visitor refuses nothing, so the only error is a number that fits no Rust type.
        let value = deserializer.deserialize_any(AnyValue(PhantomData));
        Ok(value.unwrap_or(Self::Number))
    }
}

struct AnyValue<T>(PhantomData<T>);

macro_rules! visit_numbers {
    ($($visit:ident($number:ty)),*) => {$(
        fn $visit<E>(self, _: $number) -> Result<Value<T>, E> {
            Ok(Value::Number)
        }
    )*};
}

impl<'de, T: Deserialize<'de>> Visitor<'de> for AnyValue<T> {
    type Value = Value<T>;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("any TOML value")
    }

    visit_numbers!(
        visit_i64(i64),
        visit_u64(u64),
        visit_i128(i128),
        visit_u128(u128),
        visit_f64(f64)
    );

    fn visit_str<E>(self, text: &str) -> Result<Value<T>, E> {
        Ok(Value::Text(text.into()))
    }

    fn visit_bool<E>(self, flag: bool) -> Result<Value<T>, E> {
        Ok(Value::Flag(flag))
    }

    fn visit_seq<A: SeqAccess<'de>>(self, mut list: A) -> Result<Value<T>, A::Error> {
        let items = std::iter::from_fn(|| list.next_element().transpose());
        items.collect::<Result<_, _>>().map(Value::List)
    }

    fn visit_map<A: MapAccess<'de>>(self, map: A) -> Result<Value<T>, A::Error> {
        let mut splitter = FieldSplitter {
            map,
            names: &[],
            others: Vec::new(),
        };
        // toml passes a date off as a map, whose key has no place in the file.
        let Ok(known) = T::deserialize(&mut splitter) else {
            return Ok(Value::Date);
        };
        let FieldSplitter { names, others, .. } = splitter;
        Ok(Value::Table(Box::new(Fields {
            known,
            names,
            others,
        })))
    }
}

/// Gives a derived struct the fields that it names, and keeps the others.
struct FieldSplitter<A> {
    map: A,
    names: &'static [&'static str],
    others: Vec<(Spanned<String>, Spanned<Value>)>,
}

impl<'de, A: MapAccess<'de>> Deserializer<'de> for &mut FieldSplitter<A> {
    type Error = A::Error;

    fn deserialize_struct<V: Visitor<'de>>(
        self,
        _: &'static str,
        names: &'static [&'static str],
        visitor: V,
    ) -> Result<V::Value, A::Error> {
        self.names = names;
        self.deserialize_any(visitor)
    }

    fn deserialize_any<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, A::Error> {
        visitor.visit_map(self)
    }

    serde::forward_to_deserialize_any! {
        bool i8 i16 i32 i64 u8 u16 u32 u64 f32 f64 char str string bytes byte_buf option unit
        unit_struct newtype_struct seq tuple tuple_struct map enum identifier ignored_any
    }
}

impl<'de, A: MapAccess<'de>> MapAccess<'de> for FieldSplitter<A> {
    type Error = A::Error;

    fn next_key_seed<K: DeserializeSeed<'de>>(
        &mut self,
        seed: K,
    ) -> Result<Option<K::Value>, A::Error> {
        while let Some(name) = self.map.next_key::<Spanned<String>>()? {
            if self.names.contains(&name.get_ref().as_str()) {
                return seed
                    .deserialize(StrDeserializer::new(name.get_ref()))
                    .map(Some);
            }
            self.others.push((name, self.map.next_value()?));
        }
        Ok(None)
    }

    fn next_value_seed<V: DeserializeSeed<'de>>(&mut self, seed: V) -> Result<V::Value, A::Error> {
        self.map.next_value_seed(seed)
    }
}
