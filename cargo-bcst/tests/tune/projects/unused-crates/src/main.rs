#![deny(unused_crate_dependencies)]

use bcst as _;
use unused_crates::classify;

fn main() {
    println!("{}", classify::work());
}
