pub fn pick(key: u8, other: u8) -> u8 {
    bcst::dispatch!(#[bcst(values)] match key {
        1 => other,
        _ => 0,
    })
}

fn main() {}
