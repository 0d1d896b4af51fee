#![deny(unreachable_patterns)]

const fn dead(word: Option<&str>) -> u8 {
    bcst::dispatch!(match word {
        Some("if") => 1,
        Some("for" | "if") => 2,
        Some(_) => 3,
        Some("while") => 4,
        None => 0,
    })
}

const fn missing(word: Option<&str>) -> u8 {
    bcst::dispatch!(match word {
        Some("if") => 1,
        None => 0,
    })
}

const fn owned(word: Option<&String>) -> u8 {
    bcst::dispatch!(match word {
        Some("if") => 1,
        _ => 0,
    })
}

fn main() {}
