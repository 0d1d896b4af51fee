// Turns Markdown documents, which the input separates by NUL, into HTML.

include!("../harness.rs");

use pulldown_cmark::{Options, Parser, html};

fn render(documents: &str) -> String {
    let mut page = String::new();
    for document in documents.split('\0') {
        html::push_html(&mut page, Parser::new_ext(document, Options::ENABLE_TABLES));
    }
    page
}

fn main() {
    let documents = text();
    // The whole page is checked once, outside the timed work.
    let content = mix_bytes(0, render(&documents).as_bytes());
    bench(|| mix(content, render(black_box(&documents)).len() as u64));
}
