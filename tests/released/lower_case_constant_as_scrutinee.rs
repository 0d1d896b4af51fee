// Only a constant with a destructor is refused here. These have none, or are statics.
#![allow(non_upper_case_globals)]
#![deny(unused)]
enum Token {
    Byte(u8),
}
impl Drop for Token {
    fn drop(&mut self) {}
}
const some: Option<u8> = Some(2);
const bytes: [u8; 1] = [1];
const word: Option<&str> = Some("a");
static token: Token = Token::Byte(2);
fn skip(seen: &mut u8) -> bool {
    *seen += 1;
    false
}
const fn in_a_constant() -> usize {
    bcst::dispatch!(match word {
        Some(text @ "a") => text.len(),
        _ => 0,
    })
}
fn main() {
    let mut seen = 0;
    let of_option = bcst::dispatch!(match some {
        Some(byte @ 2) => byte,
        Some(1) if skip(&mut seen) => 0,
        _ => 9,
    });
    let of_array = bcst::dispatch!(match bytes {
        [byte @ 2] => byte,
        [1] if skip(&mut seen) => 0,
        _ => 9,
    });
    let of_static = bcst::dispatch!(match token {
        Token::Byte(byte @ 2) => byte,
        Token::Byte(1) if skip(&mut seen) => 0,
        _ => 9,
    });
    assert_eq!((of_option, of_array, of_static, seen), (2, 9, 2, 1));
    assert_eq!(in_a_constant(), 1);
}
