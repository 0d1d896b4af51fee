//! Finds the last number that a program printed.

use std::ops::Range;

/// `Duration` prints 999 µs as `999µs` and 1,001 µs as `1.001ms`, so units must be heeded.
const UNITS: [(&str, f64); 6] = [
    ("ps", 1e-12),
    ("ns", 1e-9),
    ("µs", 1e-6),
    ("us", 1e-6),
    ("ms", 1e-3),
    ("s", 1.0),
];

/// A number in a program's output.
#[derive(Clone, Debug, PartialEq)]
pub struct Score {
    /// Its value. A number with a unit of time is given in seconds.
    pub value: f64,
    /// The byte range of its line in the output.
    pub line: Range<usize>,
}

impl Score {
    /// The last number in `output`, such as `12`, `-0.5`, `1.5e-3`, `1,234,567` or `12.5ms`.
    /// Digits that end a word, as in `utf8`, are no number.
    pub fn last_in(output: &[u8]) -> Option<Self> {
        let mut end = output.len();
        output.rsplit(|&byte| byte == b'\n').find_map(|text| {
            let line = end - text.len()..end;
            end = line.start.saturating_sub(1);
            let value = last_number(&String::from_utf8_lossy(text))?;
            Some(Self { value, line })
        })
    }
}

fn last_number(line: &str) -> Option<f64> {
    let (mut last, mut rest, mut in_word) = (None, line, false);
    while let Some(char) = rest.chars().next() {
        if let Some(colour) = rest.strip_prefix("\x1b[") {
            let mut after = colour
                .trim_start_matches(|c: char| !c.is_alphabetic())
                .chars();
            after.next();
            (rest, in_word) = (after.as_str(), false);
        } else if !in_word && let Some((value, after)) = number(rest) {
            (last, rest, in_word) = (Some(value * unit(after)), after, true);
        } else {
            (rest, in_word) = (
                &rest[char.len_utf8()..],
                char.is_alphanumeric() || char == '_',
            );
        }
    }
    last
}

/// The number with which `text` begins, and the text after it.
fn number(text: &str) -> Option<(f64, &str)> {
    let digits_after = |at: usize, prefix: &str| {
        let after = text[at..].strip_prefix(prefix)?;
        let count = after.bytes().take_while(u8::is_ascii_digit).count();
        (count > 0).then_some(at + prefix.len() + count)
    };
    let first_of =
        |at, prefixes: &[&str]| prefixes.iter().find_map(|prefix| digits_after(at, prefix));
    let mut end = first_of(0, &["", "-"])?;
    while let Some(group_end) = first_of(end, &[",", "_"]).filter(|&next| next == end + 4) {
        end = group_end;
    }
    end = first_of(end, &["."]).unwrap_or(end);
    end = first_of(end, &["e", "e-", "e+", "E", "E-", "E+"]).unwrap_or(end);
    let value = text[..end].replace([',', '_'], "").parse().ok()?;
    Some((value, &text[end..]))
}

fn unit(after_number: &str) -> f64 {
    let mut words = after_number
        .trim_start()
        .split(|c: char| !c.is_alphabetic());
    let word = words.next().unwrap_or_default();
    let known = UNITS.iter().find(|(name, _)| *name == word);
    known.map_or(1.0, |(_, seconds)| *seconds)
}
