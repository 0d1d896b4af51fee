// Each guard might change the scrutinee, for all that its tokens show, but a plan refuses the program.
#![allow(overflowing_literals, non_snake_case)]
use bcst::dispatch;
use std::{cell::Cell, ops::Deref};
#[repr(C, packed)]
struct Header {
    length: u8,
    tag: Option<u32>,
}
impl Header {
    fn is_long(&self) -> bool {
        self.length > 1
    }
    fn kind(&self) -> u32 {
        dispatch!(match self.tag {
            Some(1) if self.is_long() => 10,
            Some(2) => 20,
            other => other.unwrap_or(0),
        })
    }
}
struct Counted(Cell<u8>, Slot);
struct Slot {
    next: Option<u8>,
}
impl Deref for Counted {
    type Target = Slot;
    fn deref(&self) -> &Slot {
        self.0.set(self.0.get() + 1);
        &self.1
    }
}
fn no<T>(_: T) -> bool {
    false
}
fn read_once(slot: &Counted) -> u8 {
    dispatch!(match slot.next {
        Some(257) if no(slot) => 10,
        Some(1) if !no(slot) => 11,
        Some(2) if no(slot) => 20,
        other => other.unwrap_or(0),
    })
}
async fn future() -> u8 {
    let pair: (Result<u8, *const u8>, u8) = (Ok(1), 2);
    let result = dispatch!(match pair.0 {
        Ok(1) if no(pair.1) => 10,
        Ok(2) => 20,
        other => other.unwrap_or(0),
    });
    async {}.await;
    result
}
fn capital(key: &mut Option<u8>, flag: bool) -> bool {
    dispatch!(match key {
        Some(1) if no(flag) => true,
        Some(2) if no(&key) => true,
        Other => Other.take().is_none(),
    })
}
fn main() {
    let _: &dyn Send = &future();
    let kind = |length, tag| Header { length, tag }.kind();
    assert_eq!([kind(2, Some(1)), kind(1, Some(1))], [10, 1]);
    for (key, result) in [(1, 11), (2, 2)] {
        let slot = Counted(Cell::new(0), Slot { next: Some(key) });
        assert_eq!((read_once(&slot), slot.0.get()), (result, 1));
    }
    assert!(capital(&mut None, false));
}
