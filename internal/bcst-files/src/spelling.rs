//! How characters, bytes and field names are spelt in files.

/// Reads a character written as itself or as `U+00E9`.
pub fn parse_char(text: &str) -> Option<char> {
    match text.strip_prefix("U+").or_else(|| text.strip_prefix("u+")) {
        Some(hex) if hex.bytes().all(|byte| byte.is_ascii_hexdigit()) => {
            char::from_u32(u32::from_str_radix(hex, 16).ok()?)
        }
        _ => text.parse().ok(),
    }
}

/// Reads bytes written as pairs of hex digits. Spaces and underscores may part them.
pub fn parse_hex(text: &str) -> Option<Vec<u8>> {
    let digits = text.strip_prefix("0x").unwrap_or(text);
    let mut bytes = Vec::new();
    for group in digits.split([' ', '_']) {
        for pair in group.as_bytes().chunks(2) {
            let &[high, low] = pair else {
                return None;
            };
            let [high, low] = [high, low].map(|digit| char::from(digit).to_digit(16));
            bytes.push((high? * 16 + low?) as u8);
        }
    }
    Some(bytes)
}

/// What to write in place of `word`: "did you mean `x`?" or "expected one of …".
pub fn did_you_mean(word: &str, known: &[&str]) -> String {
    const LISTED: usize = 24;
    // Comparing takes quadratic time, so only the start of a huge name counts.
    let lower = |text: &str| Vec::from_iter(text.to_lowercase().chars().take(200));
    let word = lower(word);
    let near = known.iter().filter_map(|&name| {
        let letters = lower(name);
        let allowed = (letters.len().max(word.len()) / 3).clamp(1, 3);
        (letters.len().abs_diff(word.len()) <= allowed)
            .then(|| (distance(&word, &letters), name))
            .filter(|&(edits, _)| edits <= allowed && edits < letters.len())
    });
    match (near.min_by_key(|&(edits, _)| edits), known) {
        (Some((_, name)), _) => format!("did you mean `{name}`?"),
        (None, []) => "there are none".to_owned(),
        (None, [name]) => format!("expected `{name}`"),
        (None, _) => {
            let more = if known.len() > LISTED { ", …" } else { "" };
            format!(
                "expected one of `{}`{more}",
                known[..known.len().min(LISTED)].join("`, `")
            )
        }
    }
}

/// The fewest insertions, deletions, changes and swaps of neighbours that turn `a` into `b`.
fn distance(a: &[char], b: &[char]) -> usize {
    let mut before: Vec<usize> = Vec::new();
    let mut above: Vec<usize> = (0..=b.len()).collect();
    for i in 0..a.len() {
        let mut row = vec![i + 1];
        for j in 0..b.len() {
            let mut edits =
                (above[j] + usize::from(a[i] != b[j])).min(above[j + 1].min(row[j]) + 1);
            if i > 0 && j > 0 && a[i] == b[j - 1] && a[i - 1] == b[j] {
                edits = edits.min(before[j - 1] + 1);
            }
            row.push(edits);
        }
        before = std::mem::replace(&mut above, row);
    }
    above[b.len()]
}
