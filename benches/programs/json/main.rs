// Parses JSON documents, which the input separates by NUL.

include!("../harness.rs");

fn main() {
    let text = text();
    let documents: Vec<_> = text.split('\0').collect();
    let parse = |document: &&str| black_box(json::parse(black_box(document)).unwrap());
    // The whole of each value is checked once, outside the timed work.
    let dumps = documents.iter().map(|document| parse(document).dump());
    let contents = dumps.fold(0, |sum, dump| mix_bytes(sum, dump.as_bytes()));
    bench(|| {
        let values = documents.iter().map(parse);
        values.fold(contents, |sum, value| mix(sum, value.len() as u64))
    });
}
