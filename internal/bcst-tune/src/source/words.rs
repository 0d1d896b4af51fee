//! Splits source text into names, without reading it as Rust.

/// Each run of letters, digits and `_`, in comments and strings too. Some are empty.
pub fn words(text: &str) -> impl Iterator<Item = &str> {
    text.split(|c: char| !c.is_alphanumeric() && c != '_')
}
