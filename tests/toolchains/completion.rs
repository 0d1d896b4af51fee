//! While a `match` is being typed, rust-analyzer completes inside `dispatch!` as it does outside.

use crate::package::Package;
use crate::server::Server;

const AROUND: &str = "
#[derive(Clone, Copy)]
pub enum Token { Name(u8), Plus, Minus }
pub struct Parser { pub depth: u8, pub token: Token }
impl Parser { pub const LIMIT: u8 = 9; pub fn is_done(&self) -> bool { true } }
pub struct List { pub length: u8 }
pub fn f(token: Token, byte: u8, word: &str, p: &Parser, list: &List) -> u8 {
    HERE
}
";

/// A state of typing, with `$` for the cursor, and a name that must be offered there.
///
/// `#W` is a weight inside the macro, and nothing outside.
const STATES: [(&str, &str); 40] = [
    // Patterns.
    ("match token { Token::$ }", "Plus"),
    ("match token { Token::P$ }", "Plus"),
    ("match token { Tok$ }", "Token"),
    ("match token { $ }", "Token::Plus"),
    ("match token { #W Token::Plus => 1, Token::$ }", "Minus"),
    ("match token { #W Token::Plus => 1, #W Token::$ }", "Minus"),
    (
        "match token { #W Token::Plus => 1, Token::$ _ => 0 }",
        "Minus",
    ),
    ("match token { #W Token::$ => 1, _ => 0 }", "Minus"),
    ("match token { #W Token::Mi$ => 1, _ => 0 }", "Minus"),
    ("match token { #W Token::Plus | Token::$ }", "Minus"),
    (
        "match token { #W Token::Plus | Token::M$ => 1, _ => 0 }",
        "Minus",
    ),
    ("match byte { #W 1 => 1, Parser::$ }", "LIMIT"),
    (
        "match byte { #W 1 => 1, 2..=Parser::$ => 2, _ => 0 }",
        "LIMIT",
    ),
    (
        "match byte { #W 1 => 1, 2 | Parser::L$ => 2, _ => 0 }",
        "LIMIT",
    ),
    // Guards.
    ("match token { #W Token::Plus if p.$ }", "is_done"),
    (
        "match token { #W Token::Plus if p.$ => 1, _ => 0 }",
        "is_done",
    ),
    ("match token { #W Token::Name(name) if na$ }", "name"),
    ("match byte { #W 1 => 1, 2 if p.$ }", "is_done"),
    ("match byte { #W 1 if p.$ => 1, _ => 0 }", "is_done"),
    ("match byte { #W 1 if p.is$ => 1, _ => 0 }", "is_done"),
    ("match word { #W \"a\" if p.$\n _ => 0 }", "is_done"),
    // Bodies.
    ("match byte { #W 1 => 1, 2 => list.$, _ => 0 }", "length"),
    ("match byte { #W 1 => 1, 2 => list.le$, _ => 0 }", "length"),
    ("match byte { #W 1 => 1, 2 => list.$ }", "length"),
    ("match byte { #W 1 => 1, 2 => $ }", "list"),
    ("match byte { #W 1 => $, _ => 0 }", "list"),
    ("match byte { #W 1 => { list.$ } _ => 0 }", "length"),
    (
        "match byte { #W 1 => { let x = list.$; 1 } _ => 0 }",
        "length",
    ),
    ("match byte { #W small @ 1..=9 => sm$, _ => 0 }", "small"),
    (
        "match word { #W \"a\" => list.$, \"b\" => 2, _ => 0 }",
        "length",
    ),
    ("match token { #W Token::Plus => list.$, _ => 0 }", "length"),
    ("match token { #W Token::Name(name) => na$ }", "name"),
    // An arm that lacks its comma, its arrow or its body.
    (
        "match byte { #W 1 => list.$\n #W 2 => 2, _ => 0 }",
        "length",
    ),
    (
        "match byte { #W 1 => 1\n #W 2 => list.$, _ => 0 }",
        "length",
    ),
    (
        "match token { #W Token::Plus => 1\n Token::Minus => p.$, _ => 0 }",
        "depth",
    ),
    (
        "match token { Token::Plus =>, #W Token::Minus => p.$, _ => 0 }",
        "depth",
    ),
    ("match byte { 1 => list.$, 2 }", "length"),
    // The scrutinee.
    ("match p.$ { #W 1 => 1, _ => 0 }", "depth"),
    ("match p.to$ { #W Token::Plus => 1, _ => 0 }", "token"),
    ("match p.$", "depth"),
];

const OPTIONS: [&str; 2] = ["", "#[bcst(strategy = \"fastest\")]"];

#[test]
fn the_macro_completes_wherever_match_does() {
    let package = Package::new("completion", "dependencies.bcst.path = 'CHECKOUT'");
    package.write("src/lib.rs", "");
    let mut server = Server::start(&package);
    let mut offers = |code: &str, name: &str| {
        let offered = server.completions(&AROUND.replace("HERE", code));
        offered.iter().any(|offer| offer == name)
    };
    let (mut compared, mut lost) = (0, Vec::new());
    for (state, name) in STATES {
        if !offers(&state.replace("#W", ""), name) {
            println!("a plain `match` offers no `{name}` in {state:?}");
            continue;
        }
        compared += 1;
        for options in OPTIONS {
            let call = format!(
                "bcst::dispatch!({options} {})",
                state.replace("#W", "#[weight(9)]")
            );
            if !offers(&call, name) {
                lost.push(format!("no `{name}` in {call:?}"));
            }
        }
    }
    // Each release of the server gives up on a few states by itself.
    assert!(compared >= STATES.len() * 9 / 10, "only {compared} states");
    assert!(lost.is_empty(), "{}", lost.join("\n"));
}
