#[path = "../../common/classify.rs"]
mod classify;

fn main() {
    println!("{}", classify::work());
}
