// A plain `match` refuses each of these guards.
use bcst::dispatch;
#[derive(Clone, Copy, Debug, PartialEq)]
enum Only {
    Byte(u8),
}
struct Lexer {
    next: Option<u8>,
    only: Only,
}
impl Lexer {
    fn is_skipped(&mut self) -> bool {
        (self.next, self.only) = (Some(9), Only::Byte(9));
        false
    }
    fn last_binds(&mut self) -> Option<u8> {
        dispatch!(
            #[bcst(strategy = "match")]
            match self.next {
                Some(1) if self.is_skipped() => None,
                Some(2) => Some(20),
                other => other,
            }
        )
    }
    fn first_binds(&mut self) -> Option<u8> {
        dispatch!(match self.next {
            whole @ Some(2) => whole,
            Some(1) if self.is_skipped() => None,
            Some(1) => Some(10),
            _ => None,
        })
    }
    fn one_variant(&mut self) -> u8 {
        dispatch!(match self.only {
            Only::Byte(1) if self.is_skipped() => 0,
            Only::Byte(2) => 20,
            Only::Byte(other) => other,
        })
    }
}
fn by_macro(mut key: (u8,)) -> u8 {
    macro_rules! bump {
        () => {{
            key.0 += 10;
            false
        }};
    }
    dispatch!(match key {
        (1,) if bump!() => 0,
        (2,) => 20,
        (other,) => other,
    })
}
fn clear<T>(buffer: &mut Vec<T>) -> bool {
    buffer.clear();
    false
}
fn owner(mut buffer: Vec<Option<u8>>) -> u8 {
    dispatch!(match &buffer[0] {
        any if any.is_none() => 7,
        Some(1) if clear(&mut buffer) => 0,
        Some(1 | 2) => 20,
        _ => 3,
    })
}
fn main() {
    let lexers = || {
        [1, 2, 3].map(|byte| Lexer {
            next: Some(byte),
            only: Only::Byte(byte),
        })
    };
    assert_eq!(
        lexers().map(|mut it| it.last_binds()),
        [Some(9), Some(20), Some(3)]
    );
    assert_eq!(
        lexers().map(|mut it| it.first_binds()),
        [Some(10), Some(2), None]
    );
    assert_eq!(lexers().map(|mut it| it.one_variant()), [9, 20, 3]);
    assert_eq!([(1,), (2,), (3,)].map(by_macro), [11, 20, 3]);
    assert_eq!(
        [Some(1), Some(3), None].map(|key| owner(vec![key])),
        [20, 3, 7]
    );
}
