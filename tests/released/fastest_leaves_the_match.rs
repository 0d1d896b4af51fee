// A plan refuses this scrutinee, so these build only while `fastest` leaves them as written.
use bcst::dispatch;
struct Cursor<'a> {
    byte: &'a mut u8,
}
fn sparse(cursor: &Cursor<'_>) -> u8 {
    dispatch!(
        #[bcst(strategy = "fastest")]
        match cursor.byte {
            0 => 0,
            1 => 7,
            3 => 14,
            7 => 21,
            _ => 3,
        }
    )
}
fn dense(cursor: &Cursor<'_>) -> u8 {
    dispatch!(
        #[bcst(strategy = "fastest")]
        match cursor.byte {
            0 => 0,
            1 => 7,
            2 => 14,
            3 => 21,
            5 => 5,
            9 => 12,
            _ => 3,
        }
    )
}
fn main() {
    let cursor = Cursor { byte: &mut 7 };
    assert_eq!([sparse(&cursor), dense(&cursor)], [21, 3]);
}
