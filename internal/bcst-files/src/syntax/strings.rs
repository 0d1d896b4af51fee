//! TOML's four kinds of string: `"…"` with escapes and `'…'` without, each also in triple quotes.

use super::cursor::{Cursor, SyntaxError, is_control};

/// Reads the string that opens with `quote` at the cursor. A key cannot have triple quotes.
pub(super) fn read(
    cursor: &mut Cursor<'_>,
    quote: u8,
    is_key: bool,
) -> Result<String, SyntaxError> {
    let opening = cursor.at;
    let is_long = cursor.text.as_bytes()[opening..].starts_with(&[quote; 3]);
    if is_long && is_key {
        return Err(cursor.error("a key cannot have triple quotes; use one at each end"));
    }
    cursor.at += if is_long { 3 } else { 1 };
    if is_long {
        cursor.eat_line_end();
    }
    let mut string = String::new();
    loop {
        let start = cursor.at;
        cursor.skip_while(|byte| !is_control(byte) && !matches!(byte, b'"' | b'\'' | b'\\'));
        string.push_str(&cursor.text[start..cursor.at]);
        match cursor.peek() {
            Some(byte) if byte == quote => {
                cursor.at += 1;
                // Up to two quotes may stand just inside the closing three.
                let mut quotes = 1;
                while is_long && quotes < 5 && cursor.eat(quote) {
                    quotes += 1;
                }
                let closing = if is_long { 3 } else { 1 };
                let is_closed = quotes >= closing;
                for _ in 0..if is_closed { quotes - closing } else { quotes } {
                    string.push(char::from(quote));
                }
                if is_closed {
                    return Ok(string);
                }
            }
            Some(b'\\') if quote == b'"' => {
                if !(is_long && skip_escaped_line_end(cursor)) {
                    string.push(escape(cursor)?);
                }
            }
            Some(byte) if !is_control(byte) => {
                string.push(char::from(byte));
                cursor.at += 1;
            }
            _ if is_long && cursor.eat_line_end() => string.push('\n'),
            None | Some(b'\n') => {
                let cause = "this quote is never closed; end the string with the same quote";
                return Err(SyntaxError::Other(opening, cause));
            }
            Some(_) => {
                return Err(cursor.error(
                    "a string cannot hold a control character; write it as in \"\\u001b\"",
                ));
            }
        }
    }
}

/// Steps over a `\` that ends its line, and over the white space that follows.
fn skip_escaped_line_end(cursor: &mut Cursor<'_>) -> bool {
    let backslash = cursor.at;
    cursor.at += 1;
    cursor.skip_spaces();
    let mut ends_line = false;
    while cursor.eat_line_end() {
        ends_line = true;
        cursor.skip_spaces();
    }
    if !ends_line {
        cursor.at = backslash;
    }
    ends_line
}

/// Reads the escape that starts with the `\` at the cursor.
fn escape(cursor: &mut Cursor<'_>) -> Result<char, SyntaxError> {
    let backslash = cursor.at;
    cursor.at += 1;
    let letter = cursor.peek();
    cursor.at += 1;
    let digits = match letter {
        Some(b'b') => return Ok('\u{8}'),
        Some(b't') => return Ok('\t'),
        Some(b'n') => return Ok('\n'),
        Some(b'f') => return Ok('\u{c}'),
        Some(b'r') => return Ok('\r'),
        Some(b'e') => return Ok('\u{1b}'),
        Some(b'"') => return Ok('"'),
        Some(b'\\') => return Ok('\\'),
        Some(b'x') => 2,
        Some(b'u') => 4,
        Some(b'U') => 8,
        _ => {
            let cause = "this is not an escape of TOML; write `\\\\` for a backslash, or put the \
                         text in single quotes";
            return Err(SyntaxError::Other(backslash, cause));
        }
    };
    let cause = "this escape names no character; `\\x` takes 2 hex digits, `\\u` 4 and `\\U` 8";
    let mut code = 0;
    for _ in 0..digits {
        let Some(digit) = char::from(cursor.peek().unwrap_or(0)).to_digit(16) else {
            return Err(SyntaxError::Other(backslash, cause));
        };
        code = code << 4 | digit;
        cursor.at += 1;
    }
    char::from_u32(code).ok_or(SyntaxError::Other(backslash, cause))
}
