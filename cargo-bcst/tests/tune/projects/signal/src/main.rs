mod classify;

fn main() {
    println!("{}", classify::work());
    std::process::abort();
}
