#[cfg(not(feature = "std"))]
compile_error!("this needs std");

mod classify;

fn main() {
    println!("{}", classify::work());
}
