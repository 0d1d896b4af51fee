#![allow(non_upper_case_globals)]

enum Token {
    Byte(u8),
    Word(&'static str),
}

impl Drop for Token {
    fn drop(&mut self) {}
}

const first: Token = Token::Byte(1);
const second: Token = Token::Word("a");

fn skip(seen: &mut u8) -> bool {
    *seen += 1;
    false
}

// Each of these would make the constant twice, and so drop it twice.
fn beside_a_guard(mut seen: u8) -> u8 {
    bcst::dispatch!(match first {
        Token::Byte(byte @ 2) => byte,
        Token::Byte(1) if skip(&mut seen) => 0,
        _ => seen,
    })
}

macro_rules! in_a_macro {
    () => {
        bcst::dispatch!(match second {
            Token::Word(word @ "a") => word.len(),
            _ => 0,
        })
    };
}

fn main() {
    beside_a_guard(0);
    in_a_macro!();
}
