//! A table for a chain of tests keeps every answer, and every call beside the chain.

use fastrand::Rng;

use super::{compiled, with_all};
use crate::candidates::table;

/// A test of `key`. `prefix` is that of its literals.
fn test(random: &mut Rng, prefix: &str) -> String {
    let mut literal = || format!("{prefix}'\\x{:02x}'", random.u8(0..128));
    let (one, other) = (literal(), literal());
    match random.u8(0..9) {
        0 => "key.is_ascii_alphanumeric()".into(),
        1 => "key.is_ascii_punctuation()".into(),
        2 => format!("({one} <= key && key < {other})"),
        3 => format!("key > {one} && key != {other}"),
        4 => "called(key as u32)".into(),
        5 if prefix.is_empty() => "key == 'é'".into(),
        5 => "second == b'a'".into(),
        _ => format!("key == {one}"),
    }
}

#[test]
fn tables_of_tests_keep_every_answer() {
    let mut random = Rng::with_seed(1);
    let (mut program, mut checks, mut tables) = (String::new(), String::new(), 0);
    for number in 0..80 {
        let (name, prefix, keys) =
            [("u8", "b", "0..=255"), ("char", "", r"'\0'..'\u{200}'")][number % 2];
        let tests = Vec::from_iter((0..random.u8(2..8)).map(|_| test(&mut random, prefix)));
        let body = [
            "CHAIN",
            "!(CHAIN)",
            "let is_so = CHAIN; is_so",
            "if CHAIN { called(0) } else { true }",
            "[key].into_iter().any(|key| CHAIN)",
        ][number % 5]
            .replace("CHAIN", &tests.join(" || "));
        let old =
            format!("pub fn f(key: {name}) -> bool {{\nlet second = key as u8 / 2;\n{body}\n}}\n");
        let new = with_all(&old, &[table::offer]);
        tables += usize::from(new != old);
        assert_eq!(with_all(&new, &[table::offer]), new);
        program += &format!(
            "mod old{number} {{ use super::*;\n{old}}}\nmod new{number} {{ use super::*;\n{new}}}\n"
        );
        checks += &format!(
            "for key in {keys} {{ assert_eq!((old{number}::f(key), LOG.take()), (new{number}::f(key), LOG.take()), \"{number}\"); }}\n"
        );
    }
    assert!(tables > 30, "{tables}");
    program += &format!(
        "thread_local!(static LOG: std::cell::Cell<u32> = Default::default());
        fn called(key: u32) -> bool {{ LOG.set(LOG.get() * 3 + key + 1); LOG.get() % 5 == 0 }}
        fn main() {{ {checks} }}"
    );
    assert_eq!(compiled::run(&program), Ok(()));
}
