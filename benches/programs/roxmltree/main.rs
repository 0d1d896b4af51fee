// Parses XML documents, which the input separates by NUL, into trees.

include!("../harness.rs");

use roxmltree::Document;

fn main() {
    let text = text();
    let parse = |document| Document::parse(black_box(document)).unwrap();
    let documents: Vec<_> = text.split('\0').collect();
    // The whole of each tree is checked once, outside the timed work.
    let dumps = documents
        .iter()
        .map(|document| format!("{:?}", parse(document)));
    let contents = dumps.fold(0, |sum, dump| mix_bytes(sum, dump.as_bytes()));
    bench(|| {
        let trees = documents.iter().map(|document| parse(document));
        trees.fold(contents, |sum, tree| {
            mix(sum, tree.descendants().len() as u64)
        })
    });
}
