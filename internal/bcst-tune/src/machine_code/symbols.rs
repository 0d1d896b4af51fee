//! The functions in a program or a shared library, from its symbol table.

use std::ops::Range;
use std::path::Path;

use object::{Object, ObjectSection, ObjectSymbol, SymbolKind};

pub struct Symbol {
    /// Demangled and without its hash, such as `lexer::Cursor::bump`.
    pub name: String,
    pub addresses: Range<u64>,
}

/// The functions that `file` defines, by address. A stripped library still has those it exports.
pub fn symbols(file: &object::File) -> Vec<Symbol> {
    let functions = (file.symbols().chain(file.dynamic_symbols()))
        .filter(|symbol| symbol.kind() == SymbolKind::Text && symbol.is_definition());
    let entries = functions.filter_map(|symbol| {
        let section = file.section_by_index(symbol.section_index()?).ok()?;
        Some(Entry {
            name: demangle(symbol.name().ok()?),
            address: symbol.address(),
            size: symbol.size(),
            section_end: section.address() + section.size(),
        })
    });
    with_sizes(entries.collect())
}

/// The names and sizes of the functions in these files. A file that cannot be read has none.
pub fn functions_in(files: impl IntoIterator<Item = impl AsRef<Path>>) -> Vec<(String, u64)> {
    let contents = files.into_iter().flat_map(std::fs::read);
    let all = contents.flat_map(|bytes| object::File::parse(&*bytes).map(|file| symbols(&file)));
    let sized = |symbol: Symbol| (symbol.name, symbol.addresses.end - symbol.addresses.start);
    all.flatten().map(sized).collect()
}

pub fn demangle(name: &str) -> String {
    format!("{:#}", rustc_demangle::demangle(name))
}

#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Entry {
    address: u64,
    name: String,
    size: u64,
    section_end: u64,
}

/// Mach-O and COFF record no sizes, so there a function ends where the next one begins.
fn with_sizes(mut entries: Vec<Entry>) -> Vec<Symbol> {
    entries.sort();
    entries.dedup();
    let starts = Vec::from_iter(entries.iter().map(|entry| entry.address));
    let sized = |entry: Entry| {
        let next = starts.get(starts.partition_point(|start| *start <= entry.address));
        let end = match entry.size {
            0 => entry.section_end.min(*next.unwrap_or(&u64::MAX)),
            size => entry.address + size,
        };
        Symbol {
            name: entry.name,
            addresses: entry.address..end.max(entry.address),
        }
    };
    entries.into_iter().map(sized).collect()
}

#[test]
fn a_symbol_without_a_size_ends_at_the_next_one_or_with_its_section() {
    let entry = |(address, size): (u64, u64)| Entry {
        name: String::new(),
        section_end: if address < 100 { 100 } else { 300 },
        address,
        size,
    };
    let symbols = with_sizes([(40, 0), (0, 0), (16, 8), (200, 0)].map(entry).into());
    let ranges = Vec::from_iter(symbols.into_iter().map(|symbol| symbol.addresses));
    assert_eq!(ranges, [0..16, 16..24, 40..100, 200..300]);
}
