// Each function has a guard that calls, and needs either the plain `match` or a freed guard.
#![deny(warnings)]
#![allow(non_upper_case_globals)]
use bcst::dispatch;
const LIMIT: u8 = 7;
const lower: u8 = 4;
macro_rules! code {
    (ADD) => {
        9
    };
}
struct Cursor<'a> {
    byte: &'a mut u8,
}
#[repr(C, packed)]
struct Header {
    _pad: u8,
    tag: u32,
}
fn field(cursor: &Cursor<'_>, log: &mut Vec<u8>) -> u8 {
    dispatch!(
        #[bcst(strategy = "match")]
        match cursor.byte {
            1 if log.pop().is_some() => 1,
            &mut LIMIT => 7,
            1..=9 => 2,
            _ => 0,
        }
    )
}
fn packed(header: &Header, log: &mut Vec<u8>) -> u8 {
    dispatch!(
        #[bcst(strategy = "match")]
        match header.tag {
            1 if log.pop().is_some() => 1,
            2 => 2,
            code!(ADD) => 9,
            _ => 0,
        }
    )
}
fn closure<'a>(key: &'a u8) -> impl Fn(&[u8]) -> u8 + 'a {
    |seen| {
        dispatch!(
            #[bcst(strategy = "match")]
            match key {
                1 if seen.is_empty() => 1,
                &LIMIT => 70,
                &(n @ 0..=9) => n + 10,
                10..=255 => 3,
            }
        )
    }
}
fn overflow(keys: &[u8], seen: &[u8]) -> u8 {
    #![allow(overflowing_literals)]
    dispatch!(
        #[bcst(strategy = "match")]
        match keys[0] {
            257 if seen.is_empty() => 1,
            lower => 40,
            #[cfg(any())]
            5 => 9,
            n @ 3..=5 => n + 10,
            other => other,
        }
    )
}
fn changes(key: &mut u8) -> u8 {
    macro_rules! bump {
        () => {{
            *key += 1;
            false
        }};
    }
    dispatch!(
        #[bcst(strategy = "match")]
        match *key {
            1 if bump!() => 1,
            n @ 2 => n + 10,
            other => other + 100,
        }
    )
}
fn main() {
    let (log, with) = (&mut vec![7, 7], |mut byte, log: &mut _| {
        field(&Cursor { byte: &mut byte }, log)
    });
    assert_eq!(packed(&Header { _pad: 0, tag: 1 }, log), 1);
    assert_eq!(packed(&Header { _pad: 0, tag: 9 }, log), 9);
    assert_eq!([1, 1, 7, 10].map(|byte| with(byte, log)), [1, 2, 7, 0]);
    assert_eq!([1, 7, 10].map(|k| closure(&k)(&[])), [1, 70, 3]);
    assert_eq!(closure(&1)(&[0]), 11);
    assert_eq!([1, 4, 5, 6].map(|k| overflow(&[k], &[])), [1, 40, 15, 6]);
    assert_eq!([1, 2, 3].map(|mut k| changes(&mut k)), [101, 12, 103]);
}
