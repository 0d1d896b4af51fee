// Splits a text into runs of one script, as a text shaper does.

include!("../harness.rs");
include!("../multilingual.rs");

use unicode_script::{Script, UnicodeScript};

fn main() {
    let text = make_text(&text());
    bench(|| {
        let (mut sum, mut current) = (0, Script::Unknown);
        for (at, c) in black_box(&text).char_indices() {
            let script = c.script();
            if script != current && script != Script::Common && script != Script::Inherited {
                (sum, current) = (mix(sum, at as u64 + script as u64), script);
            }
        }
        sum
    });
}
