#[allow(dead_code)]
mod classify;

fn main() {
    println!("{}", classify::checksum(20_000));
}
