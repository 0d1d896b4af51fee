//! Reads a count or a version, however it is spelt.

use crate::int::Int;

/// Parses an unquoted TOML number: an integer, or a float that is unambiguously whole, such as `1e6`.
pub(crate) fn parse_bare(text: &str) -> Option<u64> {
    let radix = match text.as_bytes() {
        [b'0', b'x', ..] => 16,
        [b'0', b'o', ..] => 8,
        [b'0', b'b', ..] => 2,
        _ => 10,
    };
    let digits = text.replace('_', "");
    // TOML's integers end at `i64::MAX`, and other readers refuse a larger one.
    let integer = |digits| u64::try_from(i64::from_str_radix(digits, radix).ok()?).ok();
    if radix != 10 {
        return are_digits(&text[2..], radix).then(|| integer(&digits[2..]))?;
    }

    let (mantissa, exponent) = split(unsigned(text), b"eE");
    let (whole, fraction) = split(mantissa, b".");
    let is_toml = are_digits(whole, 10)
        && (whole == "0" || !whole.starts_with('0'))
        && are_digits(fraction.unwrap_or("0"), 10)
        && are_digits(unsigned(exponent.unwrap_or("0")), 10);
    if !is_toml {
        return None;
    } else if fraction.is_none() && exponent.is_none() {
        return integer(&digits);
    }
    // Reject `1.000`, which means a thousand in much of the world.
    let is_grouped = digits.ends_with(".000");
    let x: f64 = digits.parse().ok()?;
    let is_exact = (0.0..(1u64 << f64::MANTISSA_DIGITS) as f64).contains(&x);
    (is_exact && x.fract() == 0.0 && !is_grouped).then_some(x as u64)
}

/// The value of a number in quotes, which may be as large as `u64::MAX`.
pub(crate) fn parse_quoted(text: &str) -> Option<u64> {
    parse_u64(text.trim())
}

pub(crate) fn parse_u64(text: &str) -> Option<u64> {
    Int::parse(text)
        .filter(|n| !n.is_negative())?
        .bits()
        .try_into()
        .ok()
}

/// Whether `text` is digits, with single underscores between them.
fn are_digits(text: &str, radix: u32) -> bool {
    let mut is_after_digit = false;
    for byte in text.bytes() {
        let is_digit = char::from(byte).is_digit(radix);
        if !(is_digit || byte == b'_' && is_after_digit) {
            return false;
        }
        is_after_digit = is_digit;
    }
    is_after_digit
}

fn unsigned(text: &str) -> &str {
    match text.as_bytes() {
        [b'+' | b'-', ..] => &text[1..],
        _ => text,
    }
}

/// Splits `text` at the first byte that is in `marks`. Without such a byte, returns `(text, None)`.
fn split<'a>(text: &'a str, marks: &[u8]) -> (&'a str, Option<&'a str>) {
    match text.bytes().position(|byte| marks.contains(&byte)) {
        Some(at) => (&text[..at], Some(&text[at + 1..])),
        None => (text, None),
    }
}
