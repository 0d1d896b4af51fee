//! Detects what the user's compiler supports, by testing the compiler that builds this crate. The two
//! are the same, except when this crate is part of the `bcst` command.

/// Whether a `const fn` may call `black_box`, as it may from Rust 1.86.
///
/// `f64::next_up` was stabilised in the same release. On older compilers, the call below resolves to
/// `Missing::next_up` instead. This spares users a build script that checks the version.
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
