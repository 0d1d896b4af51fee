// A plain `match` refuses the strings, and most of the guards too.
use bcst::dispatch;
macro_rules! constant {
    ($(#[$attribute:meta])* fn $($rest:tt)*) => { const fn $($rest)* };
}
type Word = Option<&'static str>;
const fn clear(word: &mut Word) -> bool {
    *word = None;
    false
}
const fn bare(mut word: Word) -> u8 {
    dispatch!(match word {
        Some("a") if clear(&mut word) => 1,
        Some("a" | "b") => 2,
        _ => 0,
    })
}
const fn variable(mut word: Word) -> Word {
    dispatch!(match word {
        Some("a") if clear(&mut word) => Some("guard"),
        Some("b") => Some("second"),
        other => other,
    })
}
const fn place(word: &mut Word) -> Word {
    dispatch!(match *word {
        Some("a") if clear(word) => Some("guard"),
        Some("b") => Some("second"),
        other => other,
    })
}
constant! {
    fn references(words: &[&&str]) -> u8 {
        dispatch!(match words {
            [&("a" | r"é")] => 1,
            &[&"b"] => 2,
            _ => 0,
        })
    }
}
fn main() {
    let all = [Some("a"), Some("b"), Some("c")];
    assert_eq!(all.map(bare), [2, 2, 0]);
    assert_eq!(all.map(variable), [None, Some("second"), Some("c")]);
    assert_eq!(all.map(|mut word| place(&mut word)), all.map(variable));
    assert_eq!(["é", "b", "c"].map(|word| references(&[&word])), [1, 2, 0]);
}
