//! The grammar: headers, `key = value` lines, inline tables and arrays.

use std::ops::Range;

use super::cursor::{Cursor, SyntaxError};
use super::strings;
use super::tree::{Key, Origin, Table, Value};

/// The deepest that arrays, inline tables and dotted keys may nest.
pub(crate) const MAX_DEPTH: usize = 32;

/// The table that a whole file is.
pub(crate) fn parse(text: &str) -> Result<Table, SyntaxError> {
    let cursor = &mut Cursor { text, at: 0 };
    let mut root = Table::new(Origin::Header);
    let mut table = &mut root;
    loop {
        cursor.skip_blank_lines()?;
        if cursor.peek().is_none() {
            return Ok(root);
        } else if cursor.eat(b'[') {
            let (path, origin) = header(cursor)?;
            table = root.open(&path, origin)?;
        } else {
            assignment(cursor, table, 0, false)?;
        }
        if !cursor.finish_line()? {
            return Err(cursor.error("expected the end of the line; put each key on its own"));
        }
    }
}

/// Reads a header from just after its first `[`.
fn header(cursor: &mut Cursor<'_>) -> Result<(Vec<Key>, Origin), SyntaxError> {
    let is_array = cursor.eat(b'[');
    let path = dotted_key(cursor, 1)?;
    cursor.expect(
        b']',
        "expected `]`; put a name in quotes if it has anything but letters, digits, `-` and `_`",
    )?;
    if is_array {
        cursor.expect(b']', "expected `]]`, since the header opens with `[[`")?;
        return Ok((path, Origin::ArrayHeader));
    }
    Ok((path, Origin::Header))
}

/// Reads `key = value` into `table`. Inside braces, line breaks are allowed before and after the `=`.
fn assignment(
    cursor: &mut Cursor<'_>,
    table: &mut Table,
    depth: usize,
    is_in_braces: bool,
) -> Result<(), SyntaxError> {
    let path = dotted_key(cursor, depth)?;
    if is_in_braces {
        cursor.skip_blank_lines()?;
    }
    cursor.expect(
        b'=',
        "expected `=`; write `key = count`, with the key in quotes if it has anything but \
         letters, digits, `-` and `_`",
    )?;
    cursor.skip_spaces();
    if is_in_braces {
        cursor.skip_blank_lines()?;
    }
    let (span, value) = value(cursor, depth + path.len() - 1, is_in_braces)?;
    table.insert(&path, span, value)
}

/// Reads `a."b".c` and the spaces around it.
fn dotted_key(cursor: &mut Cursor<'_>, depth: usize) -> Result<Vec<Key>, SyntaxError> {
    let mut path = Vec::new();
    loop {
        cursor.skip_spaces();
        let start = cursor.at;
        let name = if let Some(quote @ (b'"' | b'\'')) = cursor.peek() {
            strings::read(cursor, quote, true)?
        } else {
            cursor.skip_while(|byte| byte.is_ascii_alphanumeric() || byte == b'-' || byte == b'_');
            if cursor.at == start {
                return Err(cursor.error(
                    "expected a key; put one in quotes if it has anything but ASCII letters, \
                     digits, `-` and `_`",
                ));
            }
            cursor.text[start..cursor.at].to_owned()
        };
        let span = start..cursor.at;
        path.push(Key { name, span });
        cursor.skip_spaces();
        if !cursor.eat(b'.') {
            return Ok(path);
        } else if depth + path.len() > MAX_DEPTH {
            return Err(SyntaxError::TooDeep(cursor.at - 1));
        }
    }
}

/// Reads a value. `is_listed` is true inside an array or inline table, where `,`, `]` or `}` ends it.
fn value(
    cursor: &mut Cursor<'_>,
    depth: usize,
    is_listed: bool,
) -> Result<(Range<usize>, Value), SyntaxError> {
    let start = cursor.at;
    let value = match cursor.peek() {
        Some(quote @ (b'"' | b'\'')) => Value::String(strings::read(cursor, quote, false)?),
        Some(b'{' | b'[') if depth >= MAX_DEPTH => return Err(SyntaxError::TooDeep(start)),
        Some(b'{') => {
            let mut table = Table::new(Origin::Braces);
            list(cursor, b'}', &mut |cursor| {
                assignment(cursor, &mut table, depth + 1, true)
            })?;
            Value::Table(table)
        }
        Some(b'[') => {
            list(cursor, b']', &mut |cursor| {
                value(cursor, depth + 1, true).map(drop)
            })?;
            Value::Other
        }
        _ => {
            // Read all of `1,000` or `1 000` as one value, so that the error is about a bad count,
            // not syntax.
            while let Some(byte @ (b' '..=b'~' | b'\t')) = cursor.peek() {
                if byte == b'#' || (is_listed && matches!(byte, b',' | b']' | b'}')) {
                    break;
                }
                cursor.at += 1;
            }
            let length = cursor.text[start..cursor.at].trim_ascii_end().len();
            if length == 0 {
                return Err(cursor.error("expected a value; write `key = count` on one line"));
            }
            return Ok((start..start + length, Value::Other));
        }
    };
    Ok((start..cursor.at, value))
}

/// Reads from the opening bracket at the cursor to `closing`, with `element` between the commas.
fn list(
    cursor: &mut Cursor<'_>,
    closing: u8,
    element: &mut dyn FnMut(&mut Cursor<'_>) -> Result<(), SyntaxError>,
) -> Result<(), SyntaxError> {
    let opening = cursor.at;
    cursor.at += 1;
    let mut has_room = true;
    loop {
        cursor.skip_blank_lines()?;
        if cursor.eat(closing) {
            return Ok(());
        } else if cursor.peek().is_none() {
            return Err(SyntaxError::Other(opening, "this bracket is never closed"));
        } else if !has_room {
            return Err(cursor.error("expected a comma or the closing bracket"));
        }
        element(cursor)?;
        cursor.skip_blank_lines()?;
        has_room = cursor.eat(b',');
    }
}
