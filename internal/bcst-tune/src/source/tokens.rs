//! Splits a source file into tokens.

use proc_macro2::TokenStream;

/// The tokens of a file, whose spans are offsets in `text`. There are none if it is not Rust.
pub fn tokenize(text: &str) -> TokenStream {
    // Spaces in place of a byte-order mark or a `#!` line keep every offset.
    let is_script = text.starts_with("#!/");
    let skipped = match text.strip_prefix('\u{feff}') {
        Some(rest) => text.len() - rest.len(),
        None => text.find('\n').filter(|_| is_script).unwrap_or(0),
    };
    let text = " ".repeat(skipped) + &text[skipped..];
    text.parse().unwrap_or_default()
}
