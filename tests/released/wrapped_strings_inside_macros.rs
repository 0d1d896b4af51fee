// Each call might be in a constant, for all that the macro can see, and none may borrow its scrutinee.
use bcst::dispatch;
use std::{cell::Cell, rc::Rc};
macro_rules! classify {
    ($key:expr, $wrapper:ident) => {
        dispatch!(match $key {
            $wrapper("a" | "c") => 1,
            $wrapper("b") => 2,
            _ => 0,
        })
    };
}
macro_rules! pass {
    ($call:expr) => {
        $call
    };
}
#[repr(C, packed)]
struct Header {
    _pad: u8,
    tag: Option<&'static str>,
}
struct Cursor<'a> {
    word: &'a mut Option<&'static str>,
}
fn packed_binding(header: &Header) -> usize {
    pass!(dispatch!(match header.tag {
        Some(word @ "long") => word.len(),
        Some("b") => 2,
        _ => 0,
    }))
}
fn closure<'a>(key: &'a Option<&str>) -> impl Fn() -> u8 + 'a {
    || classify!(key, Some)
}
// The closure is no constant, though its function is.
const fn maker() -> fn(&Header) -> u8 {
    |header| {
        dispatch!(match header.tag {
            Some("a") => 1,
            Some("b") => 2,
            _ => 0,
        })
    }
}
async fn future() -> usize {
    let key: Result<&str, Rc<u8>> = Ok("b");
    let first = classify!(key, Ok);
    let second = pass!(dispatch!(match key {
        Ok(word @ "b") => word.len(),
        Ok("c") => 2,
        _ => 0,
    }));
    drop(key);
    async {}.await;
    first + second
}
fn main() {
    let _: &dyn Send = &future();
    let header = |tag| Header { _pad: 0, tag };
    let all = [Some("a"), Some("b"), Some("c"), Some("ab"), Some(""), None];
    assert_eq!(
        all.map(|tag| classify!(header(tag).tag, Some)),
        [1, 2, 1, 0, 0, 0]
    );
    assert_eq!(all.map(|key| closure(&key)()), [1, 2, 1, 0, 0, 0]);
    assert_eq!(packed_binding(&header(Some("long"))), 4);
    assert_eq!(maker()(&header(Some("b"))), 2);
    let cursor = &Cursor {
        word: &mut Some("b"),
    };
    assert_eq!(classify!(cursor.word, Some), 2);
    let reads = Cell::new(0);
    assert_eq!(classify!(all[reads.replace(reads.get() + 1)], Some), 1);
    assert_eq!(reads.get(), 1);
}
