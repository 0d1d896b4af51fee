// Makes a text in many languages, for the drivers of Unicode crates. Their input has lines of a code
// point, a tab and a count.

const WORD: usize = 6;
/// So many neighbouring characters are shuffled together, and are thus mostly of one script.
const PASSAGE: usize = 3000;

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
