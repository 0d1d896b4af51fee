// No call may borrow its scrutinee, or the future would not be `Send`.
use bcst::dispatch;
use std::rc::Rc;
macro_rules! pass {
    ($call:expr) => {
        $call
    };
}
enum Token {
    Number(u8),
    _Shared(Rc<u8>),
}
async fn future(flag: u8) -> (u8, &'static str) {
    let (token, word): (_, Result<_, Rc<u8>>) = (Token::Number(1), Ok("a"));
    let number = dispatch!(match token {
        Token::Number(digit @ 1..=9) => digit,
        Token::Number(0) if flag.is_power_of_two() => 1,
        _ => 0,
    });
    let text = pass!(dispatch!(match word {
        Ok(text @ "a") => text,
        Ok("b") => "second",
        _ => "other",
    }));
    drop((token, word));
    async {}.await;
    (number, text)
}
fn main() {
    let _: &dyn Send = &future(1);
}
