// Finds the Unicode block of each character of a text.

include!("../harness.rs");
include!("../multilingual.rs");

fn main() {
    let text = make_text(&text());
    let start = |c| unicode_blocks::find_unicode_block(c).map_or(1, |block| block.start().into());
    bench(|| black_box(&text).chars().map(start).fold(0, mix));
}
