//! Writes a table that the compiler fills from the user's own code, and the lookup in it.
//!
//! ```text
//! fn kind(c: char) -> Kind {      fn kind(c: char) -> Kind {
//!                                     const TABLE: &[Kind; 128] = &{ … kind_by_match(key) … };
//!                                     match c {
//!                                         '\0'..='\u{7f}' => TABLE[c as usize],
//!                                         _ => kind_by_match(c),
//!                                     }
//!                                 }
//!
//!                                 const fn kind_by_match(c: char) -> Kind {
//!     match c { … }                   match c { … }
//! }                               }
//! ```
//!
//! The patch holds none of the results. After an edit of an arm the table follows, or the build fails.

use std::ops::RangeInclusive;

use crate::source::{Constant, Edit, Piece, Place, Sources, layout};

/// The edit that looks the keys of `range` up, in place of the expression `constant` at `place`.
pub(super) fn look_up(
    sources: &Sources,
    place: Place,
    constant: &Constant,
    key_type: &str,
    range: &RangeInclusive<i128>,
) -> Option<Edit> {
    let (text, krate) = (sources.text(place), sources.files[place.file].krate);
    let (whole, scrutinee) = (&constant.range, &constant.key);
    let start = whole.start;
    let table = Table {
        name: sources.free_name(krate, "TABLE"),
        function: sources.free_name(krate, &constant.name),
        result_type: &constant.result_type,
        key_type,
        range,
    };
    let key = constant.variable.as_deref().unwrap_or("key");
    let declared = constant.key_type.as_deref().unwrap_or(key_type);
    let head = format!(
        "const fn {}({key}: {declared}) -> {} {{",
        table.function, table.result_type
    );
    let Some(twin) = &constant.twin else {
        let lines = |lines: String| Piece::Text(layout::lines_at(text, start, &lines));
        let deeper = |lines: String| lines.replace('\n', "\n    ");
        // An expression that is not a variable is worked out once, outside the new function.
        let (binding, value) = match constant.variable {
            Some(_) => (String::new(), Vec::new()),
            None => (
                format!("\n    let {key} = "),
                vec![Piece::Source(scrutinee.clone()), ";".to_owned().into()],
            ),
        };
        // A block would end the statement in `matches!(…) && ready`.
        let goes_on = !text[whole.end..]
            .trim_start()
            .starts_with(['}', ';', ',', ')', '{']);
        let (open, close) = if goes_on { ("({", "})") } else { ("{", "}") };
        let is_safe_to_indent = matches!(
            layout::indented(text, whole.clone(), 2),
            Piece::Indented(..)
        );
        let part = |range| match is_safe_to_indent {
            true => Piece::Indented(range, layout::step(text).repeat(2)),
            false => Piece::Source(range),
        };
        let mut pieces = vec![
            lines(format!("{open}\n    {head}\n        ")),
            part(start..scrutinee.start),
            key.to_owned().into(),
            part(scrutinee.end..whole.end),
            lines(deeper(format!("\n}}\n{}", table.definition(""))) + &binding),
        ];
        pieces.extend(value);
        pieces.push(lines(
            deeper(format!("\n{}", table.lookup(key, ""))) + "\n" + close,
        ));
        return Some(Edit::new(whole.clone(), pieces));
    };
    // The function keeps its head and gets a new body, and its old body gets a new head.
    let body = format!(
        "\n{}\n{}",
        table.definition(&twin.prefix),
        table.lookup(key, &twin.prefix)
    );
    let lines = format!("{}\n}}\n\n{head}", body.replace('\n', "\n    "));
    let function = &sources.sites.functions[place.function?];
    Some(Edit::after(
        twin.open,
        layout::lines_at(text, function.range.start, &lines),
    ))
}

struct Table<'a> {
    name: String,
    /// The name of the function that has the user's code.
    function: String,
    result_type: &'a str,
    key_type: &'a str,
    range: &'a RangeInclusive<i128>,
}

impl Table<'_> {
    /// The constant. It is filled from the end, so that the key never passes its type's last value.
    fn definition(&self, prefix: &str) -> String {
        let Self {
            name,
            function,
            result_type,
            ..
        } = self;
        let (first, last) = (*self.range.start(), *self.range.end());
        let (length, call) = (last - first + 1, format!("{prefix}{function}"));
        let (counter, store) = match self.key_type {
            "char" if last <= 255 => (
                "u8",
                format!("table[{}] = {call}(key as char);", self.index("key")),
            ),
            "char" => (
                "u32",
                format!(
                    "if let Some(character) = char::from_u32(key) {{\n            table[{}] = {call}(character);\n        }}",
                    self.index("key")
                ),
            ),
            other => (
                other,
                format!("table[{}] = {call}(key);", self.index("key")),
            ),
        };
        format!(
            "// The compiler fills this from `{function}`.
const {name}: &[{result_type}; {length}] = &{{
    let mut table = [{call}({}); {length}];
    let mut key: {counter} = {};
    while key > {} {{
        {store}
        key -= 1;
    }}
    table
}};",
            self.literal(first),
            number(last),
            number(first),
        )
    }

    fn lookup(&self, key: &str, prefix: &str) -> String {
        let held = format!("{}[{}]", self.name, self.index(key));
        if self.key_type == "u8" {
            return held;
        }
        let (first, last) = (
            self.literal(*self.range.start()),
            self.literal(*self.range.end()),
        );
        format!(
            "match {key} {{\n    {first}..={last} => {held},\n    _ => {prefix}{}({key}),\n}}",
            self.function
        )
    }

    fn index(&self, key: &str) -> String {
        let cast = if self.key_type == "usize" {
            ""
        } else {
            " as usize"
        };
        match *self.range.start() {
            0 => format!("{key}{cast}"),
            first => format!("{key}{cast} - {}", number(first)),
        }
    }

    fn literal(&self, key: i128) -> String {
        match (self.key_type, key) {
            ("char", 0) => r"'\0'".into(),
            ("char", _) => format!(r"'\u{{{key:x}}}'"),
            _ => number(key),
        }
    }
}

/// A large number gets separators, as clippy's `unreadable_literal` asks.
fn number(value: i128) -> String {
    match value {
        ..=0xffff => value.to_string(),
        _ => format!("0x{:x}_{:04x}", value >> 16, value & 0xffff),
    }
}
