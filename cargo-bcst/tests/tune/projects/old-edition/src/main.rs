extern crate old_edition;

use old_edition::classify;

fn main() {
    println!("{}", classify::work());
}
