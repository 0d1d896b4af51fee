//! The types that a key can have, and the values of each.

use bcst_files::Int;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum KeyType {
    /// `None` where only rustc knows which integer type it is.
    Int(Option<IntType>),
    Char,
    Str,
    Bytes,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct IntType {
    name: &'static str,
    bits: u32,
}

/// `usize` and `isize` count as 64 bits wide on every target, so that the output is the same on
/// all of them. rustc refuses a key that a narrower target cannot hold.
const INT_TYPES: [(&str, u32); 12] = [
    ("u8", 8),
    ("u16", 16),
    ("u32", 32),
    ("u64", 64),
    ("u128", 128),
    ("usize", 64),
    ("i8", 8),
    ("i16", 16),
    ("i32", 32),
    ("i64", 64),
    ("i128", 128),
    ("isize", 64),
];

const BEFORE_SURROGATES: Int = Int::new(false, 0xD7FF);
const AFTER_SURROGATES: Int = Int::new(false, 0xE000);

impl IntType {
    pub const U8: Self = Self {
        name: "u8",
        bits: 8,
    };

    pub fn all() -> impl Iterator<Item = Self> {
        INT_TYPES
            .into_iter()
            .map(|(name, bits)| Self { name, bits })
    }

    pub fn named(name: &str) -> Option<Self> {
        Self::all().find(|int| int.name == name)
    }

    pub fn bounds(self) -> (Int, Int) {
        let spare = 128 - self.bits;
        if self.name.starts_with('i') {
            (Int::from(i128::MIN >> spare), Int::from(i128::MAX >> spare))
        } else {
            (Int::ZERO, Int::from(u128::MAX >> spare))
        }
    }
}

impl KeyType {
    /// Reads a type as the TOML file spells it.
    pub fn named(name: &str) -> Result<Self, String> {
        match (name, IntType::named(name)) {
            (_, Some(int)) => Ok(Self::Int(Some(int))),
            ("char", _) => Ok(Self::Char),
            ("str" | "&str", _) => Ok(Self::Str),
            ("bytes" | "&[u8]", _) => Ok(Self::Bytes),
            _ => {
                let ints = INT_TYPES.iter().map(|(name, _)| *name);
                let known: Vec<_> = ints.chain(["char", "str", "bytes"]).collect();
                let hint = bcst_files::did_you_mean(name, &known);
                Err(format!("{name:?} is not a key type; {hint}"))
            }
        }
    }

    pub fn name(self) -> &'static str {
        match self {
            Self::Int(Some(int)) => int.name,
            Self::Int(None) => "integer",
            Self::Char => "char",
            Self::Str => "&str",
            Self::Bytes => "&[u8]",
        }
    }

    pub fn is_string(self) -> bool {
        matches!(self, Self::Str | Self::Bytes)
    }

    /// The one type that keys of both types can have.
    pub fn unify(self, other: Self) -> Option<Self> {
        match (self, other) {
            (Self::Int(None), int @ Self::Int(_)) | (int @ Self::Int(_), Self::Int(None)) => {
                Some(int)
            }
            _ => (self == other).then_some(self),
        }
    }

    /// The least and the greatest value that an integer or `char` key may have.
    pub fn bounds(self) -> (Int, Int) {
        match self {
            Self::Int(Some(int)) => int.bounds(),
            Self::Char => (Int::ZERO, Int::from(u32::from(char::MAX))),
            _ => (Int::MIN, Int::MAX),
        }
    }

    /// Refuses a value that the type cannot hold.
    pub fn admit(self, value: Int) -> Result<Int, String> {
        let (least, greatest) = self.bounds();
        if self == Self::Char && to_char(value).is_none() {
            return Err(format!("{value} is not the code point of a `char`"));
        }
        if value < least || greatest < value {
            let name = self.name();
            return Err(format!(
                "{value} does not fit `{name}`, whose keys run from {least} to {greatest}"
            ));
        }
        Ok(value)
    }

    /// The value after `value`, if the type has one.
    pub fn next(self, value: Int) -> Option<Int> {
        if self == Self::Char && value == BEFORE_SURROGATES {
            return Some(AFTER_SURROGATES);
        }
        value.next().filter(|next| *next <= self.bounds().1)
    }

    /// The value before `value`, if the type has one.
    pub fn previous(self, value: Int) -> Option<Int> {
        if self == Self::Char && value == AFTER_SURROGATES {
            return Some(BEFORE_SURROGATES);
        }
        value.previous().filter(|value| *value >= self.bounds().0)
    }

    /// The `char` that `value` stands for, if the keys are `char`s.
    pub fn char_of(self, value: Int) -> Option<char> {
        to_char(value).filter(|_| self == Self::Char)
    }

    /// A value as Rust spells it.
    pub fn show(self, value: Int) -> String {
        self.char_of(value)
            .map_or_else(|| value.to_string(), |c| format!("{c:?}"))
    }

    /// A string key as Rust spells it.
    pub fn show_bytes(self, bytes: &[u8]) -> String {
        match (self, std::str::from_utf8(bytes)) {
            (Self::Str, Ok(text)) => format!("{text:?}"),
            _ => format!("b\"{}\"", bytes.escape_ascii()),
        }
    }
}

fn to_char(value: Int) -> Option<char> {
    char::from_u32(u32::try_from(value.bits()).ok()?)
}
