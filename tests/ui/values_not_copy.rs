pub fn pick(key: u8) -> Option<String> {
    bcst::dispatch!(#[bcst(strategy = "table", values)] match key {
        1 => Some(String::new()),
        _ => None,
    })
}

fn main() {}
