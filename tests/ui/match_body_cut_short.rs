pub fn pick(key: u8, list: &[u8]) -> usize {
    bcst::dispatch!(match key {
        1 => 1,
        2 => list.,
        n @ 3..=9 if n. => 3,
        _ => 0,
    })
}

fn main() {}
