// Decodes every instruction of a WebAssembly module.

include!("../harness.rs");

use wasmparser::{Parser, Payload};

fn main() {
    let module = input();
    bench(|| {
        let mut sum = 0;
        for payload in Parser::new(0).parse_all(black_box(&module)) {
            if let Payload::CodeSectionEntry(body) = payload.unwrap() {
                let mut operators = body.get_operators_reader().unwrap();
                while !operators.eof() {
                    sum = mix_variant(sum, &operators.read().unwrap());
                }
            }
        }
        sum
    });
}
