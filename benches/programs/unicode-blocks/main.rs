// Finds the Unicode block of each character of a text. The input has lines of a code point, a tab
// and a count, from which the text is made.

include!("../harness.rs");

const WORD: usize = 6;
/// So many neighbouring characters are shuffled together, and are thus mostly of one script.
const PASSAGE: usize = 3000;

fn main() {
    let text = make_text(&text());
    let start = |c| unicode_blocks::find_unicode_block(c).map_or(1, |block| block.start().into());
    bench(|| black_box(&text).chars().map(start).fold(0, mix));
}

/// As in translated messages, one script follows another, with words of ASCII strewn in.
fn make_text(counts: &str) -> String {
    let (mut characters, mut random) = (Vec::new(), Random(1));
    for (code, count) in counts.lines().map(|line| line.split_once('\t').unwrap()) {
        let character = char::from_u32(code.parse().unwrap()).unwrap();
        characters.extend(std::iter::repeat_n(character, count.parse().unwrap()));
    }
    let (ascii, mut others): (Vec<_>, Vec<_>) = characters.into_iter().partition(char::is_ascii);
    for passage in others.chunks_mut(PASSAGE) {
        for last in 1..passage.len() {
            passage.swap(last, random.below(last + 1));
        }
    }
    let (mut ascii, mut others) = (ascii.chunks(WORD), others.chunks(WORD));
    let words = std::iter::from_fn(|| {
        let is_ascii = random.below(ascii.len() + others.len()) < ascii.len();
        if is_ascii {
            ascii.next()
        } else {
            others.next()
        }
    });
    words.flatten().collect()
}
