//! The parts of a string that a plan compares as numbers.

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Part {
    Length,
    /// Up to eight bytes, as a little-endian number.
    Word {
        at: usize,
        width: usize,
    },
}

impl Part {
    /// The part's value. A word that the string is too short for is 0.
    pub fn of(self, string: &[u8]) -> u64 {
        let Self::Word { at, width } = self else {
            return string.len() as u64;
        };
        let mut word = [0; 8];
        if let Some(bytes) = string.get(at..at + width) {
            word[..width].copy_from_slice(bytes);
        }
        u64::from_le_bytes(word)
    }
}

/// A mask with `0x20` in each byte where `word` has a lower-case ASCII letter. `input | mask == word`
/// holds exactly when `input` is `word` with any of those letters in either case.
pub fn case_bits(word: u64) -> u64 {
    let bit = |byte: u8| if byte.is_ascii_lowercase() { 0x20 } else { 0 };
    u64::from_le_bytes(word.to_le_bytes().map(bit))
}
