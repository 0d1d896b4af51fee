use bcst::dispatch;
fn clear(buffer: &mut Vec<u8>) -> bool {
    buffer.clear();
    false
}
struct Cursor<'a> {
    byte: &'a u8,
}
// A plan refuses the key, and the closure.
#[allow(overflowing_literals)]
fn overflow(keys: &[u8], log: &mut Vec<u8>) -> u8 {
    dispatch!(
        #[bcst(strategy = "match")]
        match keys[0] {
            ref n @ 258 => n + 10,
            1 if clear(log) => 1,
            _ => 0,
        }
    )
}
fn closure(cursor: Cursor<'_>) -> impl Fn(&mut Vec<u8>) -> u8 + '_ {
    |log| {
        dispatch!(
            #[bcst(strategy = "match")]
            match cursor.byte {
                &(ref n @ 2) => n + 10,
                1 if clear(log) => 1,
                _ => 0,
            }
        )
    }
}
fn main() {
    assert_eq!([1, 2].map(|key| overflow(&[key], &mut vec![])), [0, 12]);
    assert_eq!(closure(Cursor { byte: &2 })(&mut vec![]), 12);
}
