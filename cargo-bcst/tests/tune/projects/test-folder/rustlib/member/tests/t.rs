#[test]
fn works() {
    std::fs::read("input.txt").unwrap();
    std::thread::spawn(member::classify::work).join().unwrap();
}
