pub mod classify;

#[test]
fn work() {
    assert_ne!(classify::work(), 0);
}
