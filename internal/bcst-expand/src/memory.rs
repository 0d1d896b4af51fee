//! Estimates the memory that parsing Rust takes outside the compiler, and refuses what would not fit.

use bcst_files::check_memory;

/// The bytes of memory per token: `LEXED_TOKEN` in a token stream, and `PARSED_TOKEN` in a table's
/// syntax trees and generated code. Both were measured on a 64-bit target.
const LEXED_TOKEN: u64 = 180;
const PARSED_TOKEN: u64 = 450;

/// Checks that there is room to split `text` into tokens.
pub fn check_room_to_lex(text: &str) -> Result<(), String> {
    check_memory(2 * text.len() as u64 + count_tokens(text) * LEXED_TOKEN)
}

/// Checks that there is room to parse all of `texts`, and to make a table of them.
pub fn check_room_to_parse<'a>(texts: impl IntoIterator<Item = &'a str>) -> Result<(), String> {
    let bytes = |text: &str| 8 * text.len() as u64 + count_tokens(text) * PARSED_TOKEN;
    check_memory(texts.into_iter().map(bytes).sum())
}

/// An upper bound on the number of tokens. It also counts words and punctuation in strings and
/// comments.
fn count_tokens(text: &str) -> u64 {
    let (mut count, mut was_in_word) = (0, false);
    for byte in text.bytes() {
        let is_in_word = byte.is_ascii_alphanumeric() || byte == b'_' || !byte.is_ascii();
        count += u64::from(if is_in_word {
            !was_in_word
        } else {
            !byte.is_ascii_whitespace()
        });
        was_in_word = is_in_word;
    }
    count
}
