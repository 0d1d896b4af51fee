//! Reads a key of a log as the type of its table.

use bcst_files::{CountedKey, parse_char};
use bcst_plan::model::KeyType;

use super::text::{is_rounded, parse_integer, quoted};

/// `raw` without the white space around it.
pub fn trim(key_type: KeyType, raw: &[u8]) -> &[u8] {
    match raw {
        [first, .., last] if first.is_ascii_graphic() && last.is_ascii_graphic() => raw,
        _ => match str::from_utf8(raw) {
            Ok(text) if key_type == KeyType::Char && text.parse::<char>().is_ok() => raw,
            Ok(text) if key_type != KeyType::Bytes => text.trim().as_bytes(),
            _ => raw.trim_ascii(),
        },
    }
}

/// Reads a key. Any text is a `str`, since the build reads it again by the type of its table.
pub fn read(key_type: KeyType, raw: &[u8]) -> Result<CountedKey, String> {
    let shown = || quoted(&String::from_utf8_lossy(raw));
    let text = || match str::from_utf8(raw) {
        Ok(text) if text.contains('\0') => Err(format!(
            "{} has a NUL byte; if the log is UTF-16, pass `--encoding utf-16le`, and if \
                 the byte is part of the key, pass `--type bytes`",
            shown()
        )),
        Ok(text) => Ok(text),
        Err(_) => Err(format!(
            "{} is not UTF-8 text; name the log's encoding, as in `--encoding \
                 windows-1252`, or pass `--type bytes`",
            shown()
        )),
    };
    match key_type {
        KeyType::Bytes => Ok(CountedKey::from_bytes(raw)),
        KeyType::Str => Ok(CountedKey::Text(text()?.to_owned())),
        KeyType::Char => {
            let text = text()?;
            parse_char(text).map(CountedKey::from_char).ok_or_else(|| {
                format!(
                    "{} is not a character; write one, or its code as in U+00E9",
                    quoted(text)
                )
            })
        }
        KeyType::Int(_) => {
            let (min, max) = key_type.bounds();
            let text = text()?;
            if is_rounded(text) {
                return Err(format!(
                    "{} may be rounded; save the keys with all their digits",
                    quoted(text)
                ));
            }
            let value = parse_integer(text).filter(|value| (min..=max).contains(value));
            value
                .map(|value| CountedKey::Text(value.to_string()))
                .ok_or_else(|| format!("{} is not an integer from {min} to {max}", quoted(text)))
        }
    }
}
