//! Runs the same code with `dispatch!` as the real macro, and as a plain `match`.

use std::fmt::Debug;

/// The `match` without its options and weights.
macro_rules! native {
    ($(#[bcst $options:tt])? match $($rest:tt)*) => { native!(@scrutinee [] $($rest)*) };
    (@scrutinee $value:tt { $($arms:tt)* }) => { native!(@arms $value [] $($arms)*) };
    (@scrutinee [$($value:tt)*] $next:tt $($rest:tt)*) => {
        native!(@scrutinee [$($value)* $next] $($rest)*)
    };
    (@arms $value:tt $done:tt #[weight $weight:tt] $($rest:tt)*) => {
        native!(@arms $value $done $($rest)*)
    };
    (@arms $value:tt [$($done:tt)*] $next:tt $($rest:tt)*) => {
        native!(@arms $value [$($done)* $next] $($rest)*)
    };
    (@arms [$($value:tt)*] [$($arms:tt)*]) => { match $($value)* { $($arms)* } };
}

macro_rules! fastest {
    ($($input:tt)*) => { ::bcst::dispatch!(#[bcst(strategy = "fastest")] $($input)*) };
}

macro_rules! with_cold_arms {
    ($($input:tt)*) => { ::bcst::dispatch!(#[bcst(strategy = "cold")] $($input)*) };
}

pub(crate) use {fastest, native, with_cold_arms};

/// Asserts that a function gives the same on each input, whichever macro its `dispatch!` is.
macro_rules! agree {
    ($inputs:expr, $($function:tt)*) => {
        $crate::oracle::compare(
            $inputs,
            { use $crate::oracle::native as dispatch; $($function)* },
            { use ::bcst::dispatch; $($function)* },
            { use $crate::oracle::fastest as dispatch; $($function)* },
            { use $crate::oracle::with_cold_arms as dispatch; $($function)* },
        )
    };
}

#[track_caller]
pub fn compare<K: Clone + Debug, T: PartialEq + Debug>(
    inputs: impl IntoIterator<Item = K>,
    native: impl Fn(K) -> T,
    tree: impl Fn(K) -> T,
    fastest: impl Fn(K) -> T,
    cold: impl Fn(K) -> T,
) {
    let inputs: Vec<_> = inputs.into_iter().collect();
    assert!(!inputs.is_empty());
    for input in inputs {
        let expected = native(input.clone());
        assert_eq!(tree(input.clone()), expected, "tree, on {input:?}");
        assert_eq!(fastest(input.clone()), expected, "fastest, on {input:?}");
        assert_eq!(cold(input.clone()), expected, "cold, on {input:?}");
    }
}
