// The plain `match` refuses this guard.
fn clear(buffer: &mut Vec<u8>) -> bool {
    buffer.clear();
    false
}
fn first(mut buffer: Vec<u8>) -> u8 {
    let bytes = (&buffer[0],);
    bcst::dispatch!(
        #[bcst(strategy = "match")]
        match bytes.0 {
            ref n @ 2 => *n + 10,
            1 if clear(&mut buffer) => 1,
            1 | 3 => 30,
            _ => 0,
        }
    )
}
fn main() {
    assert_eq!([1, 2, 4].map(|key| first(vec![key])), [30, 12, 0]);
}
