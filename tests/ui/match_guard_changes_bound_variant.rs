enum Token {
    Number(u8),
    End,
}

fn end(token: &mut Token) -> bool {
    *token = Token::End;
    false
}

fn main() {
    let mut token = Token::Number(1);
    let _ = bcst::dispatch!(match token {
        Token::Number(1) if end(&mut token) => 0,
        Token::Number(digit @ 1..=9) => digit + 10,
        _ => 99,
    });
}
