//! Messages move out of hot functions only where that changes nothing else.

use super::{compiled, with_all};
use crate::candidates::{cold, split};

const PROGRAM: &str = r#"
#[derive(Debug, PartialEq)]
struct RunError { text: String, at: usize }
struct Memory { bytes: Vec<u8> }

impl Memory {
    fn load(&self, at: usize) -> Result<u8, RunError> {
        match self.bytes.get(at) {
            None => Err(RunError { text: format!("{at} of {}", self.bytes.len()), at })?,
            Some(byte) => Ok(*byte),
        }
    }
}

fn half(number: u32) -> Result<u32, Box<dyn std::error::Error>> {
    let Some(less) = number.checked_sub(1) else {
        panic!("{number} is zero");
    };
    if less % 2 == 0 {
        return Err(format!("{} is odd", less + 1).into());
    }
    Ok(number / 2)
}

fn main() {
    let memory = Memory { bytes: vec![7] };
    assert_eq!(memory.load(0), Ok(7));
    assert_eq!(memory.load(3), Err(RunError { text: "3 of 1".into(), at: 3 }));
    assert_eq!(half(4).unwrap(), 2);
    assert_eq!(half(3).unwrap_err().to_string(), "3 is odd");
    let payload = std::panic::catch_unwind(|| drop(half(0))).unwrap_err();
    assert_eq!(payload.downcast_ref::<String>().unwrap(), "0 is zero");
}
"#;

#[test]
fn moved_messages_say_the_same_beside_cold_marks_and_move_once() {
    for text in [
        PROGRAM.to_owned(),
        PROGRAM.replace("    ", "\t").replace('\n', "\r\n"),
    ] {
        let moved = with_all(&text, &[cold::offer, split::offer]);
        assert_eq!(moved.matches("rarely(move || ").count(), 3, "{moved}");
        assert!(moved.contains("cold_path();"), "{moved}");
        assert_eq!(compiled::run(&moved), Ok(()));
        assert_eq!(with_all(&moved, &[split::offer]), moved);

        let more = format!("fn more(n: u8) {{ unreachable!(\"{{n}}\") }}{moved}");
        let again = with_all(&more, &[split::offer]);
        assert_eq!(again.matches("rarely(move || ").count(), 4, "{again}");
        assert_eq!(again.matches("fn rarely").count(), 1, "{again}");
    }
}

#[test]
fn a_message_stays_where_a_closure_would_change_its_meaning() {
    for text in [
        r#"const fn f(n: &str) { panic!("{}", n) }"#,
        r#"#[track_caller] fn f(n: u8) { panic!("{n}") }"#,
        r#"fn f() { panic!("no arguments") }"#,
        r#"fn f() -> R { Err(format!("{}", g()?)) }"#,
        r#"fn f() -> R { Err(format!("{}", or_return!(g()))) }"#,
        r#"async fn f() -> R { Err(format!("{}", g().await)) }"#,
        r#"fn f() -> R { Err(error(format!("{n}"), lock().line)) }"#,
        r#"impl A { fn f(&mut self) { panic!("{}", self.at) } }"#,
        r#"macro_rules! fail { ($e:expr) => { panic!("{}", $e) } }"#,
        r#"macro_rules! panic { ($t:tt) => { return } } fn f(n: u8) { panic!("{n}") }"#,
    ] {
        assert_eq!(with_all(text, &[split::offer]), text);
    }
}

#[test]
fn rustc_refuses_a_closure_that_would_take_or_change_a_variable() {
    for body in [
        r#"let name = String::new(); panic!("{name}")"#,
        r#"let mut n = 0; panic!("{}", std::mem::take(&mut n))"#,
    ] {
        let moved = with_all(&format!("fn main() {{ {body} }}"), &[split::offer]);
        assert!(
            compiled::run(&moved).unwrap_err().starts_with("error[E0"),
            "{moved}"
        );
    }
}
