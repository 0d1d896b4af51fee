//! Turns offsets in files into the names of functions.

use std::collections::BTreeMap;
use std::fs;

use object::{Object, ObjectSegment};

use super::breakdown::{Location, is_allocator};
use super::sampler::Hits;
use crate::machine_code::{Symbol, symbols};

/// The number of samples in each function.
pub fn by_function(hits: &Hits) -> BTreeMap<Location, u64> {
    let mut counts = BTreeMap::new();
    for (path, offsets) in hits {
        let bytes = fs::read(path).unwrap_or_default();
        let file = object::File::parse(&*bytes).ok();
        let symbols = file.as_ref().map(symbols).unwrap_or_default();
        for (offset, samples) in offsets {
            let address = file.as_ref().and_then(|file| address_of(file, *offset));
            let location = Location {
                file: path
                    .file_name()
                    .unwrap_or_default()
                    .to_string_lossy()
                    .into(),
                function: address.and_then(|address| name_at(&symbols, address)),
            };
            *counts.entry(location).or_default() += samples;
        }
    }
    counts
}

fn address_of(file: &object::File, offset: u64) -> Option<u64> {
    file.segments().find_map(|segment| {
        let (start, size) = segment.file_range();
        (start..start + size)
            .contains(&offset)
            .then(|| segment.address() + offset - start)
    })
}

fn name_at(symbols: &[Symbol], address: u64) -> Option<String> {
    let (before, after) =
        symbols.split_at(symbols.partition_point(|it| it.addresses.start <= address));
    // One function may have several names, such as `malloc` and `__libc_malloc`.
    let names = (before.iter().rev()).take_while(|it| it.addresses.contains(&address));
    if let Some(shortest) = names.min_by_key(|it| it.name.len()) {
        return Some(shortest.name.clone());
    }
    // A C library is usually stripped, so take unnamed code beside a public allocator function to be
    // the allocator's too.
    let mut neighbours = before.last().into_iter().chain(after.first());
    neighbours
        .any(|it| is_allocator(&it.name))
        .then(|| "malloc (internal)".into())
}
