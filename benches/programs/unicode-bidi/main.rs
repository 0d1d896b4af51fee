// Resolves the direction of each character of a text, line by line.

include!("../harness.rs");
include!("../multilingual.rs");

/// The made-up text has its line breaks in clumps, so it is cut anew into lines of so many characters.
const LINE: usize = 60;

fn main() {
    let characters = Vec::from_iter(make_text(&text()).chars().filter(|c| *c != '\n'));
    let lines = Vec::from_iter(characters.chunks(LINE).map(String::from_iter));
    bench(|| {
        black_box(&lines).iter().fold(0, |sum, line| {
            let info = unicode_bidi::BidiInfo::new(line, None);
            let classes = info.original_classes.iter().map(|class| *class as u64);
            let levels = info.levels.iter().map(|level| level.number().into());
            classes.chain(levels).fold(sum, mix)
        })
    });
}
