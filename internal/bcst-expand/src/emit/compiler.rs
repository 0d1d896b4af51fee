//! What the user's compiler can do. It is the one that builds this crate, except for the command.

/// Whether a `const fn` may call `black_box`, as it may from Rust 1.86.
///
/// `f64::next_up` came in the same release. Before it, the call below finds the trait's method
/// instead. That spares every user the build script that would ask for the version.
#[allow(unstable_name_collisions, dead_code)]
pub(super) fn has_const_black_box() -> bool {
    trait Missing: Sized {
        fn next_up(self) -> Self {
            self
        }
    }
    impl Missing for f64 {}
    0f64.next_up() > 0.0
}

#[test]
fn the_compiler_of_the_tests_has_it() {
    assert!(has_const_black_box());
}
