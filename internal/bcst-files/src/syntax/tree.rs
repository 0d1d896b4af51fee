//! A document as tables within tables, and TOML's rules on where each may be added to.

use std::collections::BTreeMap;
use std::ops::Range;

use super::cursor::SyntaxError;

/// One part of a dotted key, and where it stands in the text.
pub(super) struct Key {
    pub name: String,
    pub span: Range<usize>,
}

/// What a key holds.
pub(crate) struct Item {
    pub key_offset: usize,
    /// Where the value stands. For a table without braces, that is its key.
    pub span: Range<usize>,
    pub value: Value,
}

pub(crate) enum Value {
    Table(Table),
    String(String),
    /// A number, or anything else that is neither a table nor a string. The span has its text.
    Other,
}

pub(crate) struct Table {
    pub items: BTreeMap<String, Item>,
    origin: Origin,
}

/// What made a table.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Origin {
    /// `[a]`.
    Header,
    /// `[a.b]`, which makes `a` and leaves it free to get a header later.
    DeeperHeader,
    /// `a.b = 1`.
    DottedKey,
    /// `a = { … }`, to which nothing can be added.
    Braces,
    /// `[[a]]`. Only the last table of such an array is kept.
    ArrayHeader,
}

impl Item {
    pub fn as_table(&self) -> Option<&Table> {
        match &self.value {
            Value::Table(table) if table.origin != Origin::ArrayHeader => Some(table),
            _ => None,
        }
    }
}

impl Table {
    pub(super) fn new(origin: Origin) -> Self {
        Self {
            items: BTreeMap::new(),
            origin,
        }
    }

    /// The table that the header `[path]` or `[[path]]` begins.
    pub(super) fn open(&mut self, path: &[Key], origin: Origin) -> Result<&mut Self, SyntaxError> {
        let mut table = self;
        for (index, key) in path.iter().enumerate() {
            table = table.child(key, Origin::DeeperHeader)?;
            match table.origin {
                Origin::Braces => return Err(given_twice(key)),
                _ if index + 1 < path.len() => {}
                Origin::DeeperHeader => table.origin = origin,
                Origin::ArrayHeader if origin == Origin::ArrayHeader => table.items.clear(),
                _ => return Err(given_twice(key)),
            }
        }
        Ok(table)
    }

    /// Puts in `path = value`.
    pub(super) fn insert(
        &mut self,
        path: &[Key],
        span: Range<usize>,
        value: Value,
    ) -> Result<(), SyntaxError> {
        let mut table = self;
        for (index, key) in path.iter().enumerate() {
            if index + 1 < path.len() {
                table = table.child(key, Origin::DottedKey)?;
                if table.origin == Origin::DottedKey {
                    continue;
                }
            } else if !table.items.contains_key(&key.name) {
                table.add(key, span, value);
                break;
            }
            return Err(given_twice(key));
        }
        Ok(())
    }

    /// The table at `key`, which is made if there is nothing.
    fn child(&mut self, key: &Key, origin: Origin) -> Result<&mut Self, SyntaxError> {
        if !self.items.contains_key(&key.name) {
            self.add(key, key.span.clone(), Value::Table(Self::new(origin)));
        }
        match self.items.get_mut(&key.name).map(|item| &mut item.value) {
            Some(Value::Table(table)) => Ok(table),
            _ => Err(given_twice(key)),
        }
    }

    fn add(&mut self, key: &Key, span: Range<usize>, value: Value) {
        let item = Item {
            key_offset: key.span.start,
            span,
            value,
        };
        self.items.insert(key.name.clone(), item);
    }
}

fn given_twice(key: &Key) -> SyntaxError {
    SyntaxError::GivenTwice(key.span.clone())
}
