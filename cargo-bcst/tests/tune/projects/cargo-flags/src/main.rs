mod classify;

fn main() {
    assert_eq!(env!("MODE"), "set");
    println!("{}", classify::work());
}
