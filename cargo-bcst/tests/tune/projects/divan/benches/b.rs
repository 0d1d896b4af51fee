#[divan::bench]
fn classify() -> u64 {
    with_divan::classify::checksum(1000)
}

#[divan::bench]
fn other() {
    panic!("the filter leaves this out");
}

fn main() {
    divan::main();
}
