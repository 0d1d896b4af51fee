//! Finds out what surrounds a call of the macro, which the compiler does not tell it.
//!
//! A `const fn` cannot count queries, nor can a plain `match` compare strings there. And a
//! packed field cannot be borrowed. So where these matter, the macro looks at the source file.
//! It scans each file once for all its calls.

use std::fmt::Write;
use std::path::{Path, PathBuf};
use std::sync::{Mutex, PoisonError};
use std::time::SystemTime;

use proc_macro2::TokenTree;

use super::packed::{self, PackedStruct};
use super::scan::{Surroundings, scan};
use crate::model::Map;
use crate::source::PlaceExpression;

/// A line and a column, which count from 1, in characters.
type Position = (usize, usize);

/// Tokens that a macro reads from text have no positions. So each `match` and `matches` gets a
/// word ahead of it, which is this and its number.
const MARK: &str = "__bcst_match_";

struct File {
    path: PathBuf,
    /// When it was last changed, and its length.
    version: (Option<SystemTime>, u64),
    contents: Contents,
}

#[derive(Default)]
struct Contents {
    /// For each `match`, also the words in the header of the last `impl` before it.
    matches: Map<Position, (Surroundings, Vec<String>)>,
    packed: Vec<PackedStruct>,
}

static FILES: Mutex<Vec<File>> = Mutex::new(Vec::new());

/// What surrounds the `match` or `matches!` at a position of a file, if there is one.
pub(super) fn surroundings(path: &Path, position: Position) -> Option<Surroundings> {
    look_at(path, &|contents| Some(contents.matches.get(&position)?.0))?
}

/// Whether a file declares a packed struct that seems to hold the scrutinee of the `match` at a position.
pub(super) fn has_packed(path: &Path, position: Position, place: &PlaceExpression) -> bool {
    let has = |contents: &Contents| {
        let (_, header) = contents.matches.get(&position)?;
        Some(contents.packed.iter().any(|it| it.may_hold(place, header)))
    };
    look_at(path, &has).flatten().unwrap_or(false)
}

fn look_at<T>(path: &Path, look: &dyn Fn(&Contents) -> T) -> Option<T> {
    let metadata = path.metadata().ok()?;
    let version = (metadata.modified().ok(), metadata.len());
    let mut files = FILES.lock().unwrap_or_else(PoisonError::into_inner);
    let is_current = |file: &File| file.path == path && file.version == version;
    if !files.iter().any(is_current) {
        files.push(File {
            path: path.into(),
            version,
            contents: contents_of(&std::fs::read_to_string(path).ok()?),
        });
    }
    let file = files.iter().find(|file| is_current(file))?;
    Some(look(&file.contents))
}

fn contents_of(text: &str) -> Contents {
    let (marked, positions) = marked(text.trim_start_matches('\u{feff}'));
    let (mut found, mut header) = (Contents::default(), Vec::new());
    let file = marked.parse().unwrap_or_default();
    let _ = scan(file, &mut |tokens, at, surroundings| {
        if let TokenTree::Ident(word) = &tokens[at] {
            let word = word.to_string();
            let number = word.strip_prefix(MARK).and_then(|it| it.parse().ok());
            if let Some(position) = number.and_then(|number: usize| positions.get(number)) {
                found
                    .matches
                    .entry(*position, (surroundings, header.clone()));
            } else if word == "struct" || word == "union" {
                found.packed.extend(PackedStruct::at(tokens, at));
            } else if word == "impl" {
                if let Some(words) = packed::impl_header(tokens, at) {
                    header = words;
                }
            }
        }
        Ok(())
    });
    found
}

/// The text with its marks, and the position that each had. In a comment or a string, a mark does
/// no harm.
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
    use super::{PlaceExpression, Surroundings, has_packed, surroundings};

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
    fn packed_fields_are_found() {
        let structs = "#[repr(C, packed(2))] /** A */ pub(crate) struct A<T> { pub tag: T }
            struct B { next: u8 } #[repr(packed)] struct C(u8, u32); struct D(u8, u8, u8);";
        for (owner, scrutinee, is_packed) in [
            ("B", "headers[0].tag", true),
            ("B", "self.next", false),
            ("B", "self.header.1", true),
            ("C", "self.1", true),
            ("D", "self.1", false),
        ] {
            let file = tempfile::NamedTempFile::new().unwrap();
            let source =
                format!("{structs} impl {owner} {{ fn f(_: impl Sized) {{\nmatch x {{}} }} }}");
            std::fs::write(&file, source).unwrap();
            let place = PlaceExpression::of(&scrutinee.parse().unwrap()).unwrap();
            assert_eq!(
                has_packed(file.path(), (3, 1), &place),
                is_packed,
                "{owner}: {scrutinee}"
            );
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
