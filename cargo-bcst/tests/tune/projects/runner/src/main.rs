mod classify;

fn main() {
    std::env::var("UNDER_RUNNER").unwrap();
    println!("{}", classify::work());
}
