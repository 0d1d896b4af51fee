//! Refuses input whose syntax tree would not fit in memory, before that tree is built.
//!
//! A tree can be 400 times as large as its text, and a failed allocation aborts the process. A fixed
//! limit would also refuse files that open well on a larger machine. So each reader estimates what
//! it will need from one quick pass over the text, and asks the allocator whether that much is left.

use crate::error::Error;
use crate::source::{MAX_SIZE, Source};

/// Estimates below this are not worth a system call.
const NEGLIGIBLE: u64 = 16 << 20;

/// A valid file spends at least 8 bytes on each table, as in `{key=1},`.
const MAX_TABLES: u64 = MAX_SIZE as u64 / 8;

/// Ten times the limit on a function's patterns. An array that is only somewhat too long thus
/// passes here, and later gets the clearer error about too many patterns.
const MAX_ARRAY_LENGTH: u64 = 1_000_000;

/// Checks that `bytes` more can be allocated. The memory is reserved and freed, and never touched.
pub fn check_memory(bytes: u64) -> Result<(), String> {
    let fits = |bytes| {
        let mut room = Vec::<u8>::new();
        let fits = room.try_reserve_exact(bytes).is_ok();
        // Otherwise the optimiser may remove the allocation.
        std::hint::black_box(room);
        fits
    };
    if bytes < NEGLIGIBLE || usize::try_from(bytes).is_ok_and(fits) {
        return Ok(());
    }
    Err(format!(
        "this needs about {} MiB of memory, which is more than is available; split the file, or \
         allow the process more memory",
        bytes >> 20
    ))
}

/// The bytes that a TOML parser needs for each part of a file, measured on a 64-bit target.
pub(crate) struct Footprint {
    /// A byte of the text.
    pub byte: u64,
    /// A string, a comment, or a byte outside both.
    pub token: u64,
    /// An `=` or a `,`.
    pub value: u64,
    /// A table or an array, including those that a dotted key makes.
    pub table: u64,
}

impl Footprint {
    /// Checks that there is room to parse `source`.
    pub fn check(&self, source: &Source) -> Result<(), Error> {
        check_memory(self.estimate(source)?).map_err(|cause| Error::new(source.path(), cause))
    }

    /// The bytes that parsing `source` takes. It fails for a file with more tables, or a longer
    /// array, than a valid one can have.
    pub fn estimate(&self, source: &Source) -> Result<u64, Error> {
        let text = source.text().as_bytes();
        let (mut tokens, mut values, mut tables) = (0, 0, 0);
        // For each open `[`, the number of values that its array has so far. `None` is a `{`.
        let mut open = Vec::<Option<u64>>::new();
        let (mut at, mut is_value) = (0, false);
        while at < text.len() {
            tokens += 1;
            match text[at] {
                b'"' | b'\'' | b'#' => at = last_byte_of_token(text, at),
                b'=' => (values, is_value) = (values + 1, true),
                b'\n' => is_value = false,
                b'.' => tables += u64::from(!is_value),
                b',' => {
                    (values, is_value) = (values + 1, false);
                    if let Some(Some(length)) = open.last_mut() {
                        *length += 1;
                    }
                }
                bracket @ (b'[' | b'{') => {
                    (tables, is_value) = (tables + 1, false);
                    open.push((bracket == b'[').then_some(0));
                }
                b']' | b'}' => drop(open.pop()),
                _ => {}
            }
            if tables > MAX_TABLES {
                let cause = format!(
                    "the file has over {MAX_TABLES} tables and arrays; put a key in quotes if it \
                     has dots, or split the file"
                );
                return Err(source.error(at, cause));
            } else if matches!(open.last(), Some(Some(length)) if *length > MAX_ARRAY_LENGTH) {
                let cause = format!("this array has over {MAX_ARRAY_LENGTH} values; split it");
                return Err(source.error(at, cause));
            }
            at += 1;
        }
        Ok(text.len() as u64 * self.byte
            + tokens * self.token
            + values * self.value
            + tables * self.table)
    }
}

/// Where the string or comment that starts at `start` ends. One that is not closed ends with its
/// line, unless it has triple quotes.
fn last_byte_of_token(text: &[u8], start: usize) -> usize {
    let quote = text[start];
    let is_long = quote != b'#' && text[start..].starts_with(&[quote; 3]);
    let mut at = start + if is_long { 3 } else { 1 };
    while at < text.len() {
        match text[at] {
            b'\n' if !is_long => return at - 1,
            b'\\' if quote == b'"' => at += 1,
            byte if byte != quote || quote == b'#' => {}
            _ if !is_long => return at,
            // Up to two more quotes may stand just inside the closing three.
            _ if text[at..].starts_with(&[quote; 3]) && text.get(at + 3) != Some(&quote) => {
                return at + 2;
            }
            _ => {}
        }
        at += 1;
    }
    text.len() - 1
}
