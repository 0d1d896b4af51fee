// The tokens of each call could also be those of a program that a plain `match` refuses.
use bcst::dispatch;
use std::convert::Infallible;
macro_rules! classify {
    ($k:expr) => {
        dispatch!(match $k {
            Ok("a") => 1,
            Ok("b") => 2,
            Ok(_) => 0,
        })
    };
}
fn infallible(r: Result<&str, Infallible>) -> u8 {
    classify!(r)
}
fn is_small(r: Result<u8, Infallible>) -> bool {
    r.is_ok_and(|n| n < 5)
}
fn overflow(k: Option<u8>) -> u8 {
    #![allow(overflowing_literals)]
    dispatch!(match k {
        Some(257) if is_small(k.ok_or_else(|| unreachable!())) => 1,
        Some(2) => 2,
        other => other.unwrap_or(0) + 10,
    })
}
fn main() {
    assert_eq!([infallible(Ok("b")), infallible(Ok("c"))], [2, 0]);
    assert_eq!([Some(1), Some(2), None].map(overflow), [1, 2, 10]);
}
