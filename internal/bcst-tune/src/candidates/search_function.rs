//! Writes the function around [a search's tree](super::search_tree), for any edition and `rust-version`.

use cargo_metadata::semver::Version;

use super::extract::indent;
use crate::source::{Method, Place, Search, Sources, words};

/// The first Rust that has `#[rustfmt::skip]`, and in which any module can start a path with `core`.
const MODERN_PATHS: Version = Version::new(1, 30, 0);

/// The path of `core` or `std`. An old compiler finds only the one that the crate's root has.
fn library(sources: &Sources, place: Place) -> Option<&'static str> {
    let (krate, library) = (sources.crate_of(place), sources.library_at(place));
    if krate.allows(&MODERN_PATHS) {
        return Some(library);
    }
    let mut root = sources.files[krate.root?].text.lines();
    let is_no_std = root.any(|line| line == "#![no_std]") && !sources.files[place.file].is_shared;
    match library {
        "std" => Some("::std"),
        _ => is_no_std.then_some("::core"),
    }
}

/// The function that takes the place of the standard library's method. `range` is the tree.
pub fn function(sources: &Sources, search: &Search, name: &str, range: &str) -> Option<String> {
    let krate = sources.crate_of(search.place);
    let (library, text) = (library(sources, search.place)?, sources.text(search.place));
    // Many crates have a `Result` of their own.
    let mut files = sources.files.iter();
    let is_hidden = words(text).any(|it| it == "Result")
        || (text.contains("::*") && files.any(|it| it.text.contains("Result")));
    let result = if is_hidden {
        format!("{library}::result::Result<usize, usize>")
    } else {
        "Result<usize, usize>".into()
    };
    let (head, prelude) = match search.method {
        Method::BinarySearch => (
            format!("<T: Ord>(table: &[T], key: &T) -> {result}"),
            "let compare = |entry: &T| entry.cmp(key);\n",
        ),
        Method::BinarySearchBy => (
            format!(
                "<'a, T, F: Fn(&'a T) -> {library}::cmp::Ordering>(table: &'a [T], compare: F) -> {result}"
            ),
            "",
        ),
        Method::BinarySearchByKey => (
            format!(
                "<'a, T, K: Ord, F: Fn(&'a T) -> K>(table: &'a [T], key: &K, key_of: F) -> {result}"
            ),
            "let compare = |entry: &'a T| key_of(entry).cmp(key);\n",
        ),
        Method::PartitionPoint => (
            "<T>(table: &[T], is_before: impl Fn(&T) -> bool) -> usize".into(),
            "",
        ),
    };
    let used = Vec::from_iter(
        ["Equal", "Greater", "Less"]
            .into_iter()
            .filter(|it| range.contains(it)),
    );
    // In the 2015 edition, `use core::…` builds only while the crate is `no_std`.
    let may_be_2015 = krate.edition == "2015" || sources.files[search.place.file].is_shared;
    let mut range = range.to_owned();
    let import = match &used[..] {
        _ if library == "core" && may_be_2015 => {
            for name in used {
                range = range.replace(name, &format!("core::cmp::Ordering::{name}"));
            }
            String::new()
        }
        [] => String::new(),
        [only] => format!("use {library}::cmp::Ordering::{only};\n"),
        _ => format!("use {library}::cmp::Ordering::{{{}}};\n", used.join(", ")),
    };
    let rest = match search.method {
        Method::PartitionPoint => "range.start + table[range].partition_point(is_before)",
        _ => {
            "let start = range.start;\ntable[range].binary_search_by(compare).map(|at| start + at).map_err(|at| start + at)"
        }
    };
    let body = format!("{import}{prelude}let range = {range};\n{rest}");
    let skip = match krate.allows(&MODERN_PATHS) {
        true => "rustfmt::skip",
        false => "cfg_attr(rustfmt, rustfmt_skip)",
    };
    Some(format!(
        "#[inline]\n#[{skip}]\nfn {name}{head} {{\n    {}\n}}",
        indent(&body)
    ))
}
