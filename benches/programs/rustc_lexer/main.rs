// Splits Rust source into tokens.

include!("../harness.rs");

fn main() {
    let source = text();
    bench(|| {
        rustc_lexer::tokenize(black_box(&source)).fold(0, |sum, token| {
            mix(mix_variant(sum, &token.kind), token.len as u64)
        })
    });
}
