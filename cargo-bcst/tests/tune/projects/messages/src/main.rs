//! Its score owes nothing to the compiler or the machine. It falls with each edit that it finds.

use std::hint::black_box;

fn owned(key: u8, name: String) -> Result<String, String> {
    if key == 0 {
        return Err(format!("{name} is empty"));
    }
    Ok(name)
}

fn copied(key: u8) -> Result<u8, String> {
    if key == 0 {
        return Err(format!("bad key {key}"));
    }
    Ok(key)
}

fn is_word(key: u8) -> bool {
    key.is_ascii_alphanumeric() || key == b'_'
}

fn main() {
    for key in 1..=255 {
        drop(black_box((owned(key, String::new()), copied(key))));
        black_box(is_word(key));
    }
    let source = include_str!("main.rs");
    let edits = [concat!("move |", "| Err"), concat!("is_word", "_by_tests")];
    let found = edits.iter().filter(|edit| source.contains(**edit)).count();
    println!("{}", 30 - 10 * found);
}
