fn main() {
    println!("{}", table::classify::work());
}
