mod classify;
mod made;

fn main() {
    let digits = (0..100_000).filter(|key| made::is_digit(*key)).count();
    println!("{digits} {}", classify::work());
}
