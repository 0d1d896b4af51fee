//! Finds out what surrounds a call of the macro, by reading its source file.
//!
//! The compiler does not tell a macro whether it stands in a `const fn`, where generated code cannot
//! count queries. Each file is scanned once for all its calls.

use std::fmt::Write;
use std::path::{Path, PathBuf};
use std::sync::{Mutex, PoisonError};
use std::time::SystemTime;

use proc_macro2::TokenTree;

use super::scan::{Surroundings, scan};
use crate::model::Map;

/// A line and a column, which count from 1, in characters.
type Position = (usize, usize);

/// Where the code of a table will stand.
pub enum CallSite {
    /// In a function that the macro writes itself, as in the table form.
    OwnFunction { is_const: bool },
    /// At the `match` or `matches!` at this position of a file.
    InFile(PathBuf, Position),
    /// The position is unknown: compilers before Rust 1.88 do not give it, and neither does
    /// `bcst explain`.
    Unknown,
}

impl CallSite {
    pub fn surroundings(&self) -> Surroundings {
        match self {
            Self::OwnFunction { is_const } => Surroundings {
                is_const: *is_const,
                is_in_item: true,
                ..Surroundings::default()
            },
            Self::InFile(path, position) => surroundings(path, *position).unwrap_or_default(),
            Self::Unknown => Surroundings::default(),
        }
    }
}

struct File {
    path: PathBuf,
    /// When it was last changed, and its length.
    version: (Option<SystemTime>, u64),
    matches: Map<Position, Surroundings>,
}

static FILES: Mutex<Vec<File>> = Mutex::new(Vec::new());

/// What surrounds the `match` or `matches!` at a position of a file, if there is one.
fn surroundings(path: &Path, position: Position) -> Option<Surroundings> {
    let metadata = path.metadata().ok()?;
    let version = (metadata.modified().ok(), metadata.len());
    let mut files = FILES.lock().unwrap_or_else(PoisonError::into_inner);
    let is_current = |file: &File| file.path == path && file.version == version;
    if !files.iter().any(is_current) {
        let (text, mut matches) = (std::fs::read_to_string(path).ok()?, Map::default());
        scan_with_positions(&text, &mut |_, _, surroundings, position| {
            if let Some(position) = position {
                matches.entry(position, surroundings);
            }
        });
        files.push(File {
            path: path.into(),
            version,
            matches,
        });
    }
    let file = files.iter().find(|file| is_current(file))?;
    file.matches.get(&position).copied()
}

/// Tokens that a macro parses from text have no positions. So before parsing, each `match` and
/// `matches` gets a marker ahead of it: this prefix and an index into a list of positions, as in
/// `__bcst_match_0 match`.
const MARK: &str = "__bcst_match_";

/// A callback that takes a list of tokens, the index of the current one, its surroundings, and, at the
/// marker of a `match`, the position of that `match` in the file.
type Visit<'a> = dyn FnMut(&[TokenTree], usize, Surroundings, Option<Position>) + 'a;

/// Visits each identifier in the text of a file, in order.
pub fn scan_with_positions(text: &str, visit: &mut Visit<'_>) {
    let (marked, positions) = marked(text.trim_start_matches('\u{feff}'));
    let file = marked.parse().unwrap_or_default();
    let _ = scan(file, &mut |tokens, at, surroundings| {
        if let TokenTree::Ident(word) = &tokens[at] {
            let number = word
                .to_string()
                .strip_prefix(MARK)
                .and_then(|it| it.parse().ok());
            let position = number.and_then(|number: usize| positions.get(number));
            visit(tokens, at, surroundings, position.copied());
        }
        Ok(())
    });
}

/// The text with its markers, and the position of each in the original. A marker that lands in a
/// comment or a string does no harm.
fn marked(text: &str) -> (String, Vec<Position>) {
    let (mut marked, mut positions) = (String::new(), Vec::new());
    let (mut line, mut column, mut is_in_word) = (1, 1, false);
    for (at, next) in text.char_indices() {
        if next == 'm' && !is_in_word && is_keyword(&text[at..]) {
            let _ = write!(marked, "{MARK}{} ", positions.len());
            positions.push((line, column));
        }
        marked.push(next);
        is_in_word = next.is_alphanumeric() || matches!(next, '_' | '#');
        (line, column) = if next == '\n' {
            (line + 1, 1)
        } else {
            (line, column + 1)
        };
    }
    (marked, positions)
}

fn is_keyword(text: &str) -> bool {
    let mut words = text.split(|c: char| !c.is_alphanumeric() && c != '_');
    matches!(words.next(), Some("match" | "matches"))
}

#[cfg(test)]
mod tests {
    use super::{Surroundings, surroundings};

    /// What surrounds the last `match` of `source`.
    fn at_match(source: &str) -> Surroundings {
        let file = tempfile::NamedTempFile::new().unwrap();
        std::fs::write(&file, source).unwrap();
        let before = &source[..source.rfind("match").unwrap()];
        let column = before.rsplit('\n').next().unwrap().chars().count();
        surroundings(file.path(), (before.split('\n').count(), column + 1)).expect(source)
    }

    #[test]
    fn constant_contexts_are_found() {
        for source in [
            "pub const fn f(x: u8) -> u8 { m!(match x {}) }",
            "impl A {\n fn g() {}\n /// é }\n const unsafe fn f() { if a { m!(match x {}) } } }",
            "const X: u8 = if a { 1 } else { m!(match 1 {}) };",
            "fn f() { let x = const { m!(match 1 {}) }; }",
            "fn f() { let x = [0; m!(match 1 {})]; }",
            "fn f() { g::<1, { m!(match 1 {}) }>(); }",
            "enum E { A = m!(match 1 {}) }",
            "const fn f() -> S<{ 1 }, { 2 }> { m!(match x {}) }",
            "const fn f() { g(|a, b| a | b, m!(match 1 {})) }",
            "fn f() { struct S<const N: u8 = { m!(match 1 {}) }>; }",
            "pub static X: u8 = m!(match 1 {});",
            "const fn f(g: fn(u8)) { let h: fn(u8) = m!(match 1 {}); }",
        ] {
            assert!(at_match(source).is_const, "{source}");
        }
    }

    #[test]
    fn other_contexts_may_record() {
        for source in [
            "const fn g() {} fn f<const N: usize>(x: *const u8) { m!(match x {}) }",
            "const X: u8 = 1; fn f() -> &'static str { let s = \"const fn {\"; m!(match x {}) }",
            "const fn f() { fn g() { m!(match x {}) } }",
            "enum E { A } fn f() { [m!(match x {}); 2] }",
            "fn f() { vec![0; m!(match x {})] }",
            "fn f<T>() -> S<{ 1 }> where T: A<u8>, { m!(match x {}) }",
            "static F: fn(u8) -> u8 = |x| m!(match x {});",
        ] {
            assert!(!at_match(source).is_const, "{source}");
        }
    }

    #[test]
    fn a_macro_may_move_the_call() {
        for (source, is_sure) in [
            ("fn f() { assert!(dispatch!(matches!(x, 1))) }", true),
            ("fn f() { if !(dispatch!(match x {})) {} }", true),
            ("#[inline] /** A */ fn f() { dispatch!(match x {}) }", true),
            ("fn f() { checks::assert!(dispatch!(match x {})) }", false),
            ("add_const! { fn f() { dispatch!(match x {}) } }", false),
            (
                "#[rewrite] impl A { fn f() { dispatch!(match x {}) } }",
                false,
            ),
            ("fn f() { at_compile_time!(dispatch!(match x {})) }", false),
            (
                "fn f() { macro_rules! m { () => { dispatch!(match x {}) } } }",
                false,
            ),
            (
                "macro_rules! m { ($c:tt) => { $c fn f() { dispatch!(match x {}) } } }",
                false,
            ),
            ("#[const_fn] fn f() { dispatch!(match x {}) }", false),
            ("dispatch!(match x {})", false),
        ] {
            assert_eq!(!at_match(source).may_be_const(), is_sure, "{source}");
        }
    }
}
