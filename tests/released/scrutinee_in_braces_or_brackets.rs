// `{ x }` and `[x]` are new values, which a guard that changes `x` leaves as they were.
use bcst::dispatch;
macro_rules! pass {
    ($call:expr) => {
        $call
    };
}
fn array(mut byte: u8) -> char {
    dispatch!(match [byte] {
        [b'a'] if std::mem::replace(&mut byte, b'b') == 0 => '-',
        [letter @ b'a'..=b'z'] => letter as char,
        _ => '?',
    })
}
fn string(mut word: Option<&str>) -> usize {
    pass!(dispatch!(match { word } {
        Some("if") if word.take().is_none() => 0,
        Some(text @ ("if" | "for")) => text.len(),
        _ => 0,
    }))
}
fn number(mut key: u8) -> u8 {
    macro_rules! bump {
        () => {
            std::mem::replace(&mut key, 9) == 0
        };
    }
    dispatch!(
        #[bcst(strategy = "match")]
        match { key } {
            1 if bump!() => 0,
            5 => 0,
            other => other,
        }
    )
}
fn moved(key: Result<u8, String>, flag: u8) -> bool {
    dispatch!(match { key } {
        whole @ Ok(0) => whole.is_ok(),
        Ok(1) if flag.is_power_of_two() => true,
        _ => false,
    })
}
fn main() {
    assert_eq!((array(b'a'), string(Some("if")), number(1)), ('a', 2, 1));
    assert!(moved(Ok(1), 2));
}
